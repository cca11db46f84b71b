#include "libtape/recover/frame_assembler.h"

#include "libtape/base/array.h"
#include "libtape/demod/framing.h"
#include "libtape/formats/registry.h"
#include "libtape/recover/unknown_format.h"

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

/* A stream this far below the data behind the next leader, 15 dB, was print-through of it. */
#define LOUDEST_ECHO 0.03F

static bool append_frame(struct open_run *run, const struct timed_frame *frame) {
    if (!array_reserve(&run->frames, &run->capacity, run->count + 1, sizeof *frame))
        return false;
    run->chips += (run->count > 0 ? frame->gap_chips : 0) + frame->chips;
    run->frames[run->count++] = *frame;
    return true;
}

static bool is_full(const struct open_run *run) {
    return run->chips >= (double)MOST_SLOTS * frame_shortest_chips(&run->format->frame);
}

static void empty(struct open_run *run) {
    *run = (struct open_run){.frames = run->frames, .capacity = run->capacity};
}

static bool deliver(struct frame_assembler *assembler, struct open_run *run,
                    struct frame_run *frame_run) {
    struct signal_quality quality = quality_sums_mean(&run->sums);
    empty(run);
    return assembler->sink(assembler->context, frame_run, &quality);
}

static bool close_stream(struct frame_assembler *assembler) {
    struct open_run *stream = &assembler->stream;
    if (stream->count == 0)
        return true;
    struct frame_run frame_run = {
        .format = unknown_format_name(stream->format, stream->frames, stream->count)};
    if (gaps_lay_out(stream->frames, stream->count, &frame_run))
        return deliver(assembler, stream, &frame_run);
    frame_run_free(&frame_run);
    return false;
}

/* The receiver lets go during a long tone, and what it then skips may hide a lone byte. */
static bool continues_stream(const struct timed_frame *frame, const struct frame *shape) {
    float unheard = frame->gap_chips - frame->tone_chips;
    return slot_is(&frame->slot, SLOT_AFTER_LEADER)
               ? unheard < (float)bit_chips(shape, 0)
               : unheard < LONGEST_HOLE_IN_STREAM_SECONDS * CHIP_RATE_NOMINAL;
}

static bool move_to_stream(struct frame_assembler *assembler) {
    struct open_run *run = &assembler->run;
    struct open_run *stream = &assembler->stream;
    const struct format *format = registry_stream_like(&run->format->frame, 1);
    for (size_t i = 0; i < run->count; i++) {
        if ((stream->format != format || is_full(stream) ||
             !continues_stream(&run->frames[i], &format->frame)) &&
            !close_stream(assembler))
            return false;
        if (i == 0 || stream->count == 0)
            quality_sums_join(&stream->sums, &run->sums);
        stream->format = format;
        if (!append_frame(stream, &run->frames[i]))
            return false;
    }
    empty(run);
    return true;
}

/* Copy protection may add a parity bit to a format's frames. Only a CRC can vouch for that. */
static bool may_be_read_as(const struct format *format, const struct format *read_as) {
    return format->layout.header_check == CHECK_CRC16 ? framing_has_same_data(format, read_as)
                                                      : framing_has_same_bits(format, read_as);
}

/* Gives the run to a format with the same bits, if it is a whole block of one. */
static bool try_other_formats(struct frame_assembler *assembler, struct frame_run *frame_run,
                              bool *is_unknown) {
    struct open_run *run = &assembler->run;
    for (size_t i = 0; i < assembler->identifier.format_count; i++) {
        const struct format *other = assembler->identifier.formats[i];
        bool is_block = false;
        if (other != run->format && other->layout.longest_header > 0 && !format_is_guest(other) &&
            may_be_read_as(other, run->format) &&
            !unknown_format_is_block_of(run->frames, run->count, other, &is_block))
            return false;
        if (is_block) {
            *is_unknown = false;
            frame_run_free(frame_run);
            frame_run->format = run->format = other;
            return gaps_lay_out(run->frames, run->count, frame_run);
        }
    }
    return true;
}

static bool close_run(struct frame_assembler *assembler) {
    struct open_run *run = &assembler->run;
    if (run->count == 0)
        return true;
    bool is_taken = false;
    if (!identifier_offer(&assembler->identifier, run->format, run->frames, run->count,
                          quality_sums_mean(&run->sums), &is_taken))
        return false;
    if (is_taken) {
        empty(run);
        return close_stream(assembler);
    }
    struct frame_run frame_run = {.format = run->format};
    bool is_unknown = false;
    bool done = gaps_lay_out(run->frames, run->count, &frame_run) &&
                (!assembler->finds_streams ||
                 unknown_format_test(run->frames, run->count, &frame_run, &is_unknown)) &&
                (!is_unknown || try_other_formats(assembler, &frame_run, &is_unknown)) &&
                (is_unknown ? move_to_stream(assembler) : close_stream(assembler));
    if (done && !is_unknown)
        return deliver(assembler, run, &frame_run);
    frame_run_free(&frame_run);
    return done;
}

bool frame_assembler_advance(struct frame_assembler *assembler, double seconds) {
    double since_frame = seconds - assembler->last_frame.end_seconds;
    bool has_carrier =
        fmin(since_frame, seconds - assembler->tone.end_seconds) < LONGEST_HOLE_IN_STREAM_SECONDS;
    if (assembler->run.count > 0 &&
        (format_is_stream(assembler->run.format) ? has_carrier
                                                 : since_frame < LONGEST_HOLE_SECONDS))
        return true;
    return close_run(assembler) && (has_carrier || close_stream(assembler)) &&
           identifier_advance(&assembler->identifier, seconds);
}

/* Whether enough went unheard before the event, and not long before, to have been the start of a
 * frame. */
static bool follows_hole(const struct frame_assembler *assembler,
                         const struct channel_event *event) {
    const struct frame *frame = &event->format->frame;
    double heard_until = fmax(assembler->tone.end_seconds, assembler->last_frame.end_seconds);
    double chips = (event->start_seconds - heard_until) / event->chip_seconds;
    return heard_until > 0 && chips >= frame_least_start_chips(frame) &&
           chips < LONGEST_HOLE_IN_STREAM_SECONDS * CHIP_RATE_NOMINAL;
}

/* A start bit that is taken for tone shows as noise, 10 dB above that of the frames. Frames that
 * are far fainter than the tone were found in the noise before it, and are no measure. */
static bool is_far_noisier(const struct open_run *run, const struct segment *tone) {
    if (run->count == 0)
        return false;
    const struct timed_frame *last = &run->frames[run->count - 1];
    return last->signal > LOUDEST_ECHO * tone->signal && tone->noise > 10 * last->noise &&
           tone->noise > tone->signal / 4;
}

/* Marks the last frame of the run if the tone that is being heard closes it. */
static void note_trailer(struct frame_assembler *assembler, double chips_before_tone) {
    struct timed_frame *last = &assembler->run.frames[assembler->run.count - 1];
    int frame_chips = frame_shortest_chips(&assembler->run.format->frame);
    /* After a hole, the first of the tone may be the ones of a frame that was missed. */
    bool has_hole = assembler->tone.resumed_seconds > assembler->last_frame.end_seconds;
    if (assembler->tone.chips >= SHORTEST_TRAILER_CHIPS + (has_hole ? frame_chips : 0) &&
        chips_before_tone < frame_chips / 2.0)
        last->slot.flags |= SLOT_BEFORE_TONE;
}

static bool hear_tone(struct frame_assembler *assembler, const struct channel_event *event) {
    int chips = event->segment->end - event->segment->start;
    if (follows_hole(assembler, event) || is_far_noisier(&assembler->run, event->segment))
        assembler->tone.resumed_seconds = event->start_seconds;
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
    if (assembler->run.count == 0)
        return true;

    const struct format *format = assembler->run.format;
    double chips_before_tone = (assembler->tone.start_seconds - assembler->last_frame.end_seconds) /
                               assembler->last_frame.chip_seconds;
    note_trailer(assembler, chips_before_tone);
    if (format_is_stream(format))
        return true;
    bool may_pause = format->layout.pause_shorts > 0 &&
                     assembler->run.count == format->layout.longest_header &&
                     chips_before_tone < LONGEST_PAUSE_CHIPS;
    return assembler->tone.chips < (may_pause ? LONGEST_PAUSE_CHIPS : LEADER_CHIPS) ||
           close_run(assembler);
}

/* Whether the frame starts where the last frame or tone ended. */
static bool follows_on(const struct frame_assembler *assembler, const struct channel_event *event) {
    double last =
        assembler->tone.chips > 0 ? assembler->tone.end_seconds : assembler->last_frame.end_seconds;
    return (assembler->run.count > 0 || assembler->tone.chips > 0) &&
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
    const struct format *format = assembler->run.format;
    bool has_ended =
        assembler->run.count > format->layout.longest_header &&
        slot_is(&assembler->run.frames[assembler->run.count - 1].slot, SLOT_BEFORE_TONE);
    double mean_signal = assembler->run.sums.signal / assembler->run.sums.count;
    bool was_echo = format_is_stream(format) && follows_leader(assembler, event) &&
                    mean_signal < LOUDEST_ECHO * event->segment->signal;
    return format != event->format || is_full(&assembler->run) || was_echo ||
           (has_ended && event->segment->signal < FAINTEST_AFTER_TRAILER * mean_signal);
}

/* In a dropout, the clock may follow a whistle and take it for idle tone. The frames on both sides
 * then agree on the speed, and the tone does not. A block's length would show that frames were
 * lost, and its tone may really be bent by a snag, so this is for streams. */
static bool was_whistle(const struct frame_assembler *assembler,
                        const struct channel_event *event) {
    const double most_wow = 0.1; /* the worst decks that load have half as much */
    if (assembler->run.count == 0 || !format_is_stream(event->format) ||
        assembler->tone.all_chips < (float)frame_shortest_chips(&event->format->frame))
        return false;
    double tone = assembler->tone.all_seconds / assembler->tone.all_chips;
    double before = tone / assembler->last_frame.chip_seconds - 1;
    double after = tone / event->chip_seconds - 1;
    return fmin(before, after) > most_wow || fmax(before, after) < -most_wow;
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
        .follows_tone = assembler->tone.chips > frame_shortest_chips(&event->format->frame),
        .follows_hole = assembler->tone.chips >= SHORTEST_LEADER_CHIPS &&
                        (follows_hole(assembler, event) ||
                         event->start_seconds - assembler->tone.resumed_seconds <
                             event->end_seconds - event->start_seconds),
        .tone_chips = assembler->tone.all_chips,
    };
    frame.slot.place.seconds = (float)fmax(event->start_seconds, 0);
    frame.slot.flags |= segment->is_clear ? SLOT_CLEAR : 0;
    frame.slot.flags |= follows_leader(assembler, event) ? SLOT_AFTER_LEADER : 0;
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

/* Hiss in a pause can pass for a little tone, and then for a frame. */
static bool is_far_fainter(const struct open_run *run, const struct segment *segment) {
    return run->count > 0 &&
           segment->signal < FAINTEST_AFTER_LEADER * run->sums.signal / run->sums.count;
}

static void forget_tone(struct frame_assembler *assembler) {
    assembler->tone.chips = 0;
    assembler->tone.all_chips = 0;
    assembler->tone.all_seconds = 0;
}

static bool hear_frame(struct frame_assembler *assembler, const struct channel_event *event) {
    const struct segment *segment = event->segment;
    if (assembler->run.count > 0 && starts_new_run(assembler, event) && !close_run(assembler))
        return false;
    /* A frame that fits badly is worth having only where one is expected. */
    if (segment->misplaced > MOST_MISPLACED ||
        (!segment->is_sound && !follows_on(assembler, event)) ||
        (is_far_fainter(&assembler->run, segment) &&
         (!segment->is_sound || soft_byte_margin(&segment->byte) < TOSS_UP_MARGIN)))
        return true;
    if (was_whistle(assembler, event))
        forget_tone(assembler);
    struct timed_frame frame = time_frame(assembler, event);
    assembler->run.format = event->format;
    if (!append_frame(&assembler->run, &frame))
        return false;
    quality_sums_add(&assembler->run.sums, event);
    assembler->last_frame.end_seconds = event->end_seconds;
    assembler->last_frame.chip_seconds = event->chip_seconds;
    assembler->last_frame.polarity = segment->polarity;
    assembler->last_frame.lock_number = event->lock_number;
    forget_tone(assembler);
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
    const struct open_run *first =
        assembler->stream.count > 0 ? &assembler->stream : &assembler->run;
    return fmin(first->count > 0 ? first->frames[0].slot.place.seconds : INFINITY,
                identifier_open_seconds(&assembler->identifier));
}

void frame_assembler_free(struct frame_assembler *assembler) {
    free(assembler->run.frames);
    free(assembler->stream.frames);
    identifier_free(&assembler->identifier);
}
