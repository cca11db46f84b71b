/* Threads, and the order in which tasks run, change nothing in what is decoded. */
#include "libtape/base/array.h"
#include "tests/receiver/trial.h"
#include "tools/host/threads.h"

#include <math.h>
#include <stdatomic.h>

static struct parallel with_workers(size_t workers) {
    struct parallel parallel = threads_parallel();
    parallel.workers = workers;
    return parallel;
}

enum { OUTER = 5, INNER = 40 };

struct nest {
    const struct parallel *parallel;
    atomic_int running, most_running;
    int visits[OUTER][INNER];
};

struct row {
    struct nest *nest;
    int *visits;
};

static void visit(void *context, size_t index) {
    struct row *row = context;
    const int running = ++row->nest->running;
    if (running > row->nest->most_running)
        row->nest->most_running = running;
    row->visits[index]++;
    row->nest->running--;
}

static void visit_row(void *context, size_t index) {
    struct nest *nest = context;
    parallel_for(nest->parallel, INNER, visit, &(struct row){nest, nest->visits[index]});
    for (size_t i = 0; i < INNER; i++)
        nest->visits[index][i] *= 10; /* the inner loop must have finished */
}

static void loops_inside_loops_share_the_workers(void **state) {
    (void)state;
    for (size_t trial = 0; trial < 40; trial++) {
        const struct parallel parallel = with_workers(1 + trial % 8);
        struct nest nest = {&parallel};
        parallel_for(&parallel, OUTER, visit_row, &nest);
        for (size_t i = 0; i < OUTER * INNER; i++)
            assert_int_equal(nest.visits[i / INNER][i % INNER], 10);
        assert_in_range(nest.most_running, 1, parallel.workers);
    }
}

/* Every field that could show a difference, as text that is exact. */
static struct bytes describe(const struct recovered_tape *tape) {
    struct bytes text = {0};
    for (const struct recovered_file *file = tape->files; file < tape->files + tape->file_count;
         file++) {
        bytes_printf(&text, "%s %d %zu\n", file->format->name, file->status, file->take_count);
        for (size_t i = 0; i < file->record.size; i++) {
            const struct recovered_byte *byte = &file->bytes[i];
            bytes_printf(&text, "%02X %a %a %d %d\n", file->record.data[i], byte->error_probability,
                         byte->place.seconds, byte->place.recording, byte->place.channel);
        }
    }
    for (const struct trace_point *point = tape->trace; point < tape->trace + tape->trace_count;
         point++)
        bytes_printf(&text, "%a %a %a\n", point->place.seconds, point->speed, point->snr_db);
    for (size_t i = 0; i < tape->recording_count; i++)
        bytes_printf(&text, "%a %d\n", tape->recordings[i].seconds,
                     tape->recordings[i].levels[1].is_copy);
    bytes_printf(&text, "%zu unread\n", tape->unread_count);
    return text;
}

static void assert_described_as(const struct recovered_tape *tape, const struct bytes *expected) {
    struct bytes text = describe(tape);
    assert_int_equal(text.size, expected->size);
    assert_memory_equal(text.data, expected->data, text.size);
    bytes_free(&text);
}

static struct sound capture(struct trial *trial, const char *format, size_t size,
                            const struct wear *wear) {
    return wear_capture(wear, trial_save(trial, format, size, CONTENT_RANDOM), &trial->random);
}

/* Long flawless files, which are read ahead, and a hole that stops it. The second channel repeats
 * the first for a while. Then two short recordings. */
static int set_up(void **state) {
    struct trial *trial = *state = trial_new(1);
    const struct wear clean = {.hiss_db = -25};
    struct sound left = capture(trial, "loadc0", 280, &clean);
    sound_insert(&left, INFINITY,
                 capture(trial, "xbug-fast", 1800,
                         &(struct wear){.harms = {{harm_hole, 6}}, .hiss_db = -20}));
    struct sound right = sound_copy(&left);
    sound_scale(&right, 7, INFINITY, 0.7);
    trial_record_channels(trial, (struct sound[]){left, right}, 2);
    trial_record(trial, capture(trial, "bbc-1200", 300, &clean));
    trial_record(trial, capture(trial, "xbug-cuts", 40, &(struct wear){.hiss_db = -5}));
    trial->options.keep_trace = true;
    return 0;
}

static int tear_down(void **state) {
    trial_free(*state);
    return 0;
}

static struct bytes decode_alone(struct trial *trial) {
    trial->options.parallel = NULL;
    trial_decode(trial);
    assert_int_equal(trial->tape->file_count, 4);
    for (size_t i = 0; i < 4; i++) {
        assert_null(trial_find_lie(trial, &trial->tape->files[i]));
        assert_true(i == 1 || judge_is_whole(&trial->tape->files[i], &trial->originals[i]));
    }
    return describe(trial->tape);
}

static int depth, longest_inner_loop;

static void run_backwards(const struct parallel *parallel, size_t count, parallel_task *task,
                          void *context) {
    (void)parallel;
    if (depth++ > 0 && (int)count > longest_inner_loop)
        longest_inner_loop = (int)count;
    while (count > 0)
        task(context, --count);
    depth--;
}

static void the_order_of_tasks_changes_nothing(void **state) {
    struct trial *trial = *state;
    struct bytes alone = decode_alone(trial);
    trial->options.parallel = &(struct parallel){run_backwards, 3};
    trial_decode(trial);
    assert_described_as(trial->tape, &alone);
    assert_true(longest_inner_loop > 1); /* windows were read ahead */
    bytes_free(&alone);
}

struct playback {
    const struct trial_recording *recording;
    size_t played;
};

static size_t play(void *context, float *samples, size_t frames) {
    struct playback *playback = context;
    const struct trial_recording *recording = playback->recording;
    const size_t left = recording->frames - playback->played;
    const size_t count = frames < left ? frames : left;
    for (size_t i = 0; i < count * recording->channels; i++)
        samples[i] = recording->samples[playback->played * recording->channels + i];
    playback->played += count;
    return count;
}

static void decode_together(struct trial *trial) {
    struct playback playbacks[TRIAL_MOST_RECORDINGS];
    struct decoder_input inputs[TRIAL_MOST_RECORDINGS];
    for (size_t i = 0; i < trial->recording_count; i++) {
        const struct trial_recording *recording = &trial->recordings[i];
        playbacks[i] = (struct playback){recording};
        inputs[i] =
            (struct decoder_input){recording->rate, recording->channels, play, &playbacks[i]};
    }
    struct tape_error error;
    decoder_free(trial->decoder);
    trial->decoder = decoder_new(&trial->options, &error);
    assert_succeeds(
        trial->decoder != NULL &&
            decoder_add_recordings(trial->decoder, inputs, trial->recording_count, &error),
        &error);
    trial->tape = decoder_finish(trial->decoder, &error);
    assert_succeeds(trial->tape != NULL, &error);
}

static void decode_in_turn(struct trial *trial) {
    struct tape_error error;
    decoder_free(trial->decoder);
    trial->decoder = decoder_new(&trial->options, &error);
    assert_succeeds(trial->decoder != NULL, &error);
    for (size_t i = 0; i < trial->recording_count; i++) {
        const struct trial_recording *recording = &trial->recordings[i];
        assert_succeeds(
            decoder_begin_recording(trial->decoder, recording->rate, recording->channels, &error) &&
                decoder_feed_from(trial->decoder, play, &(struct playback){recording}, &error) &&
                decoder_end_recording(trial->decoder, &error),
            &error);
    }
    trial->tape = decoder_finish(trial->decoder, &error);
    assert_succeeds(trial->tape != NULL, &error);
}

static void the_number_of_threads_changes_nothing(void **state) {
    struct trial *trial = *state;
    struct bytes alone = decode_alone(trial);
    static const size_t counts[] = {2, 7};
    for (size_t i = 0; i < ARRAY_COUNT(counts); i++) {
        const struct parallel threads = with_workers(counts[i]);
        trial->options.parallel = &threads;
        (i == 0 ? decode_in_turn : decode_together)(trial);
        assert_described_as(trial->tape, &alone);
    }
    bytes_free(&alone);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loops_inside_loops_share_the_workers),
        cmocka_unit_test(the_order_of_tasks_changes_nothing),
        cmocka_unit_test(the_number_of_threads_changes_nothing),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
