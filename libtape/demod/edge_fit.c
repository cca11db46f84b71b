#include "libtape/demod/edge_fit.h"

#include "libtape/dsp/dsp.h"

static float level_between(const struct edges *edges, int start, int end) {
    float product = 0;
    float wanted = DSP_TINY;
    for (int chip = start; chip < end && chip < edges->count; chip++) {
        product += edges->heard[chip] * edges->wanted[chip];
        wanted += edges->wanted[chip] * edges->wanted[chip];
    }
    return product / wanted;
}

/* A steady tone at half the chip rate fits a frame of zeros in all but its stop bit. */
static bool is_framed(const struct edges *edges, const struct frame *frame,
                      const struct segment *segment, float level) {
    int stop = segment->end - frame->extra_shorts - frame->stop_bits * bit_chips(frame, 1);
    return level_between(edges, segment->start, segment->start + bit_chips(frame, 0)) > 0 &&
           level_between(edges, stop, segment->end) > level / 3;
}

/* The share of the power that one steady tone, of any pitch, would leave unexplained. At the wrong
 * speed a leader fits some repeated byte fairly well, but it is far steadier than that byte would
 * be. */
static float misfit_as_tone(const float *edges, int count, const struct segment *segment) {
    const int end = (segment->end < count ? segment->end : count) - 1;
    int chip = segment->start + 1;
    quad sums[3] = {{0}};
    for (; chip + QUAD <= end; chip += QUAD) {
        quad middle = quad_load(edges + chip);
        quad sides = quad_load(edges + chip - 1) + quad_load(edges + chip + 1);
        sums[0] += middle * middle;
        sums[1] += middle * sides;
        sums[2] += sides * sides;
    }
    float power = quad_sum(sums[0]) + DSP_TINY;
    float product = quad_sum(sums[1]);
    float sides_power = quad_sum(sums[2]);
    for (; chip < end; chip++) {
        float sides = edges[chip - 1] + edges[chip + 1];
        power += edges[chip] * edges[chip];
        product += edges[chip] * sides;
        sides_power += sides * sides;
    }
    float factor = product / power;
    return (sides_power - factor * product) / (2 + factor * factor) / power;
}

float edge_fit_judge(const struct edges *edges, const struct frame *frame,
                     struct segments *segments) {
    /* Scales the equaliser's error to noise in 4 kHz, which is how the other detectors state it. */
    const float noise_scale = 2.4F;
    float merit = 0;
    for (int i = 0; i < segments->count; i++) {
        struct segment *segment = &segments->items[i];
        const int start = segment->start;
        const int count = (segment->end < edges->count ? segment->end : edges->count) - start;
        float product = dsp_dot_any(edges->heard + start, edges->wanted + start, count);
        float wanted = dsp_dot_any(edges->wanted + start, edges->wanted + start, count) + DSP_TINY;
        float got = dsp_dot_any(edges->heard + start, edges->heard + start, count) + DSP_TINY;
        float heard = dsp_dot_any(edges->values + 2 * start, edges->values + 2 * start, 2 * count);
        float fit = dsp_clamp(product / wanted * (dsp_max(product, 0) / got), 0, 0.9999F);
        float chips = (float)(segment->end - segment->start);
        bool is_possible =
            !segment->is_frame || (is_framed(edges, frame, segment, product / wanted) &&
                                   misfit_as_tone(edges->heard, edges->count, segment) >
                                       misfit_as_tone(edges->wanted, edges->count, segment) / 3);
        segment->is_sound = fit > SOUND_FIT && is_possible && heard / chips > FAINTEST_SIGNAL;
        segment->fit = is_possible ? fit : 0;
        segment->signal = heard / chips * fit;
        segment->noise = heard / chips * (1 - fit) * noise_scale;
        merit += segment->is_frame ? chips * dsp_max(segment->fit - NOISE_FIT, 0) : 0;
    }
    return merit;
}

float edge_fit_misfit(const struct segments *segments) {
    float sum = 0;
    float count = DSP_TINY;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        if (segment->is_frame && segment->fit > NOISE_FIT) {
            sum += 1 - segment->fit;
            count++;
        }
    }
    return sum / count;
}
