#include "libtape/dsp/one_pole.h"

#include "libtape/dsp/dsp.h"

#include <stdbool.h>

_Static_assert(sizeof(octet) == ONE_POLE_STEP * sizeof(float), "a step is one vector");

struct one_pole one_pole_at(double hz, double rate) {
    const double decay = exp(-2 * DSP_PI * hz / rate);
    struct one_pole filter = {0};
    double kept = 1;
    for (int i = 0; i < ONE_POLE_STEP; i++) {
        filter.responses[ONE_POLE_STEP + i] = (float)((1 - decay) * kept);
        kept *= decay;
        filter.decays[i] = (float)kept;
    }
    return filter;
}

/* Only the last term waits for the step before. The offset keeps silence from decaying into
 * denormal numbers, which are slow. Returns the state. */
static inline float step(const struct one_pole *filter, float state, bool is_high, float *samples,
                         int count) {
    octet low, part;
    memcpy(&part, filter->responses + ONE_POLE_STEP, sizeof part);
    low = part * samples[0] + DSP_TINY;
    for (int from = 1; from < count; from++) {
        memcpy(&part, filter->responses + ONE_POLE_STEP - from, sizeof part);
        low += part * samples[from];
    }
    /* The same sum as the vector's last, which would take twice as long to come round. */
    const float next = low[count - 1] + filter->decays[count - 1] * state;
    memcpy(&part, filter->decays, sizeof part);
    low += part * state;
    memcpy(&part, samples, (size_t)count * sizeof *samples);
    part = is_high ? part - low : low;
    memcpy(samples, &part, (size_t)count * sizeof *samples);
    return next;
}

static inline void run(struct one_pole *filter, bool is_high, float *samples, int count) {
    const struct one_pole fixed = *filter;
    float state = filter->state;
    for (; count >= ONE_POLE_STEP; samples += ONE_POLE_STEP, count -= ONE_POLE_STEP)
        state = step(&fixed, state, is_high, samples, ONE_POLE_STEP);
    filter->state = count > 0 ? step(&fixed, state, is_high, samples, count) : state;
}

DSP_WIDE void one_pole_low_pass(struct one_pole *filter, float *samples, int count) {
    run(filter, false, samples, count);
}

DSP_WIDE void one_pole_high_pass(struct one_pole *filter, float *samples, int count) {
    run(filter, true, samples, count);
}
