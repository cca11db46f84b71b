#include "libtape/demod/period_detector.h"

#include "libtape/dsp/dsp.h"

/* Every bit starts with a short half-cycle. So the cycle from its first crossing and the cycle from
 * its second both have its length, and it is timed twice: by rising and by falling edges. */
enum { TIMINGS = 2 };

/* Scores of one timing, for placing frames. Errors are in chips, and variances in their squares. */
#define PLACING_VARIANCE 0.04F /* generous, as the deck's shifts are not yet learnt */
#define EXACT_SCORE 2.0F       /* falls to 0 at an error of 0.4, which is as likely from noise */
#define LOWEST_SCORE (-6.0F)   /* so that one moved crossing does not lose the frame */

#define LEAST_VARIANCE 0.01F /* a frame has too few cycles to prove less */
#define HIGHEST_LEAD 15.0F   /* of one value over the other: a click can move a crossing */

/* Noise gives a variance of 0.08 or more, as its errors are spread evenly between the lengths. */
#define SOUND_VARIANCE 0.06F

/* A cycle that is this far from its reading is nearer another length, or none: a crossing was added
 * or lost, and the bits after it may be shifted. */
#define IMPOSSIBLE_ERROR 0.6F
#define IMPOSSIBLE_ERASURE_PROBABILITY 0.2F

/* In white noise the variance of a period is 1 / (pi^2 SNR). */
#define NOISE_IN_VARIANCE 10.0F

/* A deck moves each crossing by an amount that depends on the bits around it. These are the mean
 * periods, by the direction of the edge, the timing, and the bits before, at and after it. */
enum { CONTEXTS = 8 };

struct period_model {
    float sums[2][TIMINGS][CONTEXTS], counts[2][TIMINGS][CONTEXTS];
};

struct reader {
    const struct cycle_clock *clock;
    const struct frame *frame;
    struct period_model model;
};

static float placing_score(float error) {
    return dsp_max(EXACT_SCORE - error * error / (2 * PLACING_VARIANCE), LOWEST_SCORE);
}

static void score_bits(const struct reader *reader, struct trellis *trellis) {
    for (int i = 0; i < reader->clock->count; i++) {
        float first = cycle_clock_period(reader->clock, i);
        float second = cycle_clock_period(reader->clock, i + 1);
        for (unsigned value = 0; value < 2; value++) {
            float chips = (float)bit_chips(reader->frame, value);
            trellis->bit[0][value][i] =
                placing_score(first - chips) + placing_score(second - chips);
        }
        trellis->tone[0][i] = placing_score(first - (float)bit_chips(reader->frame, 1));
    }
}

/* The context of the bit that starts at a crossing of the segment. */
static unsigned context_at(const struct reader *reader, const struct segment *segment,
                           int crossing) {
    if (!segment->is_frame)
        return CONTEXTS - 1;
    unsigned bits = segment_bits(segment, reader->frame) << 1 | 1;
    return bits >> (crossing - segment->start) / 2 & (CONTEXTS - 1);
}

static float error_at(const struct reader *reader, int crossing, int timing, unsigned context) {
    const float nominal_weight = 2; /* as many examples as the nominal length counts for */
    float nominal = (float)bit_chips(reader->frame, context >> 1 & 1);
    float expected =
        (reader->model.sums[crossing % 2][timing][context] + nominal_weight * nominal) /
        (reader->model.counts[crossing % 2][timing][context] + nominal_weight);
    return cycle_clock_period(reader->clock, crossing + timing) - expected;
}

struct errors {
    float variance, worst;
};

static struct errors measure_errors(const struct reader *reader, const struct segment *segment) {
    struct errors errors = {0};
    for (int i = segment->start; i < segment->end; i++) {
        int timing = (i - segment->start) % 2;
        unsigned context = context_at(reader, segment, i);
        float error = dsp_min(fabsf(error_at(reader, i - timing, timing, context)), 1);
        errors.variance += error * error / (float)(segment->end - segment->start);
        errors.worst = dsp_max(errors.worst, error);
    }
    return errors;
}

static void learn_periods(struct reader *reader, const struct segments *segments) {
    struct period_model model = {0};
    for (const struct segment *frame = segments->items; frame < segments->items + segments->count;
         frame++) {
        if (!frame->is_frame || measure_errors(reader, frame).variance > 2 * SOUND_VARIANCE)
            continue;
        for (int i = frame->start; i + 1 < frame->end; i += 2) {
            unsigned context = context_at(reader, frame, i);
            for (int timing = 0; timing < TIMINGS; timing++) {
                model.sums[i % 2][timing][context] += cycle_clock_period(reader->clock, i + timing);
                model.counts[i % 2][timing][context]++;
            }
        }
    }
    reader->model = model;
}

static struct errors judge(const struct reader *reader, struct segment *segment) {
    struct errors errors = measure_errors(reader, segment);
    for (int i = segment->start; i < segment->end && i < reader->clock->count; i++)
        segment->signal += reader->clock->peaks[i] * reader->clock->peaks[i];
    segment->signal /= (float)(segment->end - segment->start);
    segment->noise = segment->signal * NOISE_IN_VARIANCE * errors.variance;
    segment->fit = dsp_max(1 - errors.variance / (4 * SOUND_VARIANCE), 0);
    segment->is_sound = errors.variance < SOUND_VARIANCE && segment->signal > FAINTEST_SIGNAL;
    return errors;
}

/* The two timings share a half-cycle, and so count as one measurement. */
static void read_frame(const struct reader *reader, struct trellis *trellis, struct segment *frame,
                       float variance) {
    enum { OWN_BIT = 2 };
    for (int i = frame->start; i + 1 < frame->end; i += 2) {
        unsigned context = context_at(reader, frame, i);
        float lead = 0;
        for (int timing = 0; timing < TIMINGS; timing++) {
            float as_zero = error_at(reader, i, timing, context & ~(unsigned)OWN_BIT);
            float as_one = error_at(reader, i, timing, context | OWN_BIT);
            lead += dsp_clamp((as_zero * as_zero - as_one * as_one) / (2 * variance), -HIGHEST_LEAD,
                              HIGHEST_LEAD);
        }
        trellis->bit[0][0][i] = 0;
        trellis->bit[0][1][i] = lead / TIMINGS;
    }
    trellis_read_frame(trellis, frame);
    if (measure_errors(reader, frame).worst > IMPOSSIBLE_ERROR) {
        frame->byte = soft_byte_weaken(&frame->byte, IMPOSSIBLE_ERASURE_PROBABILITY);
        frame->is_clear = false;
    }
}

/* Short half-cycles stand for the high tone, and long ones for the low. */
static float measure_tilt(const struct reader *reader, const struct segments *segments) {
    float peaks[2] = {DSP_TINY, DSP_TINY};
    for (int i = 0; i < segments->count; i++) {
        const struct segment *frame = &segments->items[i];
        if (frame->is_frame && frame->is_sound && frame->end < reader->clock->count) {
            peaks[0] += fabsf(reader->clock->peaks[frame->start + 1]);
            peaks[1] += fabsf(reader->clock->peaks[frame->end - 2]);
        }
    }
    return peaks[1] / peaks[0];
}

/* Renumbers the segments from crossings to chips. */
static void place_segments(const struct reader *reader, float first, struct segments *segments) {
    const struct cycle_clock *clock = reader->clock;
    int last = clock->count - 1;
    while (segments->count > 0 && segments->items[segments->count - 1].end > last)
        segments->count--;
    int chip = segments->first_chip = 0;
    float position = first;
    for (int i = 0; i < segments->count; i++) {
        struct segment *segment = &segments->items[i];
        int chips = segment->is_frame ? frame_chips(reader->frame, segment->payload)
                                      : segment->end - segment->start;
        segment->from = clock->crossings[segment->start];
        segment->to = clock->crossings[segment->end];
        segment->polarity = clock->peaks[segment->start] > 0 ? 0 : 1;
        chip += (int)lrintf((segment->from - position) / clock->chip_samples[segment->start]);
        segment->start = chip;
        segment->end = chip += chips;
        position = segment->to;
    }
    segments->end_chip =
        chip + (int)((clock->crossings[last] - position) / clock->chip_samples[last]);
}

float period_detector_read(struct cycle_clock *clock, struct trellis *trellis,
                           const struct reading_task *task, float first,
                           struct segments *segments) {
    enum { NOISE_RADIUS_SEGMENTS = 4 }; /* a hundred cycles or so */
    struct reader reader = {clock, task->frame};
    struct frame by_crossings = *task->frame;
    by_crossings.bits[0] = by_crossings.bits[1];
    struct reading_task own = *task;
    own.frame = &by_crossings;
    own.is_phaseless = true;
    own.first_chip = 0;
    while (own.first_chip + 1 < clock->count &&
           clock->crossings[own.first_chip] + clock->crossings[own.first_chip + 1] < 2 * first)
        own.first_chip++;
    score_bits(&reader, trellis);
    trellis_run(trellis, &own, clock->count, segments);
    learn_periods(&reader, segments);

    float *variances = clock->work[0];
    float *nearby = clock->work[1];
    for (int i = 0; i < segments->count; i++)
        variances[i] = judge(&reader, &segments->items[i]).variance;
    dsp_smooth(variances, nearby, segments->count, NOISE_RADIUS_SEGMENTS);
    for (int i = 0; i < segments->count; i++) {
        if (segments->items[i].is_frame) {
            read_frame(&reader, trellis, &segments->items[i],
                       dsp_max(dsp_max(variances[i], nearby[i]), LEAST_VARIANCE));
        }
    }
    float tilt = measure_tilt(&reader, segments);
    place_segments(&reader, first, segments);
    return tilt;
}
