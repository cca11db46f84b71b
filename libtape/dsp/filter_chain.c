#include "libtape/dsp/filter_chain.h"

#include "libtape/dsp/dsp.h"

_Static_assert(CHAIN_MOST_TAPS % DSP_DOT_STEP == 0, "taps are taken in whole steps");

void filter_chain_start(struct filter_chain *chain, double rate, double lowest_hz,
                        double highest_hz, float bias) {
    const struct one_pole high_pass = one_pole_at(lowest_hz, rate);
    *chain = (struct filter_chain){{high_pass, high_pass}, one_pole_at(highest_hz, rate)};
    chain->high_passes[0].state = bias;
}

void filter_chain_pass_band(struct filter_chain *chain, float *samples, int count) {
    one_pole_high_pass(&chain->high_passes[0], samples, count);
    one_pole_high_pass(&chain->high_passes[1], samples, count);
    one_pole_low_pass(&chain->low_pass, samples, count);
}

void filter_chain_run(struct filter_chain *chain, const float *samples, int count, float *out) {
    const size_t kept = (size_t)chain->tap_count - 1;
    float band[CHAIN_MOST_TAPS + CHAIN_MOST_SAMPLES + DSP_DOT_STEP];
    memcpy(band, chain->recent, kept * sizeof *band);
    memcpy(band + kept, samples, (size_t)count * sizeof *band);
    memset(band + kept + count, 0, DSP_DOT_STEP * sizeof *band);
    filter_chain_pass_band(chain, band + kept, count);
    const int steps = (chain->tap_count + DSP_DOT_STEP - 1) / DSP_DOT_STEP;
    dsp_filter(band, 1, chain->taps, steps * DSP_DOT_STEP, out, count);
    memcpy(chain->recent, band + count, kept * sizeof *band);
}
