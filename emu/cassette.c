#include "emu/cassette.h"

#include <math.h>

static const double TWO_PI = 6.283185307179586;

/* Keeps the filters out of denormal numbers, which are slow, during silence. */
static const double TINY_OFFSET = 1e-12;

/* For rounding: a call to llround for each edge would be slow. */
static const double HALF_CLOCK = 0.5;

/* How far an RC filter moves towards its input in one sample. */
static double filter_gain(double corner_hz, double rate) {
    return 1 - exp(-TWO_PI * corner_hz / rate);
}

void cassette_insert(struct cassette *cassette, const struct cassette_signal *signal,
                     uint32_t clock_hz) {
    *cassette = (struct cassette){.level = cassette->level, .level_ahead = cassette->level};
    if (!signal)
        return;
    cassette->signal = *signal;
    cassette->clocks_per_sample = clock_hz / signal->rate;
    cassette->low_pass_gain = filter_gain(CASSETTE_LOW_PASS_HZ, signal->rate);
    cassette->high_pass_gain = filter_gain(CASSETTE_HIGH_PASS_HZ, signal->rate);
    if (signal->board != TANEX_IDEAL)
        tanex_input_init(&cassette->board, signal->board, signal->volts, signal->rate,
                         cassette->level);
}

void cassette_play(struct cassette *cassette, uint64_t now) {
    if (cassette->playing || !cassette->signal.read)
        return;
    cassette->origin = now - cassette->paused_at;
    cassette->playing = true;
}

void cassette_pause(struct cassette *cassette, uint64_t now) {
    cassette->paused_at = cassette_position(cassette, now);
    cassette->playing = false;
}

uint64_t cassette_position(const struct cassette *cassette, uint64_t now) {
    return cassette->playing ? now - cassette->origin : cassette->paused_at;
}

static uint64_t clock_of(const struct cassette *cassette, double sample) {
    return (uint64_t)(int64_t)(sample * cassette->clocks_per_sample + HALF_CLOCK);
}

static void run_ideal_input(struct cassette *cassette, const float *samples, size_t count) {
    double smoothed = cassette->smoothed;
    double bias = cassette->bias;
    double threshold = cassette->level_ahead ? -CASSETTE_THRESHOLD : CASSETTE_THRESHOLD;
    const double low_pass = cassette->low_pass_gain;
    const double high_pass = cassette->high_pass_gain;
    for (size_t i = 0; i < count; i++) {
        const double before = smoothed - bias;
        smoothed = (1 - low_pass) * smoothed + low_pass * (samples[i] + TINY_OFFSET);
        bias = (1 - high_pass) * bias + high_pass * smoothed;
        const double voltage = smoothed - bias;
        if (threshold > 0 ? voltage > threshold : voltage < threshold) {
            const double fraction = (threshold - before) / (voltage - before);
            const double sample = (double)(cassette->samples_read + i) + fraction;
            cassette->edges[cassette->edge_count++] = clock_of(cassette, sample);
            threshold = -threshold;
        }
    }
    cassette->smoothed = smoothed;
    cassette->bias = bias;
    cassette->level_ahead = threshold < 0;
}

static void run_board(struct cassette *cassette, const float *samples, size_t count) {
    float edges[TANEX_MOST_EDGES];
    cassette->edge_count = tanex_input_run(&cassette->board, samples, count, edges);
    for (size_t i = 0; i < cassette->edge_count; i++)
        cassette->edges[i] = clock_of(cassette, (double)cassette->samples_read + edges[i]);
}

static void read_block(struct cassette *cassette) {
    float samples[CASSETTE_BLOCK];
    const size_t count = cassette->signal.read(cassette->signal.context, samples, CASSETTE_BLOCK);
    cassette->edge_count = cassette->next_edge = 0;
    if (count == 0) {
        cassette->paused_at = cassette->block_end;
        cassette->playing = false;
        return;
    }
    if (cassette->signal.board == TANEX_IDEAL)
        run_ideal_input(cassette, samples, count);
    else
        run_board(cassette, samples, count);
    cassette->samples_read += count;
    cassette->block_end = clock_of(cassette, (double)cassette->samples_read);
}

void cassette_step(struct cassette *cassette) {
    if (cassette->next_edge == cassette->edge_count) {
        read_block(cassette);
        return;
    }
    cassette->next_edge++;
    cassette->level = !cassette->level;
}
