#include "libtape/recover/layout.h"

#include "libtape/demod/segment.h"

#include <math.h>
#include <stdlib.h>

static int by_value(const void *a, const void *b) {
    float first = *(const float *)a;
    float second = *(const float *)b;
    return (first > second) - (first < second);
}

void layout_sort(float *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}

static float median(float *values, size_t count) {
    layout_sort(values, count);
    return values[count / 2];
}

float layout_shortest_idle(const struct frame *frame) {
    return 0.8F * (float)bit_chips(frame, 1);
}

struct cadence layout_measure_cadence(const struct layout *layout, float *scratch) {
    const struct frame *frame = &layout->format->frame;
    const struct timed_frame *frames = layout->frames;
    size_t gaps = layout->count - 1;
    float shortest = frames[0].chips;
    for (size_t i = 0; i < gaps; i++) {
        scratch[i] = frames[i + 1].gap_chips;
        shortest = fminf(shortest, frames[i + 1].chips);
    }
    struct cadence cadence = {
        .usual_gap = gaps > 0 ? median(scratch, gaps) : 0,
        /* Without phase, a long bit reads alike from a quarter of its length either way. */
        .tolerance = frame_has_long_bits(frame) ? (float)bit_chips(frame, 1) / 4 + 0.5F : 0.75F,
        .spread = (float)frame_zero_excess(frame) * (float)frame_payload_bits(frame) / 2,
    };
    size_t usual = 0;
    size_t flips = 0;
    size_t idles = 0;
    for (size_t i = 1; i <= gaps; i++) {
        bool is_usual = fabsf(frames[i].gap_chips - cadence.usual_gap) < cadence.tolerance;
        usual += is_usual ? 1 : 0;
        idles += frames[i].tone_chips > cadence.usual_gap + layout_shortest_idle(frame) ? 1 : 0;
        flips += is_usual && frames[i].polarity == POLARITY_FLIPPED ? 1 : 0;
    }
    /* Random gaps of up to a few bits put under half within the tolerance; the worst wear that
     * leaves a file worth having spoils under a third. */
    cadence.is_regular = 3 * usual >= 2 * gaps;
    /* A recorder's fault leaves one such gap, or two if the frames then fall back into step. BASIC
     * works out its lines as it writes them, and may idle anywhere. */
    cadence.is_tireless = layout->format->layout.line_end == 0 && cadence.is_regular &&
                          gaps >= SHORTEST_FRAGMENT && idles <= 2 + gaps / 200;
    cadence.flips_polarity = cadence.is_regular && 10 * flips > 9 * usual;
    cadence.period = cadence.usual_gap + cadence.spread +
                     (cadence.spread > 0 ? (float)frame_shortest_chips(frame) : shortest);
    return cadence;
}

float timed_frame_snr(const struct timed_frame *frame) {
    return frame->signal / (frame->noise + FAINTEST_SIGNAL);
}

float layout_usual_noise(const struct layout *layout, size_t i) {
    float values[2 * NEIGHBOURS + 1];
    size_t count = 0;
    for (size_t j = i > NEIGHBOURS ? i - NEIGHBOURS : 0; j <= i + NEIGHBOURS && j < layout->count;
         j++)
        values[count++] = layout->frames[j].noise;
    return median(values, count);
}

bool layout_is_below_neighbours(const struct layout *layout, size_t i, float ratio) {
    float least = ratio * timed_frame_snr(&layout->frames[i]);
    int lead = 0;
    for (size_t j = i > NEIGHBOURS ? i - NEIGHBOURS : 0; j <= i + NEIGHBOURS && j < layout->count;
         j++)
        lead += timed_frame_snr(&layout->frames[j]) > least ? 1 : -1;
    return lead >= 0;
}

bool layout_has_usual_gap(const struct layout *layout, size_t i) {
    return i > 0 && i < layout->count && layout->cadence.is_regular &&
           fabsf(layout->frames[i].gap_chips - layout->cadence.usual_gap) <
               layout->cadence.tolerance;
}

bool layout_is_noisier(const struct layout *layout, size_t i, float ratio) {
    return layout_is_below_neighbours(layout, i, ratio) &&
           layout->frames[i].noise > ratio * layout_usual_noise(layout, i);
}

bool layout_is_disturbed(const struct layout *layout, size_t i) {
    return !layout->frames[i].is_sound || (timed_frame_snr(&layout->frames[i]) < CLEAN_SNR &&
                                           layout_is_below_neighbours(layout, i, DISTURBED_RATIO));
}

void layout_suspect(struct layout *layout, size_t i, float erasure) {
    layout->doubts[i].erasure = fmaxf(layout->doubts[i].erasure, erasure);
}

float timed_frame_unheard_chips(const struct timed_frame *frame) {
    return frame->gap_chips - frame->tone_chips;
}

bool layout_is_all_tone(const struct layout *layout, size_t i) {
    return timed_frame_unheard_chips(&layout->frames[i]) <
           frame_least_start_chips(&layout->format->frame);
}
