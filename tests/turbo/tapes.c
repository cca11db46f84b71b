#include "tests/turbo/tapes.h"

#include "libtape/audio/synth.h"
#include "libtape/formats/microtan/microtan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TURN (2 * M_PI)

void add_noise(struct program *program, uint16_t start, size_t size, uint64_t seed) {
    struct support_random random = {seed};
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = (uint8_t)support_random_below(&random, 256);
        assert_true(program_put(program, (uint32_t)(start + i), &byte, 1));
    }
}

struct program *program_of_noise(uint16_t start, size_t size, uint64_t seed) {
    struct program *program = calloc(1, sizeof *program);
    assert_non_null(program);
    add_noise(program, start, size, seed);
    return program;
}

void add_text(struct program *program, uint16_t start, size_t size, uint64_t seed) {
    struct support_random random = {seed};
    add_noise(program, start, size, seed);
    uint8_t *data = program->memory + start;
    for (size_t at = 1; at < size; at += support_random_below(&random, 4)) {
        size_t distance = 1 + support_random_below(&random, (uint32_t)at);
        size_t longest = support_random_below(&random, 50) == 0 ? 400 : 12;
        for (size_t n = support_random_below(&random, (uint32_t)longest); n > 0 && at < size; n--) {
            data[at] = data[at - distance];
            at++;
        }
    }
}

struct pulses turbo_pulses(const struct program *program, const struct format *via) {
    struct turbo_options options = {.via = via != NULL ? via : &format_xbug_fast,
                                    .timing = {.leader_seconds = 1.5}};
    struct pulses pulses = {0};
    struct tape_error error;
    assert_succeeds(turbo_write(program, &options, &pulses, &error), &error);
    pulses_add_silence(&pulses, 0.1);
    return pulses;
}

struct sound sound_of_pulses(const struct pulses *pulses, uint32_t rate) {
    struct tape_error error;
    struct audio_source *source = synth_open(pulses, &(struct synth_options){.rate = rate}, &error);
    if (source == NULL) {
        fail_msg("%s", error.message);
        abort();
    }
    size_t capacity = (size_t)(pulses_seconds(pulses) * rate) + rate;
    struct sound sound = {calloc(capacity, sizeof(float)), 0, rate};
    assert_succeeds(audio_source_read(source, sound.samples, capacity, &sound.count, &error),
                    &error);
    audio_source_close(source);
    return sound;
}

struct sound turbo_sound(const struct program *program, uint32_t rate) {
    struct pulses pulses = turbo_pulses(program, NULL);
    struct sound sound = sound_of_pulses(&pulses, rate);
    pulses_free(&pulses);
    return sound;
}

void sound_scale(struct sound *sound, double from_seconds, double seconds, double gain) {
    size_t end = (size_t)fmin((from_seconds + seconds) * sound->rate, (double)sound->count);
    for (size_t i = (size_t)(from_seconds * sound->rate); i < end; i++)
        sound->samples[i] *= (float)gain;
}

/* Butterworth, of two poles. */
void sound_low_pass(struct sound *sound, double hz) {
    double k = tan(TURN / 2 * hz / sound->rate), scale = 1 / (1 + sqrt(2) * k + k * k);
    double b = k * k * scale, a1 = 2 * (k * k - 1) * scale, a2 = (1 - sqrt(2) * k + k * k) * scale;
    double first = 0, second = 0;
    for (size_t i = 0; i < sound->count; i++) {
        double in = sound->samples[i], out = b * in + first;
        first = 2 * b * in - a1 * out + second;
        second = b * in - a2 * out;
        sound->samples[i] = (float)out;
    }
}

void sound_high_pass(struct sound *sound, double hz) {
    double gain = 1 - exp(-TURN * hz / sound->rate), low = 0;
    for (size_t i = 0; i < sound->count; i++) {
        low += gain * (sound->samples[i] - low);
        sound->samples[i] -= (float)low;
    }
}

void sound_wow(struct sound *sound, double depth, double hz) {
    float *out = calloc(sound->count, sizeof *out);
    double step = TURN * hz / sound->rate;
    for (size_t i = 0; i < sound->count; i++) {
        double at = (double)i + depth / step * (1 - cos(step * (double)i));
        size_t whole = (size_t)at;
        if (whole + 1 < sound->count) {
            float part = (float)(at - (double)whole);
            out[i] = (1 - part) * sound->samples[whole] + part * sound->samples[whole + 1];
        }
    }
    free(sound->samples);
    sound->samples = out;
}

void sound_add_hum(struct sound *sound, double level) {
    for (size_t i = 0; i < sound->count; i++) {
        double phase = TURN * 50 * (double)i / sound->rate;
        sound->samples[i] += (float)(level * (0.5 + sin(phase) + sin(3 * phase) / 3));
    }
}

void sound_coarsen(struct sound *sound) {
    double step = sound->rate / 20000;
    sound->count = (size_t)((double)sound->count / step);
    for (size_t i = 0; i < sound->count; i++)
        sound->samples[i] = copysignf(0.8F, sound->samples[(size_t)((double)i * step)]);
    sound->rate = 20000;
}

void sound_add_hiss(struct sound *sound, double snr_db, uint64_t seed) {
    double power = 0;
    for (size_t i = 0; i < sound->count; i++)
        power += sound->samples[i] * sound->samples[i] / (double)sound->count;
    double deviation = sqrt(power * sound->rate / 2 / 4000 / pow(10, snr_db / 10));
    struct support_random random = {seed};
    for (size_t i = 0; i < sound->count; i++)
        sound->samples[i] += (float)(deviation * support_random_gaussian(&random));
}

void sound_append(struct sound *sound, struct sound more) {
    float *samples = realloc(sound->samples, (sound->count + more.count) * sizeof *samples);
    assert_non_null(samples);
    memcpy(samples + sound->count, more.samples, more.count * sizeof *samples);
    sound->samples = samples;
    sound->count += more.count;
    free(more.samples);
}
