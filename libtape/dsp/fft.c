#include "libtape/dsp/fft.h"

#include "libtape/dsp/dsp.h"

void fft_init(struct fft *fft) {
    for (int i = 0; i < FFT_SIZE / 2; i++) {
        fft->cosines[i] = cosf((float)(2 * DSP_PI / FFT_SIZE) * (float)i);
        fft->sines[i] = sinf((float)(2 * DSP_PI / FFT_SIZE) * (float)i);
    }
    fft->rows[0] = 0;
    for (int i = 1; i < FFT_SIZE; i++)
        fft->rows[i] = (unsigned char)(fft->rows[i / 2] / 2 + i % 2 * (FFT_SIZE / 2));
}

static inline void butterfly(float *restrict a_re, float *restrict a_im, float *restrict b_re,
                             float *restrict b_im, float cosine, float sine) {
    for (int lane = 0; lane < FFT_LANES; lane++) {
        float difference_re = a_re[lane] - b_re[lane];
        float difference_im = a_im[lane] - b_im[lane];
        a_re[lane] += b_re[lane];
        a_im[lane] += b_im[lane];
        b_re[lane] = difference_re * cosine + difference_im * sine;
        b_im[lane] = difference_im * cosine - difference_re * sine;
    }
}

DSP_WIDE void fft_transform(const struct fft *fft, struct fft_batch *batch) {
    for (int half = FFT_SIZE / 2, stride = 1; half > 0; half /= 2, stride *= 2) {
        for (int i = 0; i < half; i++) {
            float cosine = fft->cosines[i * stride];
            float sine = fft->sines[i * stride];
            for (int a = i; a < FFT_SIZE; a += 2 * half) {
                butterfly(batch->re[a], batch->im[a], batch->re[a + half], batch->im[a + half],
                          cosine, sine);
            }
        }
    }
}
