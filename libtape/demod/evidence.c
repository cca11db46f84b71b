#include "libtape/demod/evidence.h"

#include <math.h>

enum { SHORTEST_LEADER_CHIPS = 200, LONG_RUN_FRAMES = 16, CONVINCING_FRAMES = 20 };

/* Well below what each kind of bit has at its noise limit. */
#define LEAST_FIT_OF_LONG_BITS 0.14
#define LEAST_FIT_OF_SHORT_BITS 0.84

#define STEEPEST_TILT_WITHOUT_LEADER 8.0F /* 18 dB */

/* Sound frames with nothing but sound tone between them. */
struct run {
    int first_chip;
    int frames;
    int tone_before; /* in the whole reading */
    bool follows_leader;
    double weight, chips, explained_chips;
};

/* Formats with the same tones differ in how soon one frame follows another. */
static double link_weight(const struct format *format, int gap) {
    if (format_is_stream(format) || gap <= (frame_has_long_bits(&format->frame) ? 4 : 1))
        return 1;
    return gap <= 5 * bit_chips(&format->frame, 1) / 2 ? 0.5 : 0;
}

/* At the wrong speed one tone is heard and the other imagined, which shows as a wild tilt. */
static double tilt_plausibility(double tilt) {
    return 1 / (1 + pow(log(tilt) / 1.8, 6));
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
    double fewest = frame_has_long_bits(&format->frame) ? 3 : 8;
    bool is_long = run->frames >= LONG_RUN_FRAMES && run->weight >= fewest &&
                   fabsf(logf(tally->tuning->tilt)) < logf(STEEPEST_TILT_WITHOUT_LEADER);
    bool is_begun =
        (run->follows_leader && run->weight >= (format_is_stream(format) ? 1 : fewest)) ||
        (tally->is_expected && run->weight >= fewest);
    bool fits = run->explained_chips * tilt_plausibility(tally->tuning->tilt) >
                    LEAST_FIT_OF_LONG_BITS * run->chips &&
                (frame_has_long_bits(&format->frame) ||
                 run->explained_chips > LEAST_FIT_OF_SHORT_BITS * run->chips);
    if (fits && (is_long || is_begun || tally->total.frames > 0)) {
        struct run *total = &tally->total;
        if (total->frames == 0)
            *total = (struct run){.first_chip = run->first_chip, .tone_before = run->tone_before};
        total->frames += run->frames;
        total->weight += run->weight;
        total->chips += run->chips;
        total->explained_chips += run->explained_chips;
    }
    tally->run = (struct run){0};
}

struct evidence evidence_weigh(const struct segments *segments, const struct tuning *tuning,
                               int begin, int end, bool is_expected) {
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
        double weight = link_weight(format, segment->start - tally.last_end);
        if (run->frames++ == 0) {
            run->first_chip = segment->start;
            run->tone_before = tone_chips;
            run->follows_leader =
                !is_broken && tone_chips - tally.tone_before_last >= SHORTEST_LEADER_CHIPS;
            weight = format_is_stream(format) ? 1 : 0;
        }
        run->weight += weight;
        run->chips += weight * chips;
        run->explained_chips += weight * chips * segment->fit;
        tally.last_end = segment->end;
        tally.tone_before_last = tone_chips;
    }
    end_run(&tally);
    const struct run *total = &tally.total;
    double merit = total->frames > 0 ? total->explained_chips * tilt_plausibility(tuning->tilt) : 0;
    int span = tally.last_end - total->first_chip - (tally.tone_before_last - total->tone_before);
    return (struct evidence){
        .merit = merit,
        .first_chip = total->first_chip,
        .is_convincing = total->weight >= CONVINCING_FRAMES && total->chips > 0.85 * span &&
                         merit > 0.6 * total->chips,
        .begins_with_tone =
            total->first_chip - begin -
            total->tone_before<2 * SHORTEST_LEADER_CHIPS, .is_all_tone = tone_chips> 0.9 *
                (end - begin),
    };
}
