/* Fourier transforms of one fixed size, several at a time. */
#pragma once

enum { FFT_SIZE = 128, FFT_LANES = 16 };

struct fft {
    float cosines[FFT_SIZE / 2], sines[FFT_SIZE / 2];
    unsigned char rows[FFT_SIZE]; /* where fft_transform leaves each bin */
};

/* A column for each transform, so that one vector instruction serves many. */
struct fft_batch {
    _Alignas(32) float re[FFT_SIZE][FFT_LANES];
    float im[FFT_SIZE][FFT_LANES];
};

void fft_init(struct fft *fft);

/* In place. */
void fft_transform(const struct fft *fft, struct fft_batch *batch);

static inline void fft_add_power(const struct fft_batch *batch, int row, float *restrict power) {
    const float *re = batch->re[row], *im = batch->im[row];
    for (int lane = 0; lane < FFT_LANES; lane++)
        power[lane] += re[lane] * re[lane] + im[lane] * im[lane];
}
