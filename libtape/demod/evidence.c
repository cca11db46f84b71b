#include "libtape/demod/evidence.h"

#include <math.h>

enum {
    SHORTEST_LEADER_CHIPS = 200, /* more than the ones of any frame */
    FULL_LEADER_CHIPS = 1000,    /* more than any pause inside a block */
    LONG_RUN_FRAMES = 16,        /* more than speech and music usually give in a row */
    CONVINCING_FRAMES = 20,      /* a little more again, since the search then stops */
};

/* Well below what each kind of bit has at its noise limit. */
#define LEAST_FIT_OF_LONG_BITS 0.14
#define LEAST_FIT_OF_SHORT_BITS 0.84

/* 18 dB. Steeper is more often one tone at the wrong speed than a dull head. */
#define STEEPEST_TILT_WITHOUT_LEADER 8.0

/* Sound frames with nothing but sound tone between them. */
struct run {
    int first, first_chip;
    int frames;
    int tone_before; /* in the whole reading */
    int leader_chips, telling_frames;
    int fresh_frames; /* telling, and unlike the two before */
    unsigned payloads[2];
    double weight, chips, explained_chips;
};

/* A buzz or a click in a leader can make a clear frame, but not one with many zeros. */
static bool has_many_zeros(const struct format *format, const struct segment *frame) {
    enum { FEWEST_ZEROS = 3 };
    int zeros = (int)frame_payload_bits(&format->frame) - __builtin_popcount(frame->payload);
    return zeros >= FEWEST_ZEROS;
}

/* Good evidence of its format. */
static bool is_telling(const struct format *format, const struct segment *frame) {
    return frame->is_clear && has_many_zeros(format, frame);
}

static void count_if_telling(struct run *run, const struct format *format,
                             const struct segment *frame) {
    if (is_telling(format, frame)) {
        run->telling_frames++;
        run->fresh_frames +=
            frame->payload != run->payloads[0] && frame->payload != run->payloads[1] ? 1 : 0;
    }
    run->payloads[1] = run->payloads[0];
    run->payloads[0] = frame->payload;
}

/* How much a frame counts, if it starts `gap` chips after the last, of which `tone` were tone. */
static double link_weight(const struct format *format, const struct segment *frame, int gap,
                          int tone) {
    int bit = bit_chips(&format->frame, 1);
    /* A format with two stop bits may share its framing with one that has three and a little. */
    int usual_gap = format->frame.stop_bits > 1 ? 3 * bit / 2 : bit / 4;
    /* Read with a parity bit that they lack, half of all frames defy it. */
    if (frame->defies_parity || (format_is_probe(format) && !has_many_zeros(format, frame)))
        return 0;
    if (format_is_stream(format) || gap <= usual_gap ||
        (is_telling(format, frame) && gap < LONGEST_GAP_CHIPS && gap - tone <= bit))
        return 1;
    return gap <= 5 * bit / 2 && has_many_zeros(format, frame) ? 0.5 : 0;
}

/* At the wrong speed one tone is heard and the other imagined, which shows as a wild tilt. But the
 * detector of long bits measures each tone against its own noise, so an imagined one cannot give
 * it a long run of clear frames. The tilt is then real, however steep. An equaliser can make clear
 * frames of a chord, and tilts to shut out a voice; there, a long run of varied bytes is the proof.
 */
static double suspect_log_tilt(const struct tuning *tuning, const struct run *run) {
    bool is_attested =
        frame_has_long_bits(&tuning->format->frame)
            ? run->telling_frames >= LONG_RUN_FRAMES && 3 * run->telling_frames >= 2 * run->frames
            : run->fresh_frames >= 2 * LONG_RUN_FRAMES && 2 * run->fresh_frames >= run->frames &&
                  !format_is_probe(tuning->format);
    return is_attested ? 0 : fabs(log(tuning->tilt));
}

/* Nearly 1 up to 10 dB, and a half at 16 dB. */
static double tilt_plausibility(const struct tuning *tuning, const struct run *run) {
    return 1 / (1 + pow(suspect_log_tilt(tuning, run) / 1.8, 6));
}

struct tally {
    const struct tuning *tuning;
    bool is_expected;
    struct run run, total;
    int last_end, tone_before_last;
};

static void end_run(struct tally *tally) {
    const struct format *format = tally->tuning->format;
    const struct run *run = &tally->run;
    /* About 0.1 s of long bits, and half that of short ones, which fit noise less easily. */
    double fewest = frame_has_long_bits(&format->frame) ? 3 : 8;
    bool is_long = run->frames >= LONG_RUN_FRAMES && run->weight >= fewest &&
                   suspect_log_tilt(tally->tuning, run) < log(STEEPEST_TILT_WITHOUT_LEADER);
    bool is_begun = (run->leader_chips >= SHORTEST_LEADER_CHIPS &&
                     run->weight >= (format_is_stream(format) ? 1 : fewest)) ||
                    (run->leader_chips >= FULL_LEADER_CHIPS && run->frames == run->telling_frames &&
                     run->weight >= 1) ||
                    (tally->is_expected && run->weight >= fewest);
    bool fits = run->explained_chips * tilt_plausibility(tally->tuning, run) >
                    LEAST_FIT_OF_LONG_BITS * run->chips &&
                (frame_has_long_bits(&format->frame) ||
                 run->explained_chips > LEAST_FIT_OF_SHORT_BITS * run->chips);
    if (fits && (is_long || is_begun || tally->total.frames > 0)) {
        struct run *total = &tally->total;
        if (total->frames == 0)
            *total = (struct run){.first = run->first,
                                  .first_chip = run->first_chip,
                                  .tone_before = run->tone_before};
        total->frames += run->frames;
        total->telling_frames += run->telling_frames;
        total->fresh_frames += run->fresh_frames;
        total->weight += run->weight;
        total->chips += run->chips;
        total->explained_chips += run->explained_chips;
    }
    tally->run = (struct run){0};
}

struct evidence evidence_weigh(const struct segments *segments, const struct tuning *tuning,
                               bool is_expected) {
    int begin = segments->first_chip;
    int end = segments->end_chip;
    const struct format *format = tuning->format;
    struct tally tally = {.tuning = tuning, .is_expected = is_expected};
    int tone_chips = 0;
    int heard_until = begin;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        int chips = segment->end - segment->start;
        if (!segment->is_sound)
            continue;
        /* One poor frame does not break a run. */
        bool is_broken =
            segment->start - heard_until > 3 * frame_shortest_chips(&format->frame) / 2;
        if (is_broken || (!format_is_stream(format) &&
                          tone_chips - tally.tone_before_last > 2 * SHORTEST_LEADER_CHIPS))
            end_run(&tally);
        heard_until = segment->end;
        if (!segment->is_frame) {
            tone_chips += chips;
            continue;
        }
        struct run *run = &tally.run;
        double weight = link_weight(format, segment, segment->start - tally.last_end,
                                    tone_chips - tally.tone_before_last);
        if (run->frames++ == 0) {
            run->first = i;
            run->first_chip = segment->start;
            run->tone_before = tone_chips;
            run->leader_chips = is_broken ? 0 : tone_chips - tally.tone_before_last;
            /* One frame alone fits many formats, so it counts only in the one last heard. */
            bool may_stand_alone = is_expected && run->leader_chips >= FULL_LEADER_CHIPS &&
                                   is_telling(format, segment);
            weight = format_is_stream(format) || may_stand_alone ? 1 : 0;
        }
        count_if_telling(run, format, segment);
        run->weight += weight;
        run->chips += weight * chips;
        run->explained_chips += weight * chips * segment->fit;
        tally.last_end = segment->end;
        tally.tone_before_last = tone_chips;
    }
    end_run(&tally);
    const struct run *total = &tally.total;
    double merit =
        total->frames > 0 ? total->explained_chips * tilt_plausibility(tuning, total) : 0;
    int span = tally.last_end - total->first_chip - (tally.tone_before_last - total->tone_before);
    int unexplained_before = total->first_chip - begin - total->tone_before;
    bool is_all_tone = tone_chips > 0.9 * (end - begin);
    /* Strict frames are longer, and must not win by that. */
    struct frame loose = framing_loose(format);
    double length_ratio =
        (double)frame_shortest_chips(&loose) / frame_shortest_chips(&format->frame);
    return (struct evidence){
        .merit = tuning->is_loose ? merit : merit * length_ratio,
        .first = total->first,
        .is_convincing = total->weight >= CONVINCING_FRAMES && total->chips > 0.85 * span &&
                         merit > 0.6 * total->chips,
        .begins_with_tone = unexplained_before < 2 * SHORTEST_LEADER_CHIPS,
        .is_all_tone = is_all_tone,
    };
}
