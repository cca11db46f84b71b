#include "libtape/demod/short_bits.h"

#include "libtape/demod/edge_fit.h"
#include "libtape/dsp/dsp.h"

enum {
    TRIAL_CHIPS = 1000, /* 30 examples for each tap, and cheap enough to try every guess on */
    PART_CHIPS = 200,   /* 40 ms, in which a weave moves little. Each part learns from three */
    MOST_PASSES = 6,    /* these two only bound the time spent on what is not data */
    MOST_TRAINED_GUESSES = 4,
};

/* The share of the power that a reading leaves unexplained. Below the first (18 dB down) no bit is
 * in doubt, and above the second (11 dB) a new start may help. */
#define GOOD_MISFIT 0.015F
#define POOR_MISFIT 0.07F

#define FEEBLE_MERIT 8.0F /* about one good frame */

/* Leaves in the first two work rows what the equaliser should give, and how much each chip
 * counts. */
static void set_training_reference(struct edges *edges, const struct segments *segments) {
    edges_measure_level(edges);
    float *wanted = edges->work[0];
    float *weights = edges->work[1];
    memset(weights, 0, (size_t)edges->count * sizeof *weights);
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        /* A frame counts by how well it fits, not by how loud it is. */
        float weight = dsp_max(segment->fit - NOISE_FIT, 0) / (segment->signal + FAINTEST_SIGNAL);
        for (int chip = segment->start; segment->is_frame && chip < segment->end; chip++) {
            wanted[chip] = edges->wanted[chip] * edges->level[chip];
            weights[chip] = weight;
        }
    }
}

static void learn(struct edges *edges, struct equaliser *equaliser,
                  const struct segments *segments) {
    set_training_reference(edges, segments);
    equaliser_learn(equaliser, edges->values, edges->count, edges->work[0], edges->work[1]);
    equaliser_normalise(equaliser);
    equaliser_apply(equaliser, edges->values, edges->count, edges->heard);
}

/* Gives each part of the window an equaliser of its own, for a tape that weaves across the
 * head. */
static void learn_by_parts(struct edges *edges, const struct equaliser *usual,
                           const struct segments *segments) {
    set_training_reference(edges, segments);
    for (int part = 0; part < edges->count; part += PART_CHIPS) {
        int first = part > PART_CHIPS ? part - PART_CHIPS : 0;
        int end = part + 2 * PART_CHIPS < edges->count ? part + 2 * PART_CHIPS : edges->count;
        struct equaliser equaliser = *usual;
        equaliser_learn(&equaliser, edges->values + 2 * first, end - first, edges->work[0] + first,
                        edges->work[1] + first);
        equaliser_apply(&equaliser, edges->values + 2 * part,
                        end - part < PART_CHIPS ? end - part : PART_CHIPS, edges->heard + part);
    }
}

static float read_once(struct edges *edges, struct trellis *trellis,
                       const struct reading_task *task, struct segments *segments) {
    edges_score_bits(edges, trellis, task->frame);
    trellis_run(trellis, task, edges->count, segments);
    edges_draw_wanted(edges, task->frame, segments);
    return edge_fit_judge(edges, task->frame, segments);
}

/* With the level taken from the signal alone, and not from a reading that may be wrong. */
static float read_blind(struct edges *edges, struct trellis *trellis,
                        const struct reading_task *task, struct segments *segments) {
    struct reading_task rough = *task;
    rough.is_rough = true;
    edges_guess_level(edges);
    return read_once(edges, trellis, &rough, segments);
}

/* Learns and reads again for as long as that gains 2%. */
static float converge(struct edges *edges, struct trellis *trellis, const struct reading_task *task,
                      struct equaliser *equaliser, struct segments *segments) {
    equaliser_apply(equaliser, edges->values, edges->count, edges->heard);
    float merit = read_blind(edges, trellis, task, segments);
    for (int pass = 0; pass < MOST_PASSES && merit > 0; pass++) {
        learn(edges, equaliser, segments);
        float before = merit;
        merit = edge_fit_judge(edges, task->frame, segments);
        if (merit < before * 1.02F)
            break;
        merit = read_blind(edges, trellis, task, segments);
    }
    return merit;
}

/* Equalisers by parts always fit a little better, by fitting the noise; they are kept only if they
 * take a fifth off the misfit, where 32 taps on 600 chips would take a twentieth by chance. */
static void converge_by_parts(struct edges *edges, struct trellis *trellis,
                              const struct reading_task *task, const struct equaliser *usual,
                              struct segments *segments) {
    float merit = 0;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        float before = edge_fit_misfit(segments);
        learn_by_parts(edges, usual, segments);
        edge_fit_judge(edges, task->frame, segments);
        if (pass == 0 && edge_fit_misfit(segments) > 0.8F * before) {
            equaliser_apply(usual, edges->values, edges->count, edges->heard);
            return;
        }
        float merit_before = merit;
        merit = read_blind(edges, trellis, task, segments);
        if (merit < merit_before * 1.005F)
            return;
    }
}

/* Data has both the high tone and much besides; a leader has only the first, and noise is weak.
 * Returns the first chip of the busiest part, or -1 if there is nothing but tone. */
static int find_busiest(struct edges *edges, const struct chip_samples *chips, int first) {
    const float *values = chips_values(chips);
    int count = chips->count - first;
    for (int i = 0; i < count; i++) {
        const float *x = values + 2 * (first + i);
        edges->work[0][i] = (x[0] + x[2]) * (x[0] + x[2]);
        edges->work[1][i] = (x[0] - x[2]) * (x[0] - x[2]) - (x[1] - x[3]) * (x[1] - x[3]);
    }
    dsp_smooth(edges->work[0], edges->work[2], count, TRIAL_CHIPS / 2);
    dsp_smooth(edges->work[1], edges->work[3], count, TRIAL_CHIPS / 2);
    int busiest = -1;
    float highest = 0;
    for (int i = 0; i < count; i++) {
        float besides = edges->work[2][i];
        float locked = edges->work[3][i];
        if (besides > 0.004F * locked && besides * locked > highest) {
            highest = besides * locked;
            busiest = i < TRIAL_CHIPS / 2 ? first : first + i - TRIAL_CHIPS / 2;
        }
    }
    return busiest;
}

/* Tries every guess, and then trains the most promising. `*best` is the merit to beat. */
static void try_guesses(struct edges *edges, struct trellis *trellis,
                        const struct reading_task *task, float *best, struct equaliser *equaliser,
                        struct segments *segments) {
    float merits[EQUALISER_GUESSES];
    for (int index = 0; index < EQUALISER_GUESSES; index++) {
        struct equaliser guess = equaliser_guess(index);
        equaliser_apply(&guess, edges->values, edges->count, edges->heard);
        merits[index] = read_blind(edges, trellis, task, segments);
    }
    for (int trained = 0; trained < MOST_TRAINED_GUESSES; trained++) {
        int chosen = 0;
        for (int index = 1; index < EQUALISER_GUESSES; index++)
            chosen = merits[index] > merits[chosen] ? index : chosen;
        if (merits[chosen] < FEEBLE_MERIT)
            return;
        merits[chosen] = 0;
        struct equaliser guess = equaliser_guess(chosen);
        float merit = converge(edges, trellis, task, &guess, segments);
        if (merit > *best * 1.03F) {
            *best = merit;
            *equaliser = guess;
        }
        if (edge_fit_misfit(segments) < GOOD_MISFIT && merit > TRIAL_CHIPS * (1 - NOISE_FIT) * 0.8F)
            return;
    }
}

/* Finds an equaliser from nothing, on the busiest part of the window. Returns whether it found
 * one; which, if `must_beat`, reads that part better than the one given. */
static bool acquire(struct edges *edges, struct trellis *trellis, const struct chip_samples *chips,
                    const struct reading_task *task, bool must_beat, struct equaliser *equaliser,
                    struct segments *segments) {
    int first = find_busiest(edges, chips, task->first_chip);
    if (first < 0)
        return false;
    edges->values = chips_values(chips) + 2 * first;
    edges->count = chips->count - first < TRIAL_CHIPS ? chips->count - first : TRIAL_CHIPS;
    struct reading_task trial = {.frame = task->frame, .is_back_to_back = task->is_back_to_back};
    struct equaliser old = *equaliser;
    float to_beat = must_beat ? converge(edges, trellis, &trial, &old, segments) : FEEBLE_MERIT;
    float best = to_beat;
    try_guesses(edges, trellis, &trial, &best, equaliser, segments);
    return best > to_beat;
}

static void read_frames(const struct trellis *trellis, struct segments *segments) {
    for (int i = 0; i < segments->count; i++)
        if (segments->items[i].is_frame)
            trellis_read_frame(trellis, &segments->items[i]);
}

bool short_bits_read(struct edges *edges, struct trellis *trellis, const struct chip_samples *chips,
                     const struct reading_task *task, bool is_trained, struct equaliser *equaliser,
                     struct segments *segments) {
    if (!is_trained && !acquire(edges, trellis, chips, task, false, equaliser, segments)) {
        segments->count = 0;
        return false;
    }
    /* What comes before the first chip is read too, or it would count as noise. */
    struct reading_task whole = {.frame = task->frame, .is_back_to_back = task->is_back_to_back};
    edges->values = chips_values(chips);
    edges->count = chips->count;
    converge(edges, trellis, &whole, equaliser, segments);
    /* An equaliser that was trained on unvaried data can be stuck on a wrong reading. */
    if (is_trained && edge_fit_misfit(segments) > POOR_MISFIT) {
        acquire(edges, trellis, chips, task, true, equaliser, segments);
        edges->values = chips_values(chips);
        edges->count = chips->count;
        converge(edges, trellis, &whole, equaliser, segments);
    }
    if (edge_fit_misfit(segments) > GOOD_MISFIT)
        converge_by_parts(edges, trellis, &whole, equaliser, segments);
    edges_measure_level(edges);
    edges_measure_noise(edges);
    read_once(edges, trellis, task, segments);
    read_frames(trellis, segments);
    return true;
}

bool short_bits_read_clean(struct edges *edges, struct trellis *trellis,
                           const struct chip_samples *chips, const struct reading_task *task,
                           const struct equaliser *equaliser, struct segments *segments) {
    edges->values = chips_values(chips);
    edges->count = chips->count;
    equaliser_apply(equaliser, edges->values, edges->count, edges->heard);
    edges_assume_clean(edges);
    read_once(edges, trellis, task, segments);
    edges_measure_level(edges);
    edges_measure_noise(edges);
    if (!edges_are_clean(edges, segments))
        return false;
    read_frames(trellis, segments);
    return true;
}
