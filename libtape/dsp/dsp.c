#include "libtape/dsp/dsp.h"

void dsp_smooth(const float *in, float *out, int count, int radius) {
    /* The running sum is a double, so that a loud stretch leaves no residue in a quiet one. */
    double sum = 0;
    int width = 0;
    for (; width < radius && width < count; width++)
        sum += in[width];
    const double whole_share = 1.0 / (2 * radius + 1);
    for (int i = 0; i < count; i++) {
        if (i > radius && i + radius < count) {
            sum += (double)in[i + radius] - in[i - radius - 1];
            out[i] = (float)(sum * whole_share);
            continue;
        }
        if (i + radius < count) {
            sum += in[i + radius];
            width++;
        } else if (i > radius) {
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
