/* The cassette deck and the input that it feeds, whose output is CB2 of the first 6522.
 *
 * The input is one of the boards of tanex_input.h or, by default, an ideal one: a wide band-pass
 * filter and a comparator with hysteresis, which never overloads. That one asks only whether a
 * tape's timing is right; the boards also ask whether its wave and level suit the hardware.
 *
 * The input knows nothing of any tape format. It asks for samples as it needs them, a few
 * milliseconds ahead, and places each edge between two samples, to the nearest clock.
 */
#pragma once

#include "emu/clock.h"
#include "emu/tanex_input.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The ideal input. */
#define CASSETTE_HIGH_PASS_HZ 50.0
#define CASSETTE_LOW_PASS_HZ 10000.0
#define CASSETTE_THRESHOLD 0.05 /* of full scale, on each side of zero */

enum { CASSETTE_BLOCK = TANEX_BLOCK };

/* One channel of finite samples, with full scale at -1 and 1. */
struct cassette_signal {
    double rate; /* samples in a second of machine time */
    /* Gives up to `capacity` samples, which is CASSETTE_BLOCK, and returns their number. 0 is the
     * end of the tape. */
    size_t (*read)(void *context, float *samples, size_t capacity);
    void *context;
    enum tanex_board board;
    double volts; /* the peak at full scale, for any board but the ideal one */
};

struct cassette {
    struct cassette_signal signal;
    bool playing; /* false once paused or at the end */
    bool level;   /* the comparator's output now */

    double clocks_per_sample;
    double low_pass_gain, high_pass_gain;
    double smoothed, bias; /* the ideal input's two filters */
    bool level_ahead;      /* the comparator's output at the end of the block */
    struct tanex_input board;
    uint64_t samples_read;

    /* In clocks from the start of the tape. */
    uint64_t edges[TANEX_MOST_EDGES];
    uint64_t block_end, paused_at;

    size_t edge_count, next_edge;
    uint64_t origin; /* the machine's clock at the start of the tape, had it never paused */
};

/* Puts in a tape, paused at its start. NULL takes the tape out. All zeros is an empty deck. */
void cassette_insert(struct cassette *cassette, const struct cassette_signal *signal,
                     uint32_t clock_hz);

/* Each does nothing if it is so already. */
void cassette_play(struct cassette *cassette, uint64_t now);
void cassette_pause(struct cassette *cassette, uint64_t now);

/* The clocks for which the tape has played. */
uint64_t cassette_position(const struct cassette *cassette, uint64_t now);

/* When cassette_step is next to be called. */
static inline uint64_t cassette_next_event(const struct cassette *cassette) {
    if (!cassette->playing)
        return CLOCK_NEVER;
    const bool edge = cassette->next_edge < cassette->edge_count;
    return cassette->origin + (edge ? cassette->edges[cassette->next_edge] : cassette->block_end);
}

/* Moves on to that moment: `level` changes, or more samples are read. */
void cassette_step(struct cassette *cassette);
