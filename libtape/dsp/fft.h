/* Power spectra of one fixed size, four at a time. */
#pragma once

#include "libtape/dsp/dsp.h"

enum { FFT_SIZE = 128 };

struct fft {
    float cosines[FFT_SIZE / 2], sines[FFT_SIZE / 2];
    unsigned char reversed[FFT_SIZE];
};

void fft_init(struct fft *fft);

/* Adds to `power`, and overwrites `re` and `im`. */
void fft_add_power(const struct fft *fft, quad re[FFT_SIZE], quad im[FFT_SIZE],
                   quad power[FFT_SIZE]);
