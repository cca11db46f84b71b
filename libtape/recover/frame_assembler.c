#include "libtape/recover/frame_assembler.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>

/* A longer run is split, which bounds memory. The largest file has a sixteenth as many bytes. */
enum { MOST_SLOTS = 1 << 20 };

/* Lengths of idle tone. The longest run of ones inside a frame is under 200 chips, and XBUG pauses
 * for 255 after a header. */
enum {
    TONE_BREAK_CHIPS = 200,       /* a longer hole in a tone starts it afresh */
    SHORTEST_LEADER_CHIPS = 350,  /* more than that pause, so a header may follow */
    SHORTEST_TRAILER_CHIPS = 150, /* more than any writer's idle time, so a block may have ended */
    LONGEST_PAUSE_CHIPS = 5000,   /* a second: what another writer might leave after a header */
};

/* A header's length can bridge a long hole in a block. A stream has nothing to bridge one with, so
 * it ends when its carrier does. */
#define LONGEST_HOLE_SECONDS 8.0
#define LONGEST_HOLE_IN_STREAM_SECONDS 0.5

/* A frame that is this likely to be misplaced would shift the rest; an empty slot does less harm.
 */
#define MOST_MISPLACED 0.1F

/* Ratios of power. Data this far below a leader is print-through, or the other track; and frames
 * this far below a block that has ended in tone are the hiss after it. */
#define FAINTEST_AFTER_LEADER 0.01F
#define FAINTEST_AFTER_TRAILER 0.1F

static bool close_run(struct frame_assembler *assembler) {
    if (assembler->count == 0)
        return true;
    struct frame_run frame_run = {.format = assembler->format};
    struct signal_quality quality = quality_sums_mean(&assembler->sums);
    bool done = gaps_lay_out(assembler->frames, assembler->count, &frame_run);
    assembler->count = 0;
    assembler->chips = 0;
    assembler->sums = (struct quality_sums){0};
    if (done)
        return assembler->sink(assembler->context, &frame_run, &quality);
    frame_run_free(&frame_run);
    return false;
}

bool frame_assembler_advance(struct frame_assembler *assembler, double seconds) {
    if (assembler->count == 0)
        return true;
    double silence = seconds - assembler->last_frame.end_seconds;
    double patience = LONGEST_HOLE_SECONDS;
    if (format_is_stream(assembler->format)) {
        silence = fmin(silence, seconds - assembler->tone.end_seconds);
        patience = LONGEST_HOLE_IN_STREAM_SECONDS;
    }
    return silence < patience || close_run(assembler);
}

static bool hear_tone(struct frame_assembler *assembler, const struct channel_event *event) {
    int chips = event->segment->end - event->segment->start;
    if (assembler->tone.chips == 0 || event->start_seconds - assembler->tone.end_seconds >
                                          TONE_BREAK_CHIPS * event->chip_seconds) {
        assembler->tone.start_seconds = event->start_seconds;
        assembler->tone.chips = 0;
    }
    assembler->tone.end_seconds = event->end_seconds;
    if (event->segment->is_sound)
        assembler->tone.signal = event->segment->signal;
    assembler->tone.chips += assembler->tone.chips < LONGEST_PAUSE_CHIPS ? chips : 0;
    assembler->tone.all_chips += (float)chips;
    assembler->tone.all_seconds += event->end_seconds - event->start_seconds;
    if (assembler->count == 0)
        return true;

    const struct format *format = assembler->format;
    double chips_before_tone = (assembler->tone.start_seconds - assembler->last_frame.end_seconds) /
                               assembler->last_frame.chip_seconds;
    if (assembler->tone.chips >= SHORTEST_TRAILER_CHIPS &&
        chips_before_tone < frame_shortest_chips(&format->frame) / 2.0)
        assembler->frames[assembler->count - 1].slot.flags |= SLOT_BEFORE_TONE;
    if (format_is_stream(format))
        return true;
    bool may_pause =
        format->layout.pause_shorts > 0 && assembler->count == format->layout.longest_header;
    return assembler->tone.chips < (may_pause ? LONGEST_PAUSE_CHIPS : LEADER_CHIPS) ||
           close_run(assembler);
}

/* Whether the frame starts where the last frame or tone ended. */
static bool follows_on(const struct frame_assembler *assembler, const struct channel_event *event) {
    double last =
        assembler->tone.chips > 0 ? assembler->tone.end_seconds : assembler->last_frame.end_seconds;
    return (assembler->count > 0 || assembler->tone.chips > 0) &&
           event->start_seconds - last <
               bit_chips(&event->format->frame, 1) * event->chip_seconds / 2;
}

static bool follows_leader(const struct frame_assembler *assembler,
                           const struct channel_event *event) {
    double silent_chips =
        (event->start_seconds - assembler->tone.end_seconds) / event->chip_seconds;
    return assembler->tone.chips >= SHORTEST_LEADER_CHIPS &&
           silent_chips < frame_shortest_chips(&event->format->frame) &&
           event->segment->signal > FAINTEST_AFTER_LEADER * assembler->tone.signal;
}

static bool starts_new_run(const struct frame_assembler *assembler,
                           const struct channel_event *event) {
    const struct format *format = assembler->format;
    bool has_ended = assembler->count > format->layout.longest_header &&
                     slot_is(&assembler->frames[assembler->count - 1].slot, SLOT_BEFORE_TONE);
    return format != event->format ||
           assembler->chips >= (double)MOST_SLOTS * frame_shortest_chips(&format->frame) ||
           (has_ended && event->segment->signal < FAINTEST_AFTER_TRAILER * assembler->sums.signal /
                                                      assembler->sums.count);
}

static struct timed_frame time_frame(const struct frame_assembler *assembler,
                                     const struct channel_event *event) {
    const struct segment *segment = event->segment;
    struct timed_frame frame = {
        .slot = {.byte = segment->byte, .flags = SLOT_HEARD, .place = assembler->origin},
        .chips = (float)(segment->end - segment->start),
        .seconds = (float)(event->end_seconds - event->start_seconds),
        .signal = segment->signal,
        .noise = segment->noise,
        .is_sound = segment->is_sound,
        .tone_chips =
            assembler->count > 0 ? assembler->tone.all_chips : (float)assembler->tone.chips,
    };
    frame.slot.place.seconds = (float)fmax(event->start_seconds, 0);
    frame.slot.flags |= segment->is_clear ? SLOT_CLEAR : 0;
    frame.slot.flags |= follows_leader(assembler, event) ? SLOT_AFTER_LEADER : 0;
    if (assembler->count == 0)
        return frame;
    /* Tone brings its own count of chips, so the speed matters only to the rest of the gap. */
    double chip_seconds = (event->chip_seconds + assembler->last_frame.chip_seconds) / 2;
    double unheard_seconds =
        event->start_seconds - assembler->last_frame.end_seconds - assembler->tone.all_seconds;
    frame.gap_chips = frame.tone_chips + (float)(unheard_seconds / chip_seconds);
    if (event->lock_number == assembler->last_frame.lock_number) {
        frame.polarity =
            segment->polarity == assembler->last_frame.polarity ? POLARITY_KEPT : POLARITY_FLIPPED;
    }
    return frame;
}

static bool hear_frame(struct frame_assembler *assembler, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    if (assembler->count > 0 && starts_new_run(assembler, event) && !close_run(assembler))
        return false;
    /* A frame that fits badly is worth having only where one is expected. */
    if (segment->misplaced > MOST_MISPLACED ||
        (!segment->is_sound && !follows_on(assembler, event)))
        return true;
    if (!array_reserve(&assembler->frames, &assembler->capacity, assembler->count + 1,
                       sizeof *assembler->frames))
        return false;
    struct timed_frame frame = time_frame(assembler, event);
    assembler->format = event->format;
    assembler->frames[assembler->count++] = frame;
    assembler->chips += frame.gap_chips + frame.chips;
    quality_sums_add(&assembler->sums, event);
    assembler->last_frame.end_seconds = event->end_seconds;
    assembler->last_frame.chip_seconds = event->chip_seconds;
    assembler->last_frame.polarity = segment->polarity;
    assembler->last_frame.lock_number = event->lock_number;
    assembler->tone.chips = 0;
    assembler->tone.all_chips = 0;
    assembler->tone.all_seconds = 0;
    return true;
}

bool frame_assembler_hear(struct frame_assembler *assembler, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    if (!frame_assembler_advance(assembler, event->start_seconds))
        return false;
    if (segment->is_frame)
        return hear_frame(assembler, event);
    /* Less than a bit of tone is too little to measure, and is taken on trust. */
    bool is_brief = segment->end - segment->start < bit_chips(&event->format->frame, 1) &&
                    follows_on(assembler, event);
    return !(segment->is_sound || is_brief) || hear_tone(assembler, event);
}

double frame_assembler_open_seconds(const struct frame_assembler *assembler) {
    return assembler->count > 0 ? assembler->frames[0].slot.place.seconds : INFINITY;
}

void frame_assembler_free(struct frame_assembler *assembler) {
    free(assembler->frames);
}
