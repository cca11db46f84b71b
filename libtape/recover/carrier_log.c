#include "libtape/recover/carrier_log.h"

#include "libtape/demod/segment.h"
#include "libtape/dsp/dsp.h"

/* A tone correlates with itself at -1 over half a cycle, and at +1 over a whole one. Half their
 * difference is its share of the power, and is about 0 for hiss and for hum. Data has the high
 * tone for only part of the time, so a carrier needs less to stay than to start. */
#define LIKENESS_TO_START 0.4F
#define LIKENESS_TO_STAY 0.15F
#define SMOOTHING 0.1F /* of each block, so that a brief dropout does not end a carrier */

#define SHORTEST_LEADER_SECONDS 0.7 /* BASIC's shorter one lasts 0.86 */

DSP_WIDE static float measure_likeness(const float *samples, int count, int half_cycle) {
    const int length = (count - 2 * half_cycle) / DSP_DOT_STEP * DSP_DOT_STEP;
    if (length <= 0)
        return 0;
    quad differences[2] = {{0}}, powers[2] = {{0}};
    for (int i = 0; i < length; i += DSP_DOT_STEP) {
        for (int part = 0; part < 2; part++) {
            const float *x = samples + i + part * QUAD;
            differences[part] +=
                quad_load(x) * (quad_load(x + 2 * half_cycle) - quad_load(x + half_cycle));
            powers[part] += quad_load(x) * quad_load(x);
        }
    }
    const float power = quad_sum(powers[0] + powers[1]);
    return dsp_clamp(quad_sum(differences[0] + differences[1]) / (2 * power + DSP_TINY), 0, 1);
}

void carrier_log_feed(struct carrier_log *log, const float *samples, size_t count) {
    const int half_cycle = (int)lround(log->rate / CHIP_RATE_NOMINAL);
    log->likeness +=
        SMOOTHING * (measure_likeness(samples, (int)count, half_cycle) - log->likeness);
    log->seconds += (double)count / log->rate;
    const bool was_present = log->is_present;
    log->is_present = log->likeness > (was_present ? LIKENESS_TO_STAY : LIKENESS_TO_START);
    if (log->is_present && !was_present)
        log->start_seconds = log->seconds;
    if (was_present && !log->is_present &&
        log->seconds - log->start_seconds >= SHORTEST_LEADER_SECONDS) {
        log->spans[log->count % LOGGED_CARRIERS].start_seconds = log->start_seconds;
        log->spans[log->count++ % LOGGED_CARRIERS].end_seconds = log->seconds;
    }
}

bool carrier_log_has_one_between(const struct carrier_log *log, double from, double until) {
    for (size_t i = 0; i < log->count && i < LOGGED_CARRIERS; i++)
        if (log->spans[i].start_seconds > from && log->spans[i].end_seconds < until)
            return true;
    return false;
}
