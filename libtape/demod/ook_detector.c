#include "libtape/demod/ook_detector.h"

#include "libtape/dsp/least_squares.h"

enum {
    LEVEL_RADIUS_BITS = 20,    /* always holds a few start bits, yet follows a weaving tape */
    NOISE_RADIUS_SEGMENTS = 4, /* a hundred bits, where one frame has too few to judge by */
};

/* Amplitudes here are shares of the tone's level. The scatter is that of the low tone's,
 * squared. */
#define THRESHOLD 0.38F            /* under a half, as the level is that of the loudest zeros */
#define LOUDEST_SHARE 1.5F         /* more than the tone alone gives, so a click */
#define FIRST_GUESS_SCATTER 0.022F /* between the next two */
#define LEAST_SCATTER 0.016F       /* caps a bit's lead at 24, much as for the two tones */
#define SOUND_SCATTER 0.03F        /* puts the threshold just over two deviations away */

/* Noise on the high tone goes unmeasured, so no frame of long bits may claim over 22 dB. */
#define UNSEEN_SCATTER 4e-4F

/* For a short bit that starts off the bit clock's grid: about what one clear bit is worth. */
#define OUT_OF_STEP_COST 10.0F

/* Long bits have no grid, and ones are mere silence here, so a frame can sit most of a bit out of
 * step. Its low tone is then half on, which shows as noise. Such a frame may still be confirmed by
 * a check, but is never trusted by itself. */
#define IN_STEP_SNR 5.0F
#define OUT_OF_STEP_PROBABILITY 0.02F

/* Limits on the lead of a bit that has neither tone, or both. The first is just a close call, so
 * that parity or a check must confirm it. The second is 12 to 1. */
#define SILENT_BIT_LEAD 5.5F
#define NOISY_BIT_LEAD 2.5F
#define FAINT_HIGH_TONE 0.35F /* 9 dB below its level nearby counts as absent */

/* Weighting each power by itself finds a tone's level however seldom it sounds. */
static void measure_levels(struct ook_detector *modem, const struct tone_filters *filters) {
    int count = filters->count;
    double sums[2] = {DSP_TINY, 0};
    for (int tone = 0; tone < 2; tone++) {
        for (int chip = 0; chip < count; chip++) {
            modem->squares[chip] = filters->amplitude[tone][chip] * filters->amplitude[tone][chip];
            modem->fourths[chip] = modem->squares[chip] * modem->squares[chip];
            sums[0] += tone == 0 ? modem->squares[chip] : 0;
            sums[1] += tone == 0 ? modem->fourths[chip] : 0;
        }
        dsp_smooth(modem->squares, modem->spare, count, LEVEL_RADIUS_BITS * filters->bit_chips);
        dsp_smooth(modem->fourths, modem->level[tone], count,
                   LEVEL_RADIUS_BITS * filters->bit_chips);
        for (int chip = 0; chip < count; chip++) {
            modem->level[tone][chip] = sqrtf(dsp_max(modem->level[tone][chip], 0) /
                                             (fabsf(modem->spare[chip]) + DSP_TINY));
        }
    }
    /* In a leader the low tone is only noise, which must not be taken for its level. */
    float least = 0.45F * (float)sqrt(sums[1] / sums[0]) + DSP_TINY;
    for (int chip = 0; chip < count; chip++) {
        modem->level[0][chip] =
            dsp_max(modem->level[0][chip], dsp_max(least, 0.5F * modem->level[1][chip]));
    }
}

static float share_of(const struct ook_detector *modem, const struct tone_filters *filters,
                      int tone, int chip) {
    return chip < filters->count
               ? filters->amplitude[tone][chip] / (modem->level[tone][chip] + DSP_TINY)
               : 0;
}

static void neighbours(const struct ook_detector *modem, const struct tone_filters *filters,
                       int chip, float shares[QUAD]) {
    quad_store(shares, quad_of(0));
    shares[0] =
        chip >= filters->bit_chips ? share_of(modem, filters, 0, chip - filters->bit_chips) : 0;
    shares[1] = share_of(modem, filters, 0, chip + filters->bit_chips);
}

static void learn_leaks(struct ook_detector *modem, const struct tone_filters *filters) {
    struct least_squares fit = {.size = QUAD};
    for (int chip = 0; chip < filters->count; chip += filters->bit_chips) {
        float share = share_of(modem, filters, 0, chip);
        float beside[QUAD];
        neighbours(modem, filters, chip, beside);
        if (share < THRESHOLD && dsp_max(beside[0], beside[1]) > 2 * THRESHOLD)
            least_squares_add(&fit, beside, share, 1);
    }
    least_squares_solve(&fit, modem->leaks);
}

/* Of the low tone, less what its neighbours leak in. */
static float own_share(const struct ook_detector *modem, const struct tone_filters *filters,
                       int chip) {
    float beside[QUAD];
    /* A long bit that is mostly high tone is a 1, whatever older recording lies under it. */
    if (modem->has_long_bits && chip < filters->count &&
        filters->amplitude[1][chip] > filters->amplitude[0][chip])
        return 0;
    neighbours(modem, filters, chip, beside);
    return share_of(modem, filters, 0, chip) -
           quad_sum(quad_load(beside) * quad_load(modem->leaks));
}

/* How much likelier a 0 is than a 1. */
static float zero_lead(float share, float scatter) {
    return (dsp_min(share, 2 * THRESHOLD) - THRESHOLD) / scatter;
}

/* The bit clock starts short bits on a grid. Long ones start anywhere. */
static int grid_chips(const struct frame *frame) {
    return frame_has_long_bits(frame) ? 1 : bit_chips(frame, 1);
}

/* Returns the scatter. */
static float judge(const struct ook_detector *modem, const struct tone_filters *filters,
                   const struct frame *frame, struct segment *segment) {
    unsigned pattern = segment_bits(segment, frame);
    float errors = 0;
    float worst_framing = 0;
    float count = DSP_TINY;
    int grid = grid_chips(frame);
    for (int chip = (segment->start + grid - 1) / grid * grid;
         chip + filters->bit_chips < segment->end + grid && chip < filters->count;
         chip += filters->bit_chips, pattern >>= 1) {
        int value = (int)(pattern & 1);
        float share = own_share(modem, filters, chip);
        float error = value == 1 ? share : dsp_max(2 * THRESHOLD - share, 0);
        bool is_framing = chip == segment->start || chip + 2 * filters->bit_chips > segment->end;
        worst_framing = dsp_max(worst_framing, is_framing && segment->is_frame ? error : 0);
        errors += error * error;
        segment->signal += filters->amplitude[value][chip] * filters->amplitude[value][chip];
        count++;
    }
    float scatter = errors / count;
    float level = modem->level[0][segment->start];
    segment->signal /= count;
    segment->noise = (scatter + (modem->has_long_bits ? UNSEEN_SCATTER : UNSEEN_SCATTER / 4)) *
                     level * level * (float)filters->bit_chips;
    segment->fit = dsp_max(1 - 5 * scatter, 0);
    segment->is_sound = scatter < SOUND_SCATTER && worst_framing < THRESHOLD &&
                        segment->signal > FAINTEST_SIGNAL &&
                        (segment->is_frame || segment->signal > segment->noise);
    return scatter;
}

static float high_beside_low(const struct ook_detector *modem, const struct tone_filters *filters,
                             int chip) {
    return chip < filters->count ? filters->amplitude[1][chip] / modem->level[0][chip] : 0;
}

static void learn_high_in_zeros(struct ook_detector *modem, const struct tone_filters *filters) {
    float sum = 0;
    float squares = 0;
    float count = DSP_TINY;
    for (int chip = 0; chip < filters->count; chip += filters->bit_chips) {
        if (own_share(modem, filters, chip) > THRESHOLD) {
            float high = high_beside_low(modem, filters, chip);
            sum += high;
            squares += high * high;
            count++;
        }
    }
    float mean = sum / count;
    modem->most_high_in_zero = mean + 3 * sqrtf(dsp_max(squares / count - mean * mean, 0)) + 0.1F;
}

/* A bit with neither tone may be a dropout, and one with both a click. */
static float highest_lead(const struct ook_detector *modem, const struct tone_filters *filters,
                          int chip, float share) {
    if (share < THRESHOLD)
        return share_of(modem, filters, 1, chip) < FAINT_HIGH_TONE ? SILENT_BIT_LEAD : INFINITY;
    bool is_odd =
        share > LOUDEST_SHARE || high_beside_low(modem, filters, chip) > modem->most_high_in_zero;
    return is_odd ? NOISY_BIT_LEAD : INFINITY;
}

static void read_again(const struct ook_detector *modem, const struct tone_filters *filters,
                       struct trellis *trellis, struct segment *frame, float scatter) {
    for (int chip = frame->start; chip < frame->end; chip += filters->bit_chips) {
        float share = own_share(modem, filters, chip);
        float most = highest_lead(modem, filters, chip, share);
        trellis->bit[0][0][chip] =
            dsp_clamp(zero_lead(share, dsp_max(scatter, LEAST_SCATTER)), -most, most);
        trellis->bit[0][1][chip] = 0;
    }
    trellis_read_frame(trellis, frame);
    /* A frame of ones in a null is faint, but no worse for that than one with half its bits 0. */
    float level = modem->level[0][frame->start];
    if (modem->has_long_bits &&
        dsp_max(frame->signal, level * level / 2) < IN_STEP_SNR * frame->noise) {
        frame->byte = soft_byte_weaken(&frame->byte, OUT_OF_STEP_PROBABILITY);
        frame->is_clear = false;
    }
}

float ook_detector_read(struct ook_detector *modem, const struct tone_filters *filters,
                        struct trellis *trellis, const struct reading_task *task,
                        struct segments *segments) {
    measure_levels(modem, filters);
    int grid = grid_chips(task->frame);
    quad_store(modem->leaks, quad_of(0));
    modem->has_long_bits = frame_has_long_bits(task->frame);
    if (!modem->has_long_bits)
        learn_leaks(modem, filters);
    learn_high_in_zeros(modem, filters);
    for (int chip = 0; chip < filters->count; chip++) {
        float lead = zero_lead(own_share(modem, filters, chip), FIRST_GUESS_SCATTER);
        bool starts_bit = chip % grid == 0;
        trellis->bit[0][0][chip] = starts_bit ? lead / 2 : -OUT_OF_STEP_COST;
        trellis->bit[0][1][chip] = starts_bit ? -lead / 2 : -OUT_OF_STEP_COST;
        int middle = chip > filters->bit_chips / 2 ? chip - filters->bit_chips / 2 : 0;
        trellis->tone[0][chip] =
            trellis->bit[0][1][grid > 1 ? chip - chip % grid : middle] / (float)filters->bit_chips;
    }
    trellis_run(trellis, task, filters->count, segments);
    float levels[2] = {DSP_TINY, DSP_TINY};
    for (int i = 0; i < segments->count; i++)
        modem->squares[i] = judge(modem, filters, task->frame, &segments->items[i]);
    dsp_smooth(modem->squares, modem->spare, segments->count, NOISE_RADIUS_SEGMENTS);
    for (int i = 0; i < segments->count; i++) {
        struct segment *segment = &segments->items[i];
        if (segment->is_frame) {
            read_again(modem, filters, trellis, segment,
                       dsp_max(modem->squares[i], modem->spare[i]));
            levels[0] += modem->level[0][segment->start];
            levels[1] += modem->level[1][segment->start];
        }
    }
    return levels[1] / levels[0];
}
