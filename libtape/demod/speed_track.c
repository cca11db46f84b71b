#include "libtape/demod/speed_track.h"

#include "libtape/dsp/dsp.h"
#include "libtape/dsp/fft.h"

enum { WINDOW = 2 * TRACK_HOP };

/* A bin scores its power over the window's energy: about 1 for noise, and 21 for a steady line. */
#define CLEAR_LINE_SCORE 6.0F

/* Times the square of the bins moved. That is a deviation of 0.2% in a hop of 13 ms, as fast as 3%
 * of wow at 1 Hz ever changes. */
#define GLIDE_COST 0.4F

/* Two columns of a steady line, so that one burst cannot draw the path away and back. */
#define JUMP_COST 40.0F

/* In hops to each side. A frame of long bits lasts three, so both reach past its run of low tone.
 */
enum { ENERGY_RADIUS = 4, LASTING_RADIUS = 6 };

#define IMPOSSIBLE (-1e30F)

_Static_assert((int)FFT_SIZE == (int)TRACK_BINS, "a column is one transform");

/* Takes a line's samples for the columns from `hop` on, and adds to their energy. */
static inline void take_columns(const float window[WINDOW], const struct clock_line *line,
                                int count, int hop, struct fft_batch *batch,
                                float energy[FFT_LANES]) {
    memset(batch, 0, sizeof *batch);
    for (int lane = 0; lane < FFT_LANES; lane++) {
        int first = (hop + lane - 1) * TRACK_HOP;
        int end = count - first < WINDOW ? count - first : WINDOW;
        for (int i = first < 0 ? -first : 0; i < end; i++) {
            batch->re[i][lane] = line->re[first + i] * window[i];
            batch->im[i][lane] = line->im[first + i] * window[i];
        }
    }
    for (int i = 0; i < WINDOW; i++)
        fft_add_power(batch, i, energy);
}

/* Column h is centred on line sample h * TRACK_HOP, and its middle bin is the even rate. */
DSP_WIDE static void make_spectrogram(struct speed_track *track, int hops) {
    struct fft fft;
    fft_init(&fft);
    float window[WINDOW];
    for (int i = 0; i < WINDOW; i++)
        window[i] = dsp_hann((i + 0.5) / TRACK_HOP - 1) * (i % 2 == 0 ? 1.0F : -1.0F);
    for (int hop = 0; hop < hops; hop += FFT_LANES) {
        float power[FFT_SIZE][FFT_LANES] = {{0}};
        float energy[FFT_LANES] = {0};
        for (int i = 0; i < track->lines.line_count; i++) {
            struct fft_batch batch;
            take_columns(window, &track->lines.items[i], track->lines.count, hop, &batch, energy);
            fft_transform(&fft, &batch);
            for (int bin = 0; bin < TRACK_BINS; bin++)
                fft_add_power(&batch, fft.rows[bin], power[bin]);
        }
        for (int lane = 0; lane < FFT_LANES && hop + lane < hops; lane++) {
            track->energy[hop + lane] = energy[lane];
            for (int bin = 0; bin < TRACK_BINS; bin++)
                track->power[hop + lane][bin] = power[bin][lane];
        }
    }
    dsp_smooth(track->energy, track->usual_energy, hops, ENERGY_RADIUS);
}

/* A column that is quieter than its neighbours, as in a run of low tone, says less. */
static float column_weight(const struct speed_track *track, int hop) {
    return 1 / (dsp_max(track->energy[hop], track->usual_energy[hop]) + DSP_TINY * DSP_TINY);
}

static float glide_cost(int bins) {
    return GLIDE_COST * (float)(bins * bins);
}

static int highest_bin(const float *column) {
    int highest = TRACK_BINS / 2;
    for (int bin = 0; bin < TRACK_BINS; bin++)
        highest = column[bin] > column[highest] ? bin : highest;
    return highest;
}

/* Each column of `best` is kept relative to its own highest value. */
DSP_WIDE static void score_paths(struct speed_track *track, int hops) {
    memset(track->best[0], 0, sizeof track->best[0]); /* the first column follows no path */
    for (int hop = 0; hop < hops; hop++) {
        const float *before = track->best[hop > 0 ? hop - 1 : 0] + TRACK_REACH;
        const float weight = column_weight(track, hop);
        float scores[TRACK_BINS];
        for (int bin = 0; bin < TRACK_BINS; bin++) {
            float from = dsp_max(before[bin], -JUMP_COST);
            for (int move = 1; move <= TRACK_REACH; move++)
                from = dsp_max(from,
                               dsp_max(before[bin - move], before[bin + move]) - glide_cost(move));
            scores[bin] = from + track->power[hop][bin] * weight;
        }
        const float highest = dsp_highest(scores, TRACK_BINS);
        float *best = track->best[hop] + TRACK_REACH;
        for (int bin = 0; bin < TRACK_BINS; bin++)
            best[bin] = scores[bin] - highest;
        quad_store(best - TRACK_REACH, quad_of(IMPOSSIBLE));
        quad_store(best + TRACK_BINS, quad_of(IMPOSSIBLE));
    }
}

static void trace_path(struct speed_track *track, int hops) {
    int bin = highest_bin(track->best[hops - 1] + TRACK_REACH);
    for (int hop = hops - 1; hop > 0; hop--) {
        track->path[hop] = (float)bin;
        const float *before = track->best[hop - 1] + TRACK_REACH + bin;
        int chosen = 0;
        for (int move = -TRACK_REACH; move <= TRACK_REACH; move++)
            if (before[move] - glide_cost(move) > before[chosen] - glide_cost(chosen))
                chosen = move;
        bin = before[chosen] - glide_cost(chosen) < -JUMP_COST ? highest_bin(before - bin)
                                                               : bin + chosen;
    }
    track->path[0] = (float)bin;
}

static double bin_ratio(double bin) {
    return 1 + (bin - TRACK_BINS / 2.0) / (TRACK_BINS * LINE_STEP);
}

static void measure_line(struct speed_track *track, int hops) {
    float scores[MOST_TRACK_HOPS] = {0};
    float lasting[MOST_TRACK_HOPS];
    for (int hop = 0; hop < hops; hop++)
        scores[hop] = track->power[hop][(int)track->path[hop]] * column_weight(track, hop);
    dsp_smooth(scores, lasting, hops, LASTING_RADIUS);
    float votes[TRACK_BINS] = {0};
    float total = 0;
    for (int hop = 0; hop < hops; hop++) {
        int bin = (int)track->path[hop];
        if (lasting[hop] > CLEAR_LINE_SCORE) {
            track->clear_chips += TRACK_HOP * LINE_STEP;
            track->strength += sqrtf(track->power[hop][bin]);
            votes[bin] += lasting[hop] - CLEAR_LINE_SCORE;
            total += lasting[hop] - CLEAR_LINE_SCORE;
        }
    }
    float below = 0;
    for (int bin = 0; bin < TRACK_BINS && below < total / 2; bin++) {
        below += votes[bin];
        track->usual_ratio = (float)bin_ratio(bin);
    }
}

void speed_track_find(struct speed_track *track, const struct chip_samples *even,
                      bool with_low_tone) {
    clock_lines_extract(&track->lines, even, with_low_tone);
    int hops = track->lines.count / TRACK_HOP + 1;
    make_spectrogram(track, hops);
    score_paths(track, hops);
    trace_path(track, hops);
    track->usual_ratio = 1;
    track->clear_chips = 0;
    track->strength = 0;
    measure_line(track, hops);

    dsp_smooth(track->path, track->smooth_path, hops, 1);
    double phase = 0;
    for (int m = 0; m < track->lines.count; m++) {
        int hop = m / TRACK_HOP;
        float share = (float)(m % TRACK_HOP) / TRACK_HOP;
        float next = track->smooth_path[hop + 1 < hops ? hop + 1 : hop];
        track->phase[m] = phase;
        phase += (bin_ratio(track->smooth_path[hop] * (1 - share) + next * share) - 1) * LINE_STEP;
    }
}
