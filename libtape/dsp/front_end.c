#include "libtape/dsp/front_end.h"

#include "libtape/dsp/dsp.h"

/* A block is judged in slices of about a millisecond, so that each holds a crest of the signal. */
enum { SLICES = 12 };
#define SLICE_SECONDS 0.001

/* Higher lets more clicks through. Lower clips the low tone of a dull tape, whose crests stand over
 * those of the high tone. */
#define CLICK_OVER_USUAL_CREST 2.2F

/* Cycles a sample of the output: just under its Nyquist frequency. */
#define CUTOFF 0.46

static int decimation_factor(double rate, double highest_rate) {
    return rate < highest_rate ? 1 : (int)(rate / (highest_rate / 2));
}

int front_end_block_size(double rate, double highest_rate) {
    int step = QUAD * decimation_factor(rate, highest_rate);
    return SLICES * (int)(rate * SLICE_SECONDS / step) * step;
}

void front_end_init(struct front_end *front_end, double rate, double highest_rate) {
    int factor = decimation_factor(rate, highest_rate);
    *front_end = (struct front_end){
        .rate_out = rate / factor,
        .factor = factor,
        .block_size = front_end_block_size(rate, highest_rate),
        .tap_count = factor == 1 ? 0 : FRONT_END_SETTLING * factor,
    };
    if (factor > 1) {
        double centre = (front_end->tap_count - 1) / 2.0;
        dsp_low_pass(front_end->taps, front_end->tap_count, centre, CUTOFF / factor);
        front_end->delay_seconds = (front_end->tap_count - centre) / rate;
    }
}

struct extent {
    float lowest, highest;
};

static struct extent extent_of(const float *samples, int count) {
    quad highest = quad_load(samples);
    quad negated_lowest = -highest;
    for (int i = QUAD; i < count; i += QUAD) {
        highest = quad_max(highest, quad_load(samples + i));
        negated_lowest = quad_max(negated_lowest, -quad_load(samples + i));
    }
    return (struct extent){-quad_highest(negated_lowest), quad_highest(highest)};
}

/* Clipping holds a signal flat at its extreme. `sign` makes that extreme the highest. The margins
 * allow for the rounding of a file that was scaled after it was clipped. */
static void count_flat(const float *samples, int count, float sign, float crest, float *record,
                       uint64_t *flat) {
    if (crest > *record) {
        *flat = crest > *record * 1.01F ? 0 : *flat;
        *record = crest;
    }
    if (crest < *record * 0.999F || crest <= 0)
        return;
    for (int i = 1; i < count; i++)
        *flat += samples[i] == sign * crest && samples[i - 1] == samples[i] ? 1 : 0;
}

/* Leaves the values sorted. */
static float median_of_slices(float values[SLICES]) {
    for (int i = 1; i < SLICES; i++) {
        for (int j = i; j > 0; j--) {
            float lower = dsp_min(values[j - 1], values[j]);
            values[j] = dsp_max(values[j - 1], values[j]);
            values[j - 1] = lower;
        }
    }
    return values[SLICES / 2];
}

/* A click that stands out on one side widens its slice by at least this much. */
static bool is_even(const struct extent extents[SLICES]) {
    float narrowest = INFINITY;
    float widest = 0;
    for (int i = 0; i < SLICES; i++) {
        narrowest = dsp_min(narrowest, extents[i].highest - extents[i].lowest);
        widest = dsp_max(widest, extents[i].highest - extents[i].lowest);
    }
    return widest <= (1 + CLICK_OVER_USUAL_CREST) / 2 * narrowest;
}

/* Where treble is lost, a lone cycle of the low tone stands out as a click does; but it is
 * smooth. In a sixteenth of a millisecond or so it moves by little over half its crest. */
static bool is_sharp(const float *samples, int first, int slice, float crest) {
    int lag = slice / 16 + 1;
    float steepest = 0;
    for (int i = first > lag ? first : lag; i < first + slice; i++)
        steepest = dsp_max(steepest, fabsf(samples[i] - samples[i - lag]));
    return steepest > 0.85F * crest;
}

/* Samples count only so far beyond the usual, or a huge click would drag the mean with it. */
static void find_means(const float *samples, int slice, const struct extent extents[SLICES],
                       float *means) {
    float lows[SLICES];
    float highs[SLICES];
    for (int i = 0; i < SLICES; i++) {
        lows[i] = extents[i].lowest;
        highs[i] = extents[i].highest;
    }
    float low = median_of_slices(lows);
    float high = median_of_slices(highs);
    float reach = 2 * (high - low) + highs[SLICES - 3] - lows[2];
    float bounded[FRONT_END_MOST_BLOCK];
    for (int i = 0; i < SLICES * slice; i++)
        bounded[i] = dsp_clamp(samples[i], low - reach, high + reach);
    dsp_smooth(bounded, means, SLICES * slice, slice / 2);
}

/* Crests are measured from the local mean, so that hum neither hides a click nor passes for one. */
static void remove_clicks(float *samples, int slice, const struct extent extents[SLICES]) {
    float means[FRONT_END_MOST_BLOCK];
    find_means(samples, slice, extents, means);
    float crests[SLICES] = {0};
    for (int i = 0; i < SLICES; i++)
        for (int j = i * slice; j < (i + 1) * slice; j++)
            crests[i] = dsp_max(crests[i], fabsf(samples[j] - means[j]));
    float sorted[SLICES];
    memcpy(sorted, crests, sizeof sorted);
    float limit = CLICK_OVER_USUAL_CREST * median_of_slices(sorted);
    for (int i = 0; i < SLICES; i++) {
        /* A rise that lasts is a signal beginning or ending. */
        float two_away =
            dsp_max(crests[i >= 2 ? i - 2 : i + 3], crests[i + 2 < SLICES ? i + 2 : i - 3]);
        if (crests[i] <= limit || crests[i] <= 1.5F * two_away ||
            !is_sharp(samples, i * slice, slice, crests[i]))
            continue;
        for (int j = i * slice; j < (i + 1) * slice; j++)
            samples[j] = fabsf(samples[j] - means[j]) > limit ? means[j] : samples[j];
    }
}

DSP_WIDE int front_end_process(struct front_end *front_end, const float *block, float *out) {
    int size = front_end->block_size;
    int slice = size / SLICES;
    int tap_count = front_end->tap_count;
    float *samples = front_end->factor == 1 ? out : front_end->work + tap_count;
    memcpy(samples, block, (size_t)size * sizeof *block);

    struct extent extents[SLICES];
    for (int i = 0; i < SLICES; i++) {
        const float *part = samples + i * slice;
        extents[i] = extent_of(part, slice);
        count_flat(part, slice, 1, extents[i].highest, &front_end->highest, &front_end->at_highest);
        count_flat(part, slice, -1, -extents[i].lowest, &front_end->lowest, &front_end->at_lowest);
    }
    front_end->sample_count += (uint64_t)size;
    if (!is_even(extents))
        remove_clicks(samples, slice, extents);

    int count = size / front_end->factor;
    if (front_end->factor > 1) {
        dsp_filter(front_end->work, front_end->factor, front_end->taps, tap_count, out, count);
        memmove(front_end->work, front_end->work + size, (size_t)tap_count * sizeof *out);
    }
    return count;
}

struct channel_levels front_end_levels(const struct front_end *front_end) {
    float flat = (float)(front_end->at_highest + front_end->at_lowest);
    return (struct channel_levels){
        .peak = dsp_max(front_end->highest, front_end->lowest),
        .clipped_share = flat / dsp_max((float)front_end->sample_count, 1),
    };
}
