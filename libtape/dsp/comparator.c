#include "libtape/dsp/comparator.h"

#include "libtape/dsp/dsp.h"

#include <stdint.h>

/* Samples become the bits of a word, the first lowest. A branch for each would be mispredicted at
 * every edge. */
enum { WORD = 32 };

#define FOUR_BITS(first) 1U << (first), 2U << (first), 4U << (first), 8U << (first)

struct comparisons {
    uint32_t above, below, positive;
};

static inline struct comparisons compare(const float *samples, int count, float threshold) {
    static const uint32_t bits[WORD] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),  FOUR_BITS(12),
                                        FOUR_BITS(16), FOUR_BITS(20), FOUR_BITS(24), FOUR_BITS(28)};
    struct comparisons found = {0};
    for (int i = 0; i < count; i++) {
        found.above |= bits[i] & -(uint32_t)(samples[i] > threshold);
        found.below |= bits[i] & -(uint32_t)(samples[i] < -threshold);
        found.positive |= bits[i] & -(uint32_t)(samples[i] > 0);
    }
    return found;
}

/* The output after each sample. Between the thresholds it holds: an addition carries a 1 through
 * each such run of samples that follows a high one. */
static inline uint32_t output_of(struct comparisons found, bool was_high) {
    const uint32_t holding = ~(found.above | found.below);
    const uint32_t starts = (found.above << 1 | was_high) & holding;
    return found.above | (((holding + starts) ^ holding) & holding);
}

/* The time of the last of `crossings`, a word of samples that starts at `first`. */
static inline float time_last(const struct comparator *comparator, const float *samples, int first,
                              uint32_t crossings) {
    if (crossings == 0)
        return comparator->crossing;
    const int at = first + WORD - 1 - __builtin_clz(crossings);
    const float before = at > 0 ? samples[at - 1] : comparator->previous;
    return (float)at - samples[at] / (samples[at] - before);
}

DSP_WIDE int comparator_feed(struct comparator *comparator, const float *samples, int count,
                             float *edges) {
    struct comparator state = *comparator;
    int edge_count = 0;
    for (int first = 0; first < count; first += WORD) {
        const int size = count - first < WORD ? count - first : WORD;
        const struct comparisons found = compare(samples + first, size, state.threshold);
        const uint32_t real = UINT32_MAX >> (WORD - size);
        const bool was_positive = (first > 0 ? samples[first - 1] : state.previous) > 0;
        const uint32_t crossings = (found.positive ^ (found.positive << 1 | was_positive)) & real;
        const uint32_t output = output_of(found, state.is_high);
        for (uint32_t left = output ^ (output << 1 | state.is_high); left != 0; left &= left - 1)
            edges[edge_count++] =
                time_last(&state, samples, first, crossings & (left ^ (left - 1)));
        state.crossing = time_last(&state, samples, first, crossings);
        state.is_high = output >> (WORD - 1);
    }
    state.previous = count > 0 ? samples[count - 1] : state.previous;
    state.crossing -= (float)count;
    *comparator = state;
    return edge_count;
}
