#include "libtape/dsp/fft.h"

void fft_init(struct fft *fft) {
    for (int i = 0; i < FFT_SIZE / 2; i++) {
        fft->cosines[i] = cosf((float)(2 * DSP_PI / FFT_SIZE) * (float)i);
        fft->sines[i] = sinf((float)(2 * DSP_PI / FFT_SIZE) * (float)i);
    }
    fft->reversed[0] = 0;
    for (int i = 1; i < FFT_SIZE; i++)
        fft->reversed[i] = (unsigned char)(fft->reversed[i / 2] / 2 + i % 2 * (FFT_SIZE / 2));
}

void fft_add_power(const struct fft *fft, quad re[FFT_SIZE], quad im[FFT_SIZE],
                   quad power[FFT_SIZE]) {
    for (int half = FFT_SIZE / 2; half > 0; half /= 2) {
        for (int i = 0; i < half; i++) {
            float cosine = fft->cosines[i * (FFT_SIZE / 2 / half)];
            float sine = fft->sines[i * (FFT_SIZE / 2 / half)];
            for (int a = i; a < FFT_SIZE; a += 2 * half) {
                quad difference_re = re[a] - re[a + half];
                quad difference_im = im[a] - im[a + half];
                re[a] += re[a + half];
                im[a] += im[a + half];
                re[a + half] = difference_re * cosine + difference_im * sine;
                im[a + half] = difference_im * cosine - difference_re * sine;
            }
        }
    }
    for (int i = 0; i < FFT_SIZE; i++)
        power[fft->reversed[i]] += re[i] * re[i] + im[i] * im[i];
}
