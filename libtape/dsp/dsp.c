#include "libtape/dsp/dsp.h"

static inline void filter(const float *in, int stride, const float *restrict taps, int tap_count,
                          float *restrict out, int count) {
    int i = 0;
    for (; i + QUAD <= count; i += QUAD, in += QUAD * stride) {
        quad_store(out + i, quad_sums(dsp_dot_parts(in, taps, tap_count),
                                      dsp_dot_parts(in + stride, taps, tap_count),
                                      dsp_dot_parts(in + 2 * stride, taps, tap_count),
                                      dsp_dot_parts(in + 3 * stride, taps, tap_count)));
    }
    for (; i < count; i++, in += stride)
        out[i] = dsp_dot(in, taps, tap_count);
}

/* A length that the compiler knows keeps the taps in registers. */
DSP_WIDE void dsp_filter(const float *in, int stride, const float *taps, int tap_count, float *out,
                         int count) {
    if (tap_count == 16)
        filter(in, stride, taps, 16, out, count);
    else if (tap_count == 32)
        filter(in, stride, taps, 32, out, count);
    else if (tap_count == 48)
        filter(in, stride, taps, 48, out, count);
    else
        filter(in, stride, taps, tap_count, out, count);
}

/* Where the whole span lies within the input. The sums are taken four apart, since each must wait
 * for the one before. Returns the last. */
static inline double slide(const float *in, float *restrict out, int count, int radius,
                           double sum) {
    typedef double doubles __attribute__((vector_size(QUAD * sizeof(double))));
    const double share = 1.0 / (2 * radius + 1);
    for (int i = 0; i < count; i += QUAD) {
        const float *entering = in + i + radius, *leaving = in + i - radius - 1;
        doubles sums = (doubles){entering[0], entering[1], entering[2], entering[3]} -
                       (doubles){leaving[0], leaving[1], leaving[2], leaving[3]};
        sums += (doubles){0, sums[0], 0, sums[2]};
        sums += (doubles){0, 0, sums[1], sums[1]};
        quad_store(out + i, __builtin_convertvector((sums + sum) * share, quad));
        sum += sums[QUAD - 1];
    }
    return sum;
}

DSP_WIDE void dsp_smooth(const float *in, float *out, int count, int radius) {
    /* The running sum is a double, so that a loud stretch leaves no residue in a quiet one. */
    double sum = 0;
    int width = 0;
    for (; width < radius && width < count; width++)
        sum += in[width];
    for (int i = 0; i < count; i++) {
        if (i == radius + 1 && i + radius + QUAD < count) {
            int inner = (count - radius - i - 1) / QUAD * QUAD;
            sum = slide(in + i, out + i, inner, radius, sum);
            i += inner;
        }
        if (i + radius < count) {
            sum += in[i + radius];
            width++;
        }
        if (i > radius) {
            sum -= in[i - radius - 1];
            width--;
        }
        out[i] = (float)(sum / width);
    }
}

void dsp_smooth_twice(const float *in, float *spare, float *out, int count, int radius) {
    dsp_smooth(in, spare, count, radius);
    dsp_smooth(spare, out, count, radius);
}

float dsp_hann(double position) {
    return fabs(position) < 1 ? (float)(0.5 + 0.5 * cos(DSP_PI * position)) : 0;
}

void dsp_low_pass(float *taps, int count, double centre, double cutoff) {
    float sum = 0;
    for (int i = 0; i < count; i++) {
        double angle = 2 * DSP_PI * cutoff * (i - centre);
        taps[i] = (float)(fabs(angle) < 1e-9 ? 1 : sin(angle) / angle) *
                  dsp_hann((i - centre) / (count / 2.0 + 0.5));
        sum += taps[i];
    }
    for (int i = 0; i < count; i++)
        taps[i] /= sum;
}
