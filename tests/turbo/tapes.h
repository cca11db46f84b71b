/* Programs, their turbo tapes as sound, and wear to put them through. */
#pragma once

#include "libtape/formats/turbo/turbo.h"
#include "tests/support/support.h"

/* The caller frees a program with free(). */
struct program *program_of_noise(uint16_t start, size_t size, uint64_t seed);
void add_noise(struct program *program, uint16_t start, size_t size, uint64_t seed);

/* Bytes that pack well: short strings from a small vocabulary, runs, and some noise. */
void add_text(struct program *program, uint16_t start, size_t size, uint64_t seed);

/* One channel. */
struct sound {
    float *samples;
    size_t count;
    double rate;
};

/* With a short leader, and `via` NULL for xbug-fast, which makes the shortest tape. */
struct pulses turbo_pulses(const struct program *program, const struct format *via);
struct sound sound_of_pulses(const struct pulses *pulses, uint32_t rate);
struct sound turbo_sound(const struct program *program, uint32_t rate);

/* When the pause starts and ends on a tape from turbo_sound, to within 20 ms. */
#define PAUSE_START 2.9
#define PAUSE_END (PAUSE_START + TURBO_PAUSE_SECONDS)

void sound_scale(struct sound *sound, double from_seconds, double seconds, double gain);
void sound_low_pass(struct sound *sound, double hz);
void sound_high_pass(struct sound *sound, double hz);
void sound_wow(struct sound *sound, double depth, double hz);
void sound_add_hum(struct sound *sound, double level);

/* Leaves only the sign of the nearest sample, 20,000 times a second, which is all that MAME
 * sees. */
void sound_coarsen(struct sound *sound);

/* `snr_db` is the signal over the noise in 4 kHz. */
void sound_add_hiss(struct sound *sound, double snr_db, uint64_t seed);

/* Frees `more`. */
void sound_append(struct sound *sound, struct sound more);
