#include "libtape/audio/synth.h"

#include "libtape/audio/edge.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_FRAMES = 4096 };

/* The ramp's constants gave the least error in the length of a cycle through the three TANEX
 * boards, from 0.1 to 1 V; tests/verify/test_boards.c holds them to it. More rise leaves too small
 * a jump for board A when it is quiet; with less, board C's bias wanders further up the slope. */
#define RAMP_RISE 0.55F
/* The Gaussian that smooths its edges. A wider one moves the edges of a turbo tape on board B. A
 * narrower one aliases, and the ripple makes false edges on board C; but at a rate so low that a
 * half-cycle is two samples, keeping the tone itself matters more. */
#define RAMP_SIGMA_SECONDS 15e-6
#define RAMP_SIGMA_SAMPLES 0.6
#define RAMP_SIGMA_OVER_HALF_CYCLE 0.25
#define RAMP_LEAST_SIGMA_SAMPLES 0.45

/* The rounded wave keeps the third harmonic of its highest tone, and loses the fifth. */
#define CUTOFF_OVER_HIGHEST_TONE 4.2
#define LOWEST_CUTOFF_HZ 10000.0
#define HIGHEST_CUTOFF_OVER_RATE 0.4

/* One half-cycle or silence. Times are in samples, and are never rounded. */
struct cursor {
    size_t run;
    uint32_t index; /* within the run */
    long double run_start;
    double start, end;
    float level, slope;               /* at its start, and the change in a sample */
    float level_before, slope_before; /* at the end of the one before */
};

struct synth {
    struct audio_source source;
    struct pulses pulses;
    bool owns_pulses;
    enum synth_shape shape;
    float rise; /* the share of its height that a half-cycle gains between its edges */
    float gain, limit;
    struct edge edge;
    struct cursor cursor; /* the earliest half-cycle whose start can reach the next block */
    uint64_t position;
    float *work; /* a block, with a margin of twice the edge's reach on either side */
};

/* Past the last run comes a silence without end. */
static void locate(const struct synth *synth, struct cursor *cursor) {
    if (cursor->run == synth->pulses.count) {
        cursor->end = INFINITY;
        cursor->level = cursor->slope = 0;
        return;
    }
    const struct pulse_run *run = &synth->pulses.runs[cursor->run];
    cursor->end =
        (double)cursor->run_start + run->seconds * synth->source.rate * (cursor->index + 1.0);
    const float sign = (float)(cursor->index % 2 == 0 ? run->level : -run->level);
    /* A half-cycle of under a sample, as a tape image may hold, would have too steep a slope. */
    const double samples = fmax(cursor->end - cursor->start, 1);
    cursor->level = sign * (1 - synth->rise);
    cursor->slope = sign * synth->rise / (float)samples;
}

static void advance(const struct synth *synth, struct cursor *cursor) {
    const struct pulse_run *run = &synth->pulses.runs[cursor->run];
    cursor->level_before = cursor->level + cursor->slope * (float)(cursor->end - cursor->start);
    cursor->slope_before = cursor->slope;
    cursor->start = cursor->end;
    if (++cursor->index >= run->count) {
        cursor->run_start += (long double)run->seconds * synth->source.rate * run->count;
        cursor->run++;
        cursor->index = 0;
    }
    locate(synth, cursor);
}

static void rewind_to_start(struct synth *synth) {
    synth->position = 0;
    synth->cursor = (struct cursor){0};
    locate(synth, &synth->cursor);
}

/* The first sample of the block at or after `time`, or `frames` if there is none. */
static size_t first_sample_from(double time, size_t frames) {
    return time <= 0 ? 0 : time >= (double)frames ? frames : (size_t)ceil(time);
}

static void draw_half_cycles(const struct synth *synth, float *block, size_t frames) {
    const double origin = (double)synth->position;
    struct cursor half = synth->cursor;
    for (size_t i = 0;; advance(synth, &half)) {
        const size_t end = first_sample_from(half.end - origin, frames);
        if (synth->shape == SYNTH_SINE && half.level != 0) {
            for (; i < end; i++) {
                const double share = (origin + (double)i - half.start) / (half.end - half.start);
                block[i] = half.level * sinf((float)(M_PI * share));
            }
        }
        for (; i < end; i++)
            block[i] = half.level + half.slope * (float)(origin + (double)i - half.start);
        if (i == frames)
            return;
    }
}

static void correct_edges(const struct synth *synth, float *block, size_t frames) {
    const double origin = (double)synth->position;
    const double reach = (double)synth->edge.reach;
    for (struct cursor half = synth->cursor;; advance(synth, &half)) {
        const double time = half.start - origin;
        const double after = ceil(time);
        if (after > -reach) {
            float *place = block + (ptrdiff_t)after;
            edge_correct(&synth->edge, place, after - time, half.level - half.level_before);
            if (synth->rise > 0)
                edge_correct_bend(&synth->edge, place, after - time,
                                  half.slope - half.slope_before);
        }
        if (half.end - origin >= (double)frames + reach)
            return;
    }
}

/* The next frames, at most a block of them, with tops near -1 and 1. */
static const float *render(struct synth *synth, size_t frames) {
    float *block = synth->work + 2 * synth->edge.reach;
    while (synth->cursor.end < (double)synth->position - (double)synth->edge.reach)
        advance(synth, &synth->cursor);
    draw_half_cycles(synth, block, frames);
    if (synth->shape != SYNTH_SINE)
        correct_edges(synth, block, frames);
    synth->position += frames;
    return block;
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    (void)error;
    struct synth *synth = (struct synth *)source;
    const float gain = synth->gain;
    const float limit = synth->limit;
    const uint64_t left = source->frames - synth->position;
    *count = left < capacity ? (size_t)left : capacity;
    for (size_t done = 0; done < *count; done += BLOCK_FRAMES) {
        const size_t frames = *count - done < BLOCK_FRAMES ? *count - done : BLOCK_FRAMES;
        const float *block = render(synth, frames);
        for (size_t i = 0; i < frames; i++) {
            const float sample = block[i] * gain;
            const float limited = sample > limit ? limit : sample < -limit ? -limit : sample;
            for (uint32_t channel = 0; channel < source->channels; channel++)
                *samples++ = limited;
        }
    }
    return true;
}

/* The peak of the wave, which ringing raises and smoothing lowers. It depends on the spacing of the
 * edges, so it is measured on a sketch of the tape: a few runs from each part, with the long ones
 * cut short. */
static float measure_peak(struct synth *synth) {
    enum { PARTS = 16, RUNS_A_PART = 32, MOST_HALVES = 6, MOST_RUNS = PARTS * RUNS_A_PART };
    const double longest_seconds = 0.002;
    const struct pulses tape = synth->pulses;
    struct pulse_run runs[MOST_RUNS];
    const size_t count = tape.count < MOST_RUNS ? tape.count : MOST_RUNS;
    for (size_t i = 0; i < count; i++) {
        const size_t skipped = (tape.count - count) / (PARTS - 1) * (i / RUNS_A_PART);
        runs[i] = tape.runs[skipped + i];
        runs[i].seconds = fmin(runs[i].seconds, longest_seconds);
        if (runs[i].count > MOST_HALVES)
            runs[i].count = MOST_HALVES + runs[i].count % 2;
        /* Where two parts meet, the half-cycles must still alternate. */
        if (i > 0 && runs[i].level != 0 && runs[i - 1].level != 0)
            runs[i].level = (int8_t)(runs[i - 1].level * (runs[i - 1].count % 2 == 0 ? 1 : -1));
    }
    synth->pulses = (struct pulses){.runs = runs, .count = count};
    const double frames = pulses_seconds(&synth->pulses) * synth->source.rate;
    float peak = synth->rise > 0 ? 1 - synth->rise : 1;
    for (rewind_to_start(synth); (double)synth->position < frames;) {
        const float *block = render(synth, BLOCK_FRAMES);
        for (size_t i = 0; i < BLOCK_FRAMES; i++)
            peak = fmaxf(peak, fabsf(block[i]));
    }
    synth->pulses = tape;
    return peak;
}

double synth_shortest_half_cycle(const struct pulses *pulses) {
    double shortest = INFINITY;
    for (size_t i = 0; i < pulses->count; i++) {
        if (pulses->runs[i].level != 0)
            shortest = fmin(shortest, pulses->runs[i].seconds);
    }
    return shortest;
}

/* In samples. */
static double ramp_sigma(double rate, double shortest_half_cycle) {
    const double against_aliasing =
        fmin(RAMP_SIGMA_SAMPLES, RAMP_SIGMA_OVER_HALF_CYCLE * shortest_half_cycle * rate);
    return fmax(RAMP_SIGMA_SECONDS * rate, fmax(against_aliasing, RAMP_LEAST_SIGMA_SAMPLES));
}

static bool init_edge(struct synth *synth) {
    const double shortest = synth_shortest_half_cycle(&synth->pulses);
    if (synth->shape == SYNTH_RAMP)
        return edge_init_gaussian(&synth->edge, ramp_sigma(synth->source.rate, shortest));
    if (synth->shape != SYNTH_ROUNDED)
        return edge_init_sharp(&synth->edge);
    const double highest_tone = 1 / (2 * shortest);
    const double cutoff = fmax(CUTOFF_OVER_HIGHEST_TONE * highest_tone, LOWEST_CUTOFF_HZ);
    return edge_init_band_limited(&synth->edge,
                                  fmin(cutoff / synth->source.rate, HIGHEST_CUTOFF_OVER_RATE));
}

static void close_synth(struct audio_source *source) {
    struct synth *synth = (struct synth *)source;
    if (synth->owns_pulses)
        pulses_free(&synth->pulses);
    edge_free(&synth->edge);
    free(synth->work);
    free(synth);
}

static bool complete_options(struct synth_options *options, struct tape_error *error) {
    options->rate = options->rate ? options->rate : SYNTH_DEFAULT_RATE;
    options->channels = options->channels ? options->channels : 1;
    options->level = options->level > 0 ? options->level : SYNTH_DEFAULT_LEVEL;
    if (options->rate < AUDIO_MIN_RATE || options->rate > AUDIO_MAX_RATE)
        return tape_fail(error, "a sample rate of %u Hz is outside %d to %d", options->rate,
                         AUDIO_MIN_RATE, AUDIO_MAX_RATE);
    if (options->channels > AUDIO_MAX_CHANNELS)
        return tape_fail(error, "%u channels are more than %d", options->channels,
                         AUDIO_MAX_CHANNELS);
    return options->level <= 1 || tape_fail(error, "the level is above full scale");
}

struct audio_source *synth_open(const struct pulses *pulses, const struct synth_options *options,
                                struct tape_error *error) {
    struct synth_options chosen = options ? *options : (struct synth_options){0};
    if (!complete_options(&chosen, error))
        return NULL;
    struct synth *synth = pulses->failed ? NULL : calloc(1, sizeof *synth);
    if (!synth) {
        tape_fail_memory(error);
        return NULL;
    }
    synth->source = (struct audio_source){
        .rate = chosen.rate,
        .channels = chosen.channels,
        .frames = (uint64_t)llround(pulses_seconds(pulses) * chosen.rate),
        .read = read_frames,
        .close = close_synth,
    };
    synth->pulses = *pulses;
    synth->shape = chosen.shape;
    synth->rise = chosen.shape == SYNTH_RAMP ? RAMP_RISE : 0;
    if (init_edge(synth))
        synth->work = calloc(BLOCK_FRAMES + 4 * synth->edge.reach, sizeof *synth->work);
    if (!synth->work) {
        close_synth(&synth->source);
        tape_fail_memory(error);
        return NULL;
    }
    synth->limit = (float)chosen.level;
    synth->gain = (chosen.invert ? -synth->limit : synth->limit) / measure_peak(synth);
    rewind_to_start(synth);
    return &synth->source;
}

struct audio_source *synth_adopt(struct pulses *pulses, const struct synth_options *options,
                                 struct tape_error *error) {
    struct audio_source *source = synth_open(pulses, options, error);
    if (source)
        ((struct synth *)source)->owns_pulses = true;
    else
        pulses_free(pulses);
    *pulses = (struct pulses){0};
    return source;
}
