/* The cassette input circuits of TANEX, in volts.
 *
 *                      +---[ Rf ]---+
 *     in --||--[ Rin ]-+--|-\       |
 *           C             |  >------+-- Schmitt trigger -- inverter -- CB2
 *                  2.5 V -|+/
 *
 * No schematic is known. The three boards are inferred from the parts lists of the two TANEX
 * manuals and from the Oric's circuit, which those fit. Both stages are halves of an LM358.
 *
 * The sound card is modelled too, as the boards that differentiate show up its faults: its
 * reconstruction filter, which rings after a sharp edge; its output capacitor, which makes a flat
 * top droop; and its noise, which is the same on every run.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum tanex_board {
    TANEX_IDEAL, /* no real board: see cassette.h */
    TANEX_A,     /* gain 1, high-pass at 339 Hz, as in the Oric */
    TANEX_B,     /* gain 10, high-pass at 3.4 kHz: the later TANEX */
    TANEX_C,     /* gain 120, high-pass at 1.6 kHz: the earlier TANEX */
    TANEX_BOARD_END,
};

enum {
    TANEX_BLOCK = 256, /* samples */
    TANEX_MOST_EDGES = 2 * TANEX_BLOCK,
    TANEX_TAPS = 24,       /* of the reconstruction filter, which delays by half as many samples */
    TANEX_MOST_STEPS = 12, /* of the circuit for each sample */
};

struct tanex_input {
    float volts; /* at full scale */
    unsigned steps;
    float interpolator[TANEX_MOST_STEPS][TANEX_TAPS];
    /* What each part does in one sample, step or substep. */
    float droop_share, noise_volts;
    float gain, settling_share, charging_share;
    float trigger_growth, trigger_slew;

    float recent[TANEX_TAPS + TANEX_BLOCK]; /* the sound card's last samples, in volts */
    uint32_t noise_state;
    float droop, capacitor, amplifier, trigger; /* volts, from the 2.5 V reference */
    bool level;                                 /* on CB2 */
};

/* Connects a signal of `rate` samples a second to a board at rest, with CB2 at `level`. */
void tanex_input_init(struct tanex_input *input, enum tanex_board board, double volts, double rate,
                      bool level);

/* Takes up to TANEX_BLOCK samples. Gives the times at which CB2 changes, in samples from the start
 * of these, and returns their number. */
size_t tanex_input_run(struct tanex_input *input, const float *samples, size_t count,
                       float edges[TANEX_MOST_EDGES]);
