#include "libtape/demod/cycle_clock.h"

#include "libtape/demod/lopsided.h"
#include "libtape/dsp/dsp.h"

/* Speeds are 3% apart, which is well inside the scatter of one cycle. */
#define LOG_SPEED_STEP 0.0296F
enum {
    EXPECTED_SPEED = 20, /* the middle state */
    MOST_SPEED_MOVE = 2, /* steps in a hop: 6% in 2 ms, which no snag exceeds */
};

/* Cycle lengths are looked up in quarters of that step, from half a chip to 16. */
enum { FINE_STEPS = 4, LENGTH_STEPS = 118 };
#define SHORTEST_LENGTH 0.5F

/* Scatter of a cycle's length, as a share of it: hiss at 10 dB gives 5%, and a dull head more. */
#define CYCLE_SCATTER 0.07F
#define OUTLIER_COST 3.0F /* so that a click or a missed crossing cannot drag the speed */
#define MOVE_COST 2.0F    /* per step; lower follows faster, and wanders more in noise */

/* A cycle within this share of a whole number of chips is regular. It is just short of half way
 * from 2 to 3. */
#define REGULAR_ERROR 0.17F

/* About 60% of the cycles of noise are regular by chance. Trust rises between these shares. */
#define NOISY_REGULAR_SHARE 0.7F
#define CLEAN_REGULAR_SHARE 0.9F

enum { SHORTEST_CYCLE = 2, LONGEST_CYCLE = 4 };

/* The cost of a cycle of each length. The small one of a long cycle breaks a tie, so that a steady
 * tone is taken for the high one. Where bits are whole cycles of two tones, 3 chips occur only
 * across a change of tone, which is rarer the longer the bits are. */
static float cycle_cost(const struct frame *frame, int chips) {
    if (chips == SHORTEST_CYCLE)
        return 0;
    if (chips == (frame_has_one_cycle_bits(frame) ? bit_chips(frame, 0) : LONGEST_CYCLE))
        return 0.05F;
    if (frame_has_one_cycle_bits(frame))
        return INFINITY;
    return frame_has_long_bits(frame) ? 2 : 1;
}

/* The sampler is also the band-pass filter. Long bits want the least noise, and short ones their
 * narrowest pulses. */
static void find_crossings(struct cycle_clock *clock, struct chip_samples *chips,
                           const struct analysis_window *window, const struct frame *frame,
                           double chip_rate) {
    double bandwidth = frame_has_one_cycle_bits(frame) ? 1.3 : 0.85;
    chips_sample_evenly(chips, window, fmin(bandwidth * chip_rate, CHIP_RATE_HIGHEST));
    const float *x = chips_values(chips);
    int count = 0;
    float peak = 0;
    for (int i = 1; i < 2 * chips->count && count < MOST_CROSSINGS; i++) {
        if ((x[i] > 0) != (x[i - 1] > 0)) {
            const float *at = chips->positions + i;
            clock->crossings[count++] = at[-1] + (at[0] - at[-1]) * x[i - 1] / (x[i - 1] - x[i]);
            peak = 0;
        }
        peak = fabsf(x[i]) > fabsf(peak) ? x[i] : peak;
        clock->peaks[count > 0 ? count - 1 : 0] = peak;
    }
    clock->count = count;
}

/* Row `fine`, from column `step` on, holds the score at each speed of a cycle of that length. */
struct length_scores {
    float rows[FINE_STEPS][LENGTH_STEPS + CYCLE_SPEEDS];
};

static void fill_length_scores(struct length_scores *scores, const struct frame *frame) {
    for (int i = 0; i < FINE_STEPS * (LENGTH_STEPS + CYCLE_SPEEDS); i++) {
        float log_length =
            logf(SHORTEST_LENGTH) + ((float)i / FINE_STEPS - EXPECTED_SPEED) * LOG_SPEED_STEP;
        float best = -OUTLIER_COST;
        for (int chips = SHORTEST_CYCLE; chips <= LONGEST_CYCLE; chips++) {
            float error = (log_length - logf((float)chips)) / CYCLE_SCATTER;
            best = dsp_max(best, -error * error / 2 - cycle_cost(frame, chips));
        }
        scores->rows[i % FINE_STEPS][i / FINE_STEPS] = best;
    }
}

static float move_score(const float *before, int from, int to) {
    if (from < 0 || from >= CYCLE_SPEEDS)
        return -INFINITY;
    return before[from] - MOVE_COST * fabsf((float)(to - from));
}

static int best_predecessor(const float *before, int speed) {
    int best = speed;
    for (int from = speed - MOST_SPEED_MOVE; from <= speed + MOST_SPEED_MOVE; from++)
        best = move_score(before, from, speed) > move_score(before, best, speed) ? from : best;
    return best;
}

static void score_speeds(struct cycle_clock *clock, const struct length_scores *lengths,
                         float expected_chip, int hops) {
    enum { PAD = MOST_SPEED_MOVE };
    float before[CYCLE_SPEEDS + 2 * PAD] = {0};
    for (int i = 0; i < PAD; i++)
        before[i] = before[PAD + CYCLE_SPEEDS + i] = -INFINITY;
    for (int hop = 0; hop < hops; hop++) {
        float *scores = clock->path_scores[hop];
        for (int speed = 0; speed < CYCLE_SPEEDS; speed += QUAD) {
            quad best = quad_of(-INFINITY);
            for (int move = -PAD; move <= PAD; move++) {
                best = quad_max(best, quad_load(before + PAD + speed + move) -
                                          MOVE_COST * fabsf((float)move));
            }
            quad_store(scores + speed, best);
        }
        for (int i = hop * CYCLE_HOP; i < (hop + 1) * CYCLE_HOP && i + 2 < clock->count; i++) {
            float length = (clock->crossings[i + 2] - clock->crossings[i]) / expected_chip;
            float place = logf(length / SHORTEST_LENGTH + DSP_TINY) * (FINE_STEPS / LOG_SPEED_STEP);
            int fine = (int)dsp_clamp(place + 0.5F, 0, FINE_STEPS * LENGTH_STEPS - 1);
            const float *row = lengths->rows[fine % FINE_STEPS] + fine / FINE_STEPS;
            for (int speed = 0; speed < CYCLE_SPEEDS; speed += QUAD)
                quad_store(scores + speed, quad_load(scores + speed) + quad_load(row + speed));
        }
        memcpy(before + PAD, scores, sizeof *clock->path_scores);
    }
}

/* Sets `chip_samples` coarsely, by the likeliest path of the speed through the cycles' lengths. */
static void follow_speed(struct cycle_clock *clock, const struct frame *frame,
                         float expected_chip) {
    struct length_scores lengths;
    fill_length_scores(&lengths, frame);
    int hops = clock->count / CYCLE_HOP + 1;
    score_speeds(clock, &lengths, expected_chip, hops);
    const float *last = clock->path_scores[hops - 1];
    int speed = EXPECTED_SPEED;
    for (int other = 0; other < CYCLE_SPEEDS; other++)
        speed = last[other] > last[speed] ? other : speed;
    for (int hop = hops - 1; hop >= 0; hop--) {
        float chip = expected_chip * expf((float)(EXPECTED_SPEED - speed) * LOG_SPEED_STEP);
        for (int i = hop * CYCLE_HOP; i < (hop + 1) * CYCLE_HOP && i < clock->count; i++)
            clock->chip_samples[i] = chip;
        speed = hop > 0 ? best_predecessor(clock->path_scores[hop - 1], speed) : speed;
    }
}

/* The chips in the cycle that is centred on each crossing, or 0 if it is not regular. */
static void count_chips(const struct cycle_clock *clock, const struct frame *frame, float *chips) {
    chips[0] = 0;
    for (int i = 1; i < clock->count; i++) {
        float period = cycle_clock_period(clock, i - 1);
        int whole = (int)(dsp_clamp(period, SHORTEST_CYCLE, LONGEST_CYCLE) + 0.5F);
        bool is_regular = fabsf(period - (float)whole) < REGULAR_ERROR * (float)whole &&
                          cycle_cost(frame, whole) < INFINITY;
        chips[i] = is_regular ? (float)whole : 0;
    }
}

/* Sets `chip_samples` finely, as the time that the cycles nearby take over the chips in them. Their
 * errors then cancel, as one cycle ends where the next begins. Where cycles are irregular the clock
 * coasts on those farther off. */
static void refine_speed(struct cycle_clock *clock, const struct frame *frame) {
    enum {
        TRUST_RADIUS = 6,       /* crossings: short, so that trust ends where a dropout begins */
        COASTING_RADIUS = 100,  /* reaches across a dropout of a frame or so */
        DATA_RADIUS = 24,       /* too many for noise to keep regular by chance */
        FEWEST_LONG_CYCLES = 40 /* a header's worth, and more than a few clicks make */
    };
    const float coasting_weight = 0.02F; /* too little to slow the clock where cycles are regular */
    /* Short bits need flutter followed up to about 100 Hz. Long ones gain more from less noise. */
    int radius = frame_has_long_bits(frame) ? 8 : 4;
    int count = clock->count;
    float *chips = clock->work[0];
    float *times = clock->work[1];
    float *spare = clock->work[2];
    float *share = clock->work[3];
    count_chips(clock, frame, chips);
    for (int i = 0; i < count; i++)
        spare[i] = chips[i] > 0 ? 1 : 0;

    dsp_smooth(spare, share, count, DATA_RADIUS);
    int long_cycles = 0;
    for (int i = 0; i < count; i++)
        long_cycles += share[i] > CLEAN_REGULAR_SHARE && chips[i] > SHORTEST_CYCLE ? 1 : 0;
    clock->hears_data = long_cycles >= FEWEST_LONG_CYCLES;

    dsp_smooth(spare, share, count, TRUST_RADIUS);
    for (int i = 0; i < count; i++) {
        float trust = dsp_clamp(
            (share[i] - NOISY_REGULAR_SHARE) / (CLEAN_REGULAR_SHARE - NOISY_REGULAR_SHARE), 0, 1);
        times[i] = chips[i] > 0 ? trust * (clock->crossings[i + 1] - clock->crossings[i - 1]) : 0;
        chips[i] *= trust;
    }
    float *far_chips = clock->work[4];
    float *far_times = clock->work[5];
    dsp_smooth(chips, far_chips, count, COASTING_RADIUS);
    dsp_smooth(times, far_times, count, COASTING_RADIUS);
    dsp_smooth_twice(chips, spare, chips, count, radius);
    dsp_smooth_twice(times, spare, times, count, radius);
    for (int i = 0; i < count; i++) {
        const float least = 1e-4F; /* with no regular cycle at all, the coarse value stands */
        clock->chip_samples[i] =
            (times[i] + coasting_weight * far_times[i] + least * clock->chip_samples[i]) /
            (chips[i] + coasting_weight * far_chips[i] + least);
    }
}

void cycle_clock_find(struct cycle_clock *clock, struct chip_samples *chips,
                      const struct analysis_window *window, const struct frame *frame,
                      double chip_rate) {
    find_crossings(clock, chips, window, frame, chip_rate);
    if (frame_has_one_cycle_bits(frame) && lopsided_is_extreme(clock, window->rate / chip_rate))
        lopsided_find_crossings(clock, chips, window, chip_rate);
    follow_speed(clock, frame, (float)(window->rate / chip_rate));
    refine_speed(clock, frame);
}

void cycle_clock_apply(const struct cycle_clock *clock, const struct analysis_window *window,
                       struct chip_samples *chips) {
    int count = 0;
    double position = 0;
    for (int i = 0; clock->count > 0 && position < window->count - 1 && count < 2 * MOST_CHIPS;) {
        chips->positions[count++] = (float)position;
        while (i + 1 < clock->count && clock->crossings[i] < position)
            i++;
        position += clock->chip_samples[i] / 2;
    }
    chips->count = count / 2;
}
