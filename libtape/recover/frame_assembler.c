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
#define UNSOUND_VOID_CHANCE 0.02F
#define EDGE_VOID_CHANCE 5e-3F
#define EDGE_VOID_CHANCE_WITH_PARITY 1e-4F

static double chips_since_frame(const struct gatherer *gatherer, double seconds) {
    return (seconds - gatherer->last_frame.end_seconds) / gatherer->last_frame.chip_seconds;
}

static bool close_passage(struct gatherer *gatherer) {
    struct passage passage = gatherer->passage;
    if (passage.count == 0)
        return true;
    struct signal_quality quality = quality_sums_mean(&gatherer->sums);
    gatherer->passage = (struct passage){0};
    gatherer->sums = (struct quality_sums){0};
    gatherer->has_paused = false;
    return gatherer->sink(gatherer->context, &passage, &quality);
}

bool gatherer_advance(struct gatherer *gatherer, double seconds) {
    if (gatherer->passage.count == 0)
        return true;
    double silence = seconds - gatherer->last_frame.end_seconds;
    double patience = LONGEST_HOLE_SECONDS;
    if (format_is_stream(gatherer->passage.format)) {
        silence = fmin(silence, seconds - gatherer->tone.end_seconds);
        patience = LONGEST_HOLE_IN_STREAM_SECONDS;
    }
    return silence < patience || close_passage(gatherer);
}

static bool awaits_pause(const struct gatherer *gatherer) {
    const struct block_layout *layout = &gatherer->passage.format->layout;
    return layout->pause_shorts > 0 && !gatherer->has_paused &&
           gatherer->passage.count <= layout->longest_header + MOST_STRAY_SLOTS;
}

static bool hear_tone(struct gatherer *gatherer, const struct channel_event *event) {
    if (gatherer->tone.chips == 0 || event->start_seconds - gatherer->tone.end_seconds >
                                         TONE_BREAK_CHIPS * event->chip_seconds) {
        gatherer->tone.start_seconds = event->start_seconds;
        gatherer->tone.chips = 0;
    }
    gatherer->tone.end_seconds = event->end_seconds;
    gatherer->tone.signal = event->segment->signal;
    gatherer->tone.chips += gatherer->tone.chips < LONGEST_PAUSE_CHIPS
                                ? event->segment->end - event->segment->start
                                : 0;

    const struct passage *passage = &gatherer->passage;
    if (passage->count == 0)
        return true;
    if (gatherer->tone.chips >= SHORTEST_TRAILER_CHIPS &&
        chips_since_frame(gatherer, gatherer->tone.start_seconds) <
            frame_shortest_chips(&passage->format->frame) / 2.0)
        passage->slots[passage->count - 1].flags |= SLOT_BEFORE_TONE;
    if (format_is_stream(passage->format))
        return true;
    bool may_pause =
        awaits_pause(gatherer) && passage->count == passage->format->layout.longest_header;
    return gatherer->tone.chips < (may_pause ? LONGEST_PAUSE_CHIPS : LEADER_CHIPS) ||
           close_passage(gatherer);
}

struct gap {
    size_t slots;
    uint8_t slack;
    bool is_pause;
};

/* How many frames fit in `chips`. Where each frame flips the polarity, that tells odd from even. */
static struct gap count_lost_frames(const struct gatherer *gatherer,
                                    const struct channel_event *event, double chips) {
    const struct frame *frame = &event->format->frame;
    double spread = frame_zero_excess(frame) * (double)frame_payload_bits(frame) / 2;
    double length = frame_shortest_chips(frame) + spread;
    double exact = fmax(chips / length, 0);
    double count = round(exact);
    double error = exact * (0.012 + spread / length / 2);
    if (!frame_has_long_bits(frame) && frame->extra_shorts % 2 == 1 &&
        event->lock_number == gatherer->last_frame.lock_number) {
        double odd = event->segment->polarity != gatherer->last_frame.polarity ? 1 : 0;
        count = fmax(round((exact - odd) / 2), 0) * 2 + odd;
        error = (error + fabs(exact - count)) / 2;
    } else {
        error += fabs(exact - count);
    }
    return (struct gap){(size_t)count, (uint8_t)fmin((0.1 + error) * SLACK_STEPS + 1, UINT8_MAX),
                        false};
}

static struct gap measure_gap(const struct gatherer *gatherer, const struct channel_event *event) {
    const struct frame *frame = &event->format->frame;
    const struct block_layout *layout = &event->format->layout;
    double chip_seconds = (event->chip_seconds + gatherer->last_frame.chip_seconds) / 2;
    double chips = (event->start_seconds - gatherer->last_frame.end_seconds) / chip_seconds;
    double lost = chips - gatherer->tone.chips;
    /* In a stream, only the signal can show that a frame was spoilt. */
    bool is_idle = lost < (format_is_stream(event->format) ? 1.25 * bit_chips(frame, 1)
                                                           : frame_shortest_chips(frame) / 2.0);
    /* Some writers leave a little more time between frames, but always the same. */
    double tolerance = frame_has_long_bits(frame) ? MOST_SLIP + 0.5 : 0.75;
    bool is_regular =
        fabs(chips) < tolerance || (fabs(chips - gatherer->last_frame.idle_chips) < tolerance &&
                                    chips < frame_shortest_chips(frame) / 2.0);
    if (is_idle && (format_is_stream(event->format) || is_regular))
        return (struct gap){0};
    if (format_is_stream(event->format)) {
        /* Noise in the idle tone of a stream may or may not hide a frame. */
        double unheard =
            gatherer->tone.chips == 0
                ? chips
                : chips_since_frame(gatherer, gatherer->tone.start_seconds) +
                      (event->start_seconds - gatherer->tone.end_seconds) / chip_seconds;
        return count_lost_frames(gatherer, event, unheard);
    }
    bool is_at_header_end = gatherer->passage.count <= layout->longest_header &&
                            slot_is(gatherer->passage.slots, SLOT_AFTER_LEADER);
    if (awaits_pause(gatherer) && chips > 0.7 * layout->pause_shorts &&
        (is_idle || is_at_header_end)) {
        struct gap gap = is_idle ? (struct gap){0}
                                 : count_lost_frames(gatherer, event, chips - layout->pause_shorts);
        gap.is_pause = true;
        return gap;
    }
    return count_lost_frames(gatherer, event, chips);
}

static bool add_empty_slots(struct gatherer *gatherer, struct gap gap, double until) {
    double from = gatherer->last_frame.end_seconds;
    for (size_t i = 0; i < gap.slots; i++) {
        struct slot slot = {.slack = gap.slack, .place = gatherer->origin};
        slot.place.seconds = (float)(from + (until - from) * (double)i / (double)gap.slots);
        if (!passage_append(&gatherer->passage, &slot, 1))
            return false;
    }
    return true;
}

/* A poor frame is worth having only where one is expected. */
static bool follows_on(const struct gatherer *gatherer, const struct channel_event *event) {
    double last =
        gatherer->tone.chips > 0 ? gatherer->tone.end_seconds : gatherer->last_frame.end_seconds;
    return (gatherer->passage.count > 0 || gatherer->tone.chips > 0) &&
           event->start_seconds - last <
               bit_chips(&event->format->frame, 1) * event->chip_seconds / 2;
}

/* The noise that the soft bytes allow for is steady. A frame with far more has met something
 * else. */
static bool is_disturbed(const struct gatherer *gatherer, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    /* Idle time just before it may be what is left of a spoilt frame. */
    bool follows_idle = gatherer->tone.chips > 0;
    float worrying_snr =
        (frame_has_long_bits(&event->format->frame) ? 1.0F : 12.0F) * (follows_idle ? 5.0F : 1.0F);
    return segment->noise * worrying_snr > segment->signal && gatherer->sums.count >= 4 &&
           segment->noise > DISTURBED_NOISE_RATIO * gatherer->sums.noise / gatherer->sums.count &&
           (follows_idle || soft_byte_margin(&segment->byte) < SOFT_HIGHEST_COST / 2);
}

static struct slot make_slot(const struct gatherer *gatherer, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    struct slot slot = {.byte = segment->byte, .flags = SLOT_HEARD, .place = gatherer->origin};
    slot.place.seconds = (float)fmax(event->start_seconds, 0);
    if (!segment->is_sound)
        slot.byte = soft_byte_weaken(&segment->byte, UNSOUND_VOID_CHANCE);
    else if (is_disturbed(gatherer, event))
        slot.byte = soft_byte_weaken(&segment->byte, EDGE_VOID_CHANCE);
    else if (segment->is_clear)
        slot.flags |= SLOT_CLEAR;
    double silent_chips = (event->start_seconds - gatherer->tone.end_seconds) / event->chip_seconds;
    if (gatherer->tone.chips >= SHORTEST_LEADER_CHIPS &&
        silent_chips < frame_shortest_chips(&event->format->frame) &&
        segment->signal > FAINTEST_AFTER_LEADER * gatherer->tone.signal)
        slot.flags |= SLOT_AFTER_LEADER;
    return slot;
}

/* The frames on either side of a gap may be partly in it, unless idle tone lies between. */
static void weaken_edges(struct gatherer *gatherer, const struct channel_event *event,
                         struct slot *next) {
    const struct frame *frame = &event->format->frame;
    float chance = frame->parity == PARITY_NONE ? EDGE_VOID_CHANCE : EDGE_VOID_CHANCE_WITH_PARITY;
    struct slot *last = &gatherer->passage.slots[gatherer->passage.count - 1];
    if (!slot_is(last, SLOT_BEFORE_TONE))
        last->byte = soft_byte_weaken(&last->byte, chance);
    if (gatherer->tone.chips < SHORTEST_TRAILER_CHIPS || !follows_on(gatherer, event))
        next->byte = soft_byte_weaken(&next->byte, chance);
}

/* A stream with no tone before it may have been joined in the middle of a frame. It then falls into
 * step within a few, by what looks like idle time. */
static void doubt_false_start(struct gatherer *gatherer, const struct channel_event *event) {
    struct passage *passage = &gatherer->passage;
    if (!format_is_stream(event->format) || gatherer->began_in_tone ||
        passage->count > FRAMES_TO_FALL_INTO_STEP ||
        chips_since_frame(gatherer, event->start_seconds) <
            bit_chips(&event->format->frame, 1) / 2.0)
        return;
    for (struct slot *slot = passage->slots; slot < passage->slots + passage->count; slot++)
        slot->byte = soft_byte_weaken(&slot->byte, EDGE_VOID_CHANCE);
}

static bool hear_frame(struct gatherer *gatherer, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    struct passage *passage = &gatherer->passage;
    bool is_full = passage->count >= MOST_SLOTS;
    if (passage->count > 0 && (is_full || passage->format != event->format) &&
        !close_passage(gatherer))
        return false;
    if (segment->misplaced > MOST_MISPLACED || (!segment->is_sound && !follows_on(gatherer, event)))
        return true;
    passage->format = event->format;

    struct slot slot = make_slot(gatherer, event);
    if (passage->count == 0) {
        gatherer->began_in_tone =
            gatherer->tone.chips > frame_shortest_chips(&event->format->frame);
    } else {
        doubt_false_start(gatherer, event);
        struct gap gap = measure_gap(gatherer, event);
        slot.slack = gap.slack;
        gatherer->last_frame.idle_chips = chips_since_frame(gatherer, event->start_seconds);
        if (gap.slack > 0)
            weaken_edges(gatherer, event, &slot);
        if (gap.is_pause) {
            gatherer->has_paused = true;
            slot.flags = (uint8_t)((slot.flags & ~SLOT_AFTER_LEADER) |
                                   (gap.slack == 0 ? SLOT_AFTER_PAUSE : 0));
        }
        if (!add_empty_slots(gatherer, gap, event->start_seconds))
            return false;
    }
    quality_sums_add(&gatherer->sums, event);
    gatherer->last_frame.end_seconds = event->end_seconds;
    gatherer->last_frame.chip_seconds = event->chip_seconds;
    gatherer->last_frame.polarity = (segment->polarity + event->format->frame.extra_shorts) % 2;
    gatherer->last_frame.lock_number = event->lock_number;
    gatherer->tone.chips = 0;
    return passage_append(passage, &slot, 1);
}

bool gatherer_hear(struct gatherer *gatherer, const struct channel_event *event) {
    if (!gatherer_advance(gatherer, event->start_seconds))
        return false;
    if (event->segment->is_frame)
        return hear_frame(gatherer, event);
    return !event->segment->is_sound || hear_tone(gatherer, event);
}
