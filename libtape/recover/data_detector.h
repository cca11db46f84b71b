/* Finds the stretches of a channel that sound like data, in any format or none, so that those that
 * give no file can be reported.
 *
 * It times the cycles between zero crossings. Data on tape has a few distinct lengths of cycle, the
 * same ones for seconds on end, in an order that does not repeat. Hiss has every length, a leader
 * or a hum has one, a chord or a vowel repeats, and music and speech move on. It needs a
 * signal-to-noise ratio of about 12 dB; in more noise, only the demodulators can find data. */
#pragma once

#include "libtape/dsp/comparator.h"
#include "libtape/dsp/one_pole.h"
#include "libtape/recover/recovered.h"

struct data_span {
    struct tape_place place;
    float end_seconds;
    float level_db; /* 0 is a sine wave at full scale */
};

struct data_spans {
    struct data_span *items;
    size_t count, capacity;
};

enum { DETECTOR_MOST_CYCLES = 8192 };

struct data_detector {
    struct data_spans *found;
    double rate, start_seconds; /* the rate is after decimation */
    int factor;
    uint64_t position; /* in decimated samples */

    struct one_pole low_pass, high_pass;
    struct comparator comparator;
    float edges[2]; /* the last two, in samples from the next */

    /* The block under way. A cycle ends at each edge, so they overlap by half. */
    int block_samples, filled;
    float energy;
    uint8_t cycles[DETECTOR_MOST_CYCLES]; /* lengths, on a logarithmic scale */
    int cycle_count;

    /* The stretch under way. */
    struct data_span span;
    int lengths[2]; /* its two commonest */
    int like_blocks, unlike_blocks;
};

/* `origin` has the time of the first sample. Stretches are appended to `found`. */
void data_detector_init(struct data_detector *detector, double rate, struct tape_place origin,
                        struct data_spans *found);

/* These return false when memory runs out. All but the last feed are of whole blocks of the front
 * end. */
bool data_detector_feed(struct data_detector *detector, const float *samples, size_t count);
bool data_detector_finish(struct data_detector *detector);
bool data_spans_add(struct data_spans *spans, struct data_span span);
