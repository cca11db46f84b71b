/* Finds the likeliest way to cover a window with frames, idle tone and lost signal. It weighs
 * every start for every frame, looking both ways, so a bad bit cannot shift the bytes after it.
 *
 * A demodulator fills in the scores: how much likelier the signal is, as a natural logarithm, with
 * that bit or chip of tone starting there than with noise alone. */
#pragma once

#include "libtape/demod/segment.h"

enum {
    TRELLIS_CHIPS = MOST_CHIPS + 2 * CHIP_MARGIN,
    MOST_SLIP = 4,           /* chips: a quarter of a long bit */
    MOST_FRAME_LENGTHS = 10, /* one for each number of zeros in the payload */
};

/* The best score of any path up to, or on from, each chip in each state. Those with two rows have
 * one for each polarity. */
struct path_scores {
    float ready[2][TRELLIS_CHIPS]; /* a frame starts */
    float ended[2][TRELLIS_CHIPS]; /* a frame has ended */
    float tone[2][TRELLIS_CHIPS];
    float lost[TRELLIS_CHIPS];
};

struct trellis {
    /* By polarity, then value, then chip. Without phase there is only polarity 0. */
    float bit[2][2][TRELLIS_CHIPS];
    float tone[2][TRELLIS_CHIPS];

    /* The rest is the trellis's own. */
    struct reading_task task;
    int count, polarities, flip;
    uint16_t payloads[BYTE_VALUES];
    const float *slip_costs;
    int shortest; /* the chips in a frame with no zeros, whether or not parity allows one */
    int lengths[MOST_FRAME_LENGTHS], length_count;
    float frame[2][MOST_FRAME_LENGTHS][TRELLIS_CHIPS];
    struct path_scores before, after;
};

/* Given scores for `count` chips, lists the segments, with each frame's `misplaced` and payload. */
void trellis_run(struct trellis *trellis, const struct reading_task *task, int count,
                 struct segments *segments);

/* Sets a frame's byte, payload and `is_clear` from the scores, which may have been bettered. */
void trellis_read_frame(const struct trellis *trellis, struct segment *frame);
