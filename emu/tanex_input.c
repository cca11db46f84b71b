#include "emu/tanex_input.h"

#include <math.h>
#include <string.h>

static const struct parts {
    double farads, input_ohms, feedback_ohms;
} PARTS[] = {
    [TANEX_A] = {47e-9, 10e3, 10e3},
    [TANEX_B] = {47e-9, 1e3, 10e3},
    [TANEX_C] = {100e-9, 1e3, 120e3},
};

/* An LM358 on 5 V, whose output swings from 0 to 3.5 V. */
static const double UNITY_GAIN_HZ = 700e3;
static const double SLEW_VOLTS_A_SECOND = 0.3e6;
static const float LOWEST = -2.5F, HIGHEST = 1;

/* The trigger's resistors. With those swings it switches at +21 and -8 mV. */
static const float TRIGGER_RATIO = 120;
static const float INVERTER_ON = LOWEST + 0.65F; /* a transistor's base */

/* A typical headphone output. */
static const double CARD_HIGH_PASS_HZ = 10;
static const double CARD_NOISE_VOLTS = 1e-4; /* r.m.s. */

/* The cost of the model is in its steps. This gives four in the shortest time constant, board B's
 * 47 microseconds. The trigger takes finer ones, but only while it is moving. */
static const double LEAST_STEP_HZ = 80000;
enum { TRIGGER_SUBSTEPS = 4 };

/* How far a first-order lag moves towards its input. */
static double lag_share(double seconds, double time_constant) {
    return 1 - exp(-seconds / time_constant);
}

/* A Hann-windowed sinc for each step's place between two samples. */
static void design_interpolator(struct tanex_input *input) {
    const double half = TANEX_TAPS / 2.0;
    for (unsigned step = 0; step < input->steps; step++) {
        for (unsigned tap = 0; tap < TANEX_TAPS; tap++) {
            const double angle = M_PI * (tap + 1 - half - (step + 1.0) / input->steps);
            const double window = (1 + cos(angle / half)) / 2;
            input->interpolator[step][tap] = (float)(angle == 0 ? 1 : window * sin(angle) / angle);
        }
    }
}

void tanex_input_init(struct tanex_input *input, enum tanex_board board, double volts, double rate,
                      bool level) {
    const struct parts *parts = &PARTS[board];
    const double steps = fmin(ceil(LEAST_STEP_HZ / rate), TANEX_MOST_STEPS);
    const double step = 1 / (rate * steps);
    const double substep = step / TRIGGER_SUBSTEPS;
    const double feedback = parts->input_ohms / (parts->input_ohms + parts->feedback_ohms);
    const double unity_gain = 2 * M_PI * UNITY_GAIN_HZ;
    *input = (struct tanex_input){
        .volts = (float)volts,
        .steps = (unsigned)steps,
        .droop_share = (float)lag_share(1 / rate, 1 / (2 * M_PI * CARD_HIGH_PASS_HZ)),
        .noise_volts = (float)(CARD_NOISE_VOLTS * sqrt(12) / UINT32_MAX),
        .gain = (float)(parts->feedback_ohms / parts->input_ohms),
        .settling_share = (float)lag_share(step, 1 / (unity_gain * feedback)),
        .charging_share = (float)(feedback * lag_share(step, parts->input_ohms * parts->farads)),
        .trigger_growth = (float)expm1(unity_gain * substep / (TRIGGER_RATIO + 1)),
        .trigger_slew = (float)(SLEW_VOLTS_A_SECOND * substep),
        .trigger = level ? LOWEST : HIGHEST,
        .level = level,
    };
    design_interpolator(input);
}

static float clamp(float value, float low, float high) {
    const float raised = value > low ? value : low;
    return raised < high ? raised : high;
}

static void play_through_card(struct tanex_input *input, const float *samples, size_t count) {
    /* Keeps a wild sample from making infinities. */
    const float most_volts = 100;
    const float share = input->droop_share;
    float droop = input->droop;
    uint32_t state = input->noise_state;
    for (size_t i = 0; i < count; i++) {
        state = state * 1664525U + 1013904223U;
        const float noise = input->noise_volts * (float)(int32_t)state;
        const float volts = clamp(samples[i] * input->volts, -most_volts, most_volts) + noise;
        input->recent[TANEX_TAPS + i] = volts - droop;
        droop = (1 - share) * droop + share * volts;
    }
    input->droop = droop;
    input->noise_state = state;
}

/* The fixed lengths are what makes compilers use vector instructions. */
static void interpolate(const float *restrict recent, const float *restrict taps,
                        float *restrict volts) {
    memset(volts, 0, TANEX_BLOCK * sizeof *volts);
    for (size_t tap = 0; tap < TANEX_TAPS; tap += 4) {
        const float *from = recent + tap;
        for (size_t i = 0; i < TANEX_BLOCK; i++)
            volts[i] += taps[tap] * from[i] + taps[tap + 1] * from[i + 1] +
                        taps[tap + 2] * from[i + 2] + taps[tap + 3] * from[i + 3];
    }
}

/* Follows the trigger through a step in which the amplifier heads from `from` to `to`. The LM358
 * is slow when barely driven, so a brief glitch does not get through. Returns the share of the
 * step at which CB2 changed, or a negative number. */
static float move_trigger(struct tanex_input *input, float from, float to) {
    float changed_at = -1;
    for (unsigned substep = 0; substep < TRIGGER_SUBSTEPS; substep++) {
        const float amplifier = from + (to - from) * ((float)substep + 0.5F) / TRIGGER_SUBSTEPS;
        const float before = input->trigger;
        const float change = clamp(input->trigger_growth * (TRIGGER_RATIO * amplifier + before),
                                   -input->trigger_slew, input->trigger_slew);
        input->trigger = clamp(before + change, LOWEST, HIGHEST);
        if ((before < INVERTER_ON) != (input->trigger < INVERTER_ON))
            changed_at = ((float)substep + (INVERTER_ON - before) / change) / TRIGGER_SUBSTEPS;
    }
    return (input->trigger < INVERTER_ON) != input->level ? changed_at : -1;
}

static bool trigger_is_held(float trigger, float amplifier) {
    return (trigger == LOWEST && amplifier < -LOWEST / TRIGGER_RATIO) ||
           (trigger == HIGHEST && amplifier > -HIGHEST / TRIGGER_RATIO);
}

size_t tanex_input_run(struct tanex_input *input, const float *samples, size_t count,
                       float edges[TANEX_MOST_EDGES]) {
    const unsigned steps = input->steps;
    float between[TANEX_MOST_STEPS][TANEX_BLOCK];
    play_through_card(input, samples, count);
    for (unsigned step = 0; step + 1 < steps; step++)
        interpolate(input->recent, input->interpolator[step], between[step]);
    memcpy(between[steps - 1], input->recent + TANEX_TAPS / 2, sizeof between[0]);
    memmove(input->recent, input->recent + count, TANEX_TAPS * sizeof *input->recent);

    const float drive = input->settling_share * input->gain;
    const float keep = 1 - input->settling_share;
    const float charging = input->charging_share;
    float capacitor = input->capacitor;
    float amplifier = input->amplifier;
    size_t edge_count = 0;
    for (size_t i = 0; i < count; i++) {
        for (unsigned step = 0; step < steps; step++) {
            const float across = between[step][i] - capacitor;
            const float before = amplifier;
            const float unclipped = keep * amplifier - drive * across;
            amplifier = clamp(unclipped, LOWEST, HIGHEST);
            /* The current runs on through Rf, so the capacitor charges slowly while the amplifier
             * is clipping. */
            capacitor = (capacitor + charging * across) - charging * amplifier;
            if (trigger_is_held(input->trigger, amplifier))
                continue;
            const float share = move_trigger(input, before, unclipped);
            if (share >= 0 && edge_count < TANEX_MOST_EDGES) {
                edges[edge_count++] = (float)i + ((float)step + share) / (float)steps;
                input->level = !input->level;
            }
        }
    }
    input->capacitor = capacitor;
    input->amplifier = amplifier;
    return edge_count;
}
