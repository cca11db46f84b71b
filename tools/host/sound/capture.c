#include "tools/host/sound/capture.h"

#include "tools/host/sound/watchdog.h"

#include <stdlib.h>
#include <time.h>

enum {
    RING_BLOCKS = 512, /* a disk may stall for 43 s of 48 kHz stereo */
    CLOCKLESS_LEAD_SECONDS = 5,
};

struct block {
    size_t frames;
    int16_t samples[CAPTURE_BLOCK_SAMPLES];
};

struct capture {
    struct sound_stream *stream;
    struct capture_file *file;
    uint64_t frame_limit;
    uint32_t channels;
    pthread_t listener, saver;

    pthread_mutex_t lock; /* guards the rest, except for the contents of the ring */
    pthread_cond_t changed;
    uint64_t blocks_heard, blocks_saved;
    uint64_t frames_heard, frames_saved, frames_read;
    bool stopping, listener_done, saver_done, failed;
    struct tape_error failure;
    struct block ring[RING_BLOCKS];
};

static void unlock_and_wake(struct capture *capture) {
    pthread_cond_broadcast(&capture->changed);
    pthread_mutex_unlock(&capture->lock);
}

/* Called with the lock held. */
static void fail(struct capture *capture, const struct tape_error *error) {
    if (!capture->failed)
        capture->failure = *error;
    capture->failed = capture->stopping = true;
}

static time_t seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

/* A device with no clock, such as ALSA's null, would fill the disk in seconds. It is held to the
 * reader's pace. A real device is never so far ahead of the time of day. */
static bool is_running_away(const struct capture *capture, time_t started) {
    const uint64_t rate = capture->stream->rate;
    const uint64_t lead = CLOCKLESS_LEAD_SECONDS * rate;
    return capture->frames_heard > 2 * rate * (uint64_t)(seconds_now() - started) + lead &&
           capture->frames_heard > capture->frames_read + lead;
}

static void *listen_to_device(void *argument) {
    struct capture *capture = argument;
    const time_t started = seconds_now();
    const size_t most = CAPTURE_BLOCK_SAMPLES / capture->channels;
    pthread_mutex_lock(&capture->lock);
    while (!capture->stopping && capture->frames_heard < capture->frame_limit) {
        if (capture->blocks_heard - capture->blocks_saved == RING_BLOCKS ||
            is_running_away(capture, started)) {
            pthread_cond_wait(&capture->changed, &capture->lock);
            continue;
        }
        struct block *block = &capture->ring[capture->blocks_heard % RING_BLOCKS];
        const uint64_t left = capture->frame_limit - capture->frames_heard;
        block->frames = left < most ? (size_t)left : most;
        unlock_and_wake(capture);
        struct tape_error error;
        const bool heard =
            sound_stream_read(capture->stream, block->samples, block->frames, &error);
        pthread_mutex_lock(&capture->lock);
        if (!heard) {
            fail(capture, &error);
            break;
        }
        capture->blocks_heard++;
        capture->frames_heard += block->frames;
    }
    capture->listener_done = true;
    unlock_and_wake(capture);
    return NULL;
}

static void *save_to_file(void *argument) {
    struct capture *capture = argument;
    pthread_mutex_lock(&capture->lock);
    while (!capture->listener_done || capture->blocks_saved < capture->blocks_heard) {
        if (capture->blocks_saved == capture->blocks_heard) {
            pthread_cond_wait(&capture->changed, &capture->lock);
            continue;
        }
        const struct block *block = &capture->ring[capture->blocks_saved % RING_BLOCKS];
        pthread_mutex_unlock(&capture->lock);
        struct tape_error error;
        const bool saved = capture_file_append(capture->file, block->samples,
                                               block->frames * capture->channels, &error);
        pthread_mutex_lock(&capture->lock);
        if (!saved) {
            fail(capture, &error);
            break;
        }
        capture->blocks_saved++;
        capture->frames_saved += block->frames;
        pthread_cond_broadcast(&capture->changed);
    }
    capture->saver_done = true;
    unlock_and_wake(capture);
    return NULL;
}

static void destroy(struct capture *capture) {
    pthread_cond_destroy(&capture->changed);
    pthread_mutex_destroy(&capture->lock);
    free(capture);
}

struct capture *capture_start(struct sound_stream *stream, struct capture_file *file,
                              uint64_t frame_limit, struct tape_error *error) {
    struct capture *capture = calloc(1, sizeof *capture);
    if (!capture) {
        tape_fail_memory(error);
        return NULL;
    }
    capture->stream = stream;
    capture->file = file;
    capture->frame_limit = frame_limit;
    capture->channels = stream->channels;
    pthread_mutex_init(&capture->lock, NULL);
    pthread_cond_init(&capture->changed, NULL);
    if (watchdog_start_thread(&capture->listener, listen_to_device, capture)) {
        if (watchdog_start_thread(&capture->saver, save_to_file, capture))
            return capture;
        capture_stop(capture);
        pthread_join(capture->listener, NULL);
    }
    destroy(capture);
    tape_fail(error, "cannot start a thread to record in");
    return NULL;
}

size_t capture_read(struct capture *capture, float samples[CAPTURE_BLOCK_SAMPLES]) {
    const uint32_t channels = capture->channels;
    pthread_mutex_lock(&capture->lock);
    while (capture->frames_read == capture->frames_saved && !capture->saver_done)
        pthread_cond_wait(&capture->changed, &capture->lock);
    const uint64_t first = capture->frames_read;
    const uint64_t waiting = capture->frames_saved - first;
    const size_t most = CAPTURE_BLOCK_SAMPLES / channels;
    const size_t frames = waiting < most ? (size_t)waiting : most;
    capture->frames_read += frames;
    unlock_and_wake(capture);

    struct tape_error error;
    if (capture_file_read(capture->file, first * channels, samples, frames * channels, &error))
        return frames;
    pthread_mutex_lock(&capture->lock);
    fail(capture, &error);
    unlock_and_wake(capture);
    return 0;
}

void capture_stop(struct capture *capture) {
    pthread_mutex_lock(&capture->lock);
    capture->stopping = true;
    unlock_and_wake(capture);
}

bool capture_finish(struct capture *capture, struct tape_error *error) {
    capture_stop(capture);
    pthread_join(capture->listener, NULL);
    pthread_join(capture->saver, NULL);
    const bool failed = capture->failed;
    if (failed)
        *error = capture->failure;
    destroy(capture);
    return !failed;
}
