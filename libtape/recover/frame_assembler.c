#include "libtape/recover/frame_assembler.h"

#include <math.h>

enum {
    MOST_SLOTS = 1 << 20,
    TONE_BREAK_CHIPS = 200, /* a longer hole in a tone starts it afresh */
    SHORTEST_LEADER_CHIPS = 350,
    SHORTEST_TRAILER_CHIPS = 150,
    LONGEST_PAUSE_CHIPS = 5000,
    FRAMES_TO_FALL_INTO_STEP = 8,
    MOST_STRAY_SLOTS = 30, /* that noise may leave before a header */
};

#define LONGEST_HOLE_SECONDS 8.0
#define LONGEST_HOLE_IN_STREAM_SECONDS 0.5
#define MOST_MISPLACED 0.1F
#define DISTURBED_NOISE_RATIO 5
/* in power; fainter data is print-through, or the other track */
#define FAINTEST_AFTER_LEADER 0.01F

/* The chance that a frame means nothing: if it fits badly, or if it is disturbed or next to a
 * gap. */
#define UNSOUND_ERASURE_PROBABILITY 0.02F
#define EDGE_ERASURE_PROBABILITY 5e-3F
#define EDGE_ERASURE_PROBABILITY_WITH_PARITY 1e-4F

static double chips_since_frame(const struct frame_assembler *assembler, double seconds) {
    return (seconds - assembler->last_frame.end_seconds) / assembler->last_frame.chip_seconds;
}

static bool close_run(struct frame_assembler *assembler) {
    struct frame_run frame_run = assembler->frame_run;
    if (frame_run.count == 0)
        return true;
    struct signal_quality quality = quality_sums_mean(&assembler->sums);
    assembler->frame_run = (struct frame_run){0};
    assembler->sums = (struct quality_sums){0};
    assembler->has_paused = false;
    return assembler->sink(assembler->context, &frame_run, &quality);
}

bool frame_assembler_advance(struct frame_assembler *assembler, double seconds) {
    if (assembler->frame_run.count == 0)
        return true;
    double silence = seconds - assembler->last_frame.end_seconds;
    double patience = LONGEST_HOLE_SECONDS;
    if (format_is_stream(assembler->frame_run.format)) {
        silence = fmin(silence, seconds - assembler->tone.end_seconds);
        patience = LONGEST_HOLE_IN_STREAM_SECONDS;
    }
    return silence < patience || close_run(assembler);
}

static bool awaits_pause(const struct frame_assembler *assembler) {
    const struct block_layout *layout = &assembler->frame_run.format->layout;
    return layout->pause_shorts > 0 && !assembler->has_paused &&
           assembler->frame_run.count <= layout->longest_header + MOST_STRAY_SLOTS;
}

static bool hear_tone(struct frame_assembler *assembler, const struct channel_event *event) {
    if (assembler->tone.chips == 0 || event->start_seconds - assembler->tone.end_seconds >
                                          TONE_BREAK_CHIPS * event->chip_seconds) {
        assembler->tone.start_seconds = event->start_seconds;
        assembler->tone.chips = 0;
    }
    assembler->tone.end_seconds = event->end_seconds;
    assembler->tone.signal = event->segment->signal;
    assembler->tone.chips += assembler->tone.chips < LONGEST_PAUSE_CHIPS
                                 ? event->segment->end - event->segment->start
                                 : 0;

    const struct frame_run *frame_run = &assembler->frame_run;
    if (frame_run->count == 0)
        return true;
    if (assembler->tone.chips >= SHORTEST_TRAILER_CHIPS &&
        chips_since_frame(assembler, assembler->tone.start_seconds) <
            frame_shortest_chips(&frame_run->format->frame) / 2.0)
        frame_run->slots[frame_run->count - 1].flags |= SLOT_BEFORE_TONE;
    if (format_is_stream(frame_run->format))
        return true;
    bool may_pause =
        awaits_pause(assembler) && frame_run->count == frame_run->format->layout.longest_header;
    return assembler->tone.chips < (may_pause ? LONGEST_PAUSE_CHIPS : LEADER_CHIPS) ||
           close_run(assembler);
}

struct gap {
    size_t slots;
    uint8_t slack;
    bool is_pause;
};

/* How many frames fit in `chips`. Where each frame flips the polarity, that tells odd from even. */
static struct gap count_lost_frames(const struct frame_assembler *assembler,
                                    const struct channel_event *event, double chips) {
    const struct frame *frame = &event->format->frame;
    double spread = frame_zero_excess(frame) * (double)frame_payload_bits(frame) / 2;
    double length = frame_shortest_chips(frame) + spread;
    double exact = fmax(chips / length, 0);
    double count = round(exact);
    double error = exact * (0.012 + spread / length / 2);
    if (!frame_has_long_bits(frame) && frame->extra_shorts % 2 == 1 &&
        event->lock_number == assembler->last_frame.lock_number) {
        double odd = event->segment->polarity != assembler->last_frame.polarity ? 1 : 0;
        count = fmax(round((exact - odd) / 2), 0) * 2 + odd;
        error = (error + fabs(exact - count)) / 2;
    } else {
        error += fabs(exact - count);
    }
    return (struct gap){(size_t)count, (uint8_t)fmin((0.1 + error) * SLACK_STEPS + 1, UINT8_MAX),
                        false};
}

static struct gap measure_gap(const struct frame_assembler *assembler,
                              const struct channel_event *event) {
    const struct frame *frame = &event->format->frame;
    const struct block_layout *layout = &event->format->layout;
    double chip_seconds = (event->chip_seconds + assembler->last_frame.chip_seconds) / 2;
    double chips = (event->start_seconds - assembler->last_frame.end_seconds) / chip_seconds;
    double lost = chips - assembler->tone.chips;
    /* In a stream, only the signal can show that a frame was spoilt. */
    bool is_idle = lost < (format_is_stream(event->format) ? 1.25 * bit_chips(frame, 1)
                                                           : frame_shortest_chips(frame) / 2.0);
    /* Some writers leave a little more time between frames, but always the same. */
    double tolerance = frame_has_long_bits(frame) ? MOST_SLIP + 0.5 : 0.75;
    bool is_regular =
        fabs(chips) < tolerance || (fabs(chips - assembler->last_frame.idle_chips) < tolerance &&
                                    chips < frame_shortest_chips(frame) / 2.0);
    if (is_idle && (format_is_stream(event->format) || is_regular))
        return (struct gap){0};
    if (format_is_stream(event->format)) {
        /* Noise in the idle tone of a stream may or may not hide a frame. */
        double unheard =
            assembler->tone.chips == 0
                ? chips
                : chips_since_frame(assembler, assembler->tone.start_seconds) +
                      (event->start_seconds - assembler->tone.end_seconds) / chip_seconds;
        return count_lost_frames(assembler, event, unheard);
    }
    bool is_at_header_end = assembler->frame_run.count <= layout->longest_header &&
                            slot_is(assembler->frame_run.slots, SLOT_AFTER_LEADER);
    if (awaits_pause(assembler) && chips > 0.7 * layout->pause_shorts &&
        (is_idle || is_at_header_end)) {
        struct gap gap = is_idle
                             ? (struct gap){0}
                             : count_lost_frames(assembler, event, chips - layout->pause_shorts);
        gap.is_pause = true;
        return gap;
    }
    return count_lost_frames(assembler, event, chips);
}

static bool add_empty_slots(struct frame_assembler *assembler, struct gap gap, double until) {
    double from = assembler->last_frame.end_seconds;
    for (size_t i = 0; i < gap.slots; i++) {
        struct slot slot = {.slack = gap.slack, .place = assembler->origin};
        slot.place.seconds = (float)(from + (until - from) * (double)i / (double)gap.slots);
        if (!frame_run_append(&assembler->frame_run, &slot, 1))
            return false;
    }
    return true;
}

/* A poor frame is worth having only where one is expected. */
static bool follows_on(const struct frame_assembler *assembler, const struct channel_event *event) {
    double last =
        assembler->tone.chips > 0 ? assembler->tone.end_seconds : assembler->last_frame.end_seconds;
    return (assembler->frame_run.count > 0 || assembler->tone.chips > 0) &&
           event->start_seconds - last <
               bit_chips(&event->format->frame, 1) * event->chip_seconds / 2;
}

/* The noise that the soft bytes allow for is steady. A frame with far more has met something
 * else. */
static bool is_disturbed(const struct frame_assembler *assembler,
                         const struct channel_event *event) {
    const struct segment *segment = event->segment;
    /* Idle time just before it may be what is left of a spoilt frame. */
    bool follows_idle = assembler->tone.chips > 0;
    float worrying_snr =
        (frame_has_long_bits(&event->format->frame) ? 1.0F : 12.0F) * (follows_idle ? 5.0F : 1.0F);
    return segment->noise * worrying_snr > segment->signal && assembler->sums.count >= 4 &&
           segment->noise > DISTURBED_NOISE_RATIO * assembler->sums.noise / assembler->sums.count &&
           (follows_idle || soft_byte_margin(&segment->byte) < SOFT_HIGHEST_COST / 2);
}

static struct slot make_slot(const struct frame_assembler *assembler,
                             const struct channel_event *event) {
    const struct segment *segment = event->segment;
    struct slot slot = {.byte = segment->byte, .flags = SLOT_HEARD, .place = assembler->origin};
    slot.place.seconds = (float)fmax(event->start_seconds, 0);
    if (!segment->is_sound)
        slot.byte = soft_byte_weaken(&segment->byte, UNSOUND_ERASURE_PROBABILITY);
    else if (is_disturbed(assembler, event))
        slot.byte = soft_byte_weaken(&segment->byte, EDGE_ERASURE_PROBABILITY);
    else if (segment->is_clear)
        slot.flags |= SLOT_CLEAR;
    double silent_chips =
        (event->start_seconds - assembler->tone.end_seconds) / event->chip_seconds;
    if (assembler->tone.chips >= SHORTEST_LEADER_CHIPS &&
        silent_chips < frame_shortest_chips(&event->format->frame) &&
        segment->signal > FAINTEST_AFTER_LEADER * assembler->tone.signal)
        slot.flags |= SLOT_AFTER_LEADER;
    return slot;
}

/* The frames on either side of a gap may be partly in it, unless idle tone lies between. */
static void weaken_edges(struct frame_assembler *assembler, const struct channel_event *event,
                         struct slot *next) {
    const struct frame *frame = &event->format->frame;
    float chance = frame->parity == PARITY_NONE ? EDGE_ERASURE_PROBABILITY
                                                : EDGE_ERASURE_PROBABILITY_WITH_PARITY;
    struct slot *last = &assembler->frame_run.slots[assembler->frame_run.count - 1];
    if (!slot_is(last, SLOT_BEFORE_TONE))
        last->byte = soft_byte_weaken(&last->byte, chance);
    if (assembler->tone.chips < SHORTEST_TRAILER_CHIPS || !follows_on(assembler, event))
        next->byte = soft_byte_weaken(&next->byte, chance);
}

/* A stream with no tone before it may have been joined in the middle of a frame. It then falls into
 * step within a few, by what looks like idle time. */
static void doubt_false_start(struct frame_assembler *assembler,
                              const struct channel_event *event) {
    struct frame_run *frame_run = &assembler->frame_run;
    if (!format_is_stream(event->format) || assembler->began_in_tone ||
        frame_run->count > FRAMES_TO_FALL_INTO_STEP ||
        chips_since_frame(assembler, event->start_seconds) <
            bit_chips(&event->format->frame, 1) / 2.0)
        return;
    for (struct slot *slot = frame_run->slots; slot < frame_run->slots + frame_run->count; slot++)
        slot->byte = soft_byte_weaken(&slot->byte, EDGE_ERASURE_PROBABILITY);
}

static bool hear_frame(struct frame_assembler *assembler, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    struct frame_run *frame_run = &assembler->frame_run;
    bool is_full = frame_run->count >= MOST_SLOTS;
    if (frame_run->count > 0 && (is_full || frame_run->format != event->format) &&
        !close_run(assembler))
        return false;
    if (segment->misplaced > MOST_MISPLACED ||
        (!segment->is_sound && !follows_on(assembler, event)))
        return true;
    frame_run->format = event->format;

    struct slot slot = make_slot(assembler, event);
    if (frame_run->count == 0) {
        assembler->began_in_tone =
            assembler->tone.chips > frame_shortest_chips(&event->format->frame);
    } else {
        doubt_false_start(assembler, event);
        struct gap gap = measure_gap(assembler, event);
        slot.slack = gap.slack;
        assembler->last_frame.idle_chips = chips_since_frame(assembler, event->start_seconds);
        if (gap.slack > 0)
            weaken_edges(assembler, event, &slot);
        if (gap.is_pause) {
            assembler->has_paused = true;
            slot.flags = (uint8_t)((slot.flags & ~SLOT_AFTER_LEADER) |
                                   (gap.slack == 0 ? SLOT_AFTER_PAUSE : 0));
        }
        if (!add_empty_slots(assembler, gap, event->start_seconds))
            return false;
    }
    quality_sums_add(&assembler->sums, event);
    assembler->last_frame.end_seconds = event->end_seconds;
    assembler->last_frame.chip_seconds = event->chip_seconds;
    assembler->last_frame.polarity = (segment->polarity + event->format->frame.extra_shorts) % 2;
    assembler->last_frame.lock_number = event->lock_number;
    assembler->tone.chips = 0;
    return frame_run_append(frame_run, &slot, 1);
}

bool frame_assembler_hear(struct frame_assembler *assembler, const struct channel_event *event) {
    if (!frame_assembler_advance(assembler, event->start_seconds))
        return false;
    if (event->segment->is_frame)
        return hear_frame(assembler, event);
    return !event->segment->is_sound || hear_tone(assembler, event);
}
