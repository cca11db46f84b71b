/* Cuts out what a recorder inserts when it runs dry: digital silence, or its last buffer again. No
 * tape was lost there, so the two sides join up exactly.
 *
 * Both faults repeat samples bit for bit, which hiss never does. Sound that often repeats itself,
 * because it is synthetic or clipped, is left alone. */
#pragma once

#include "libtape/dsp/front_end.h"

enum {
    UNDERRUN_LONGEST = 4800, /* samples: 100 ms at 48 kHz, and above the usual largest buffer */
    UNDERRUN_TABLE_BITS = 13,
    /* More samples than are ever pushed and not yet pulled, with the padding of a flush. */
    UNDERRUN_MOST_HELD = 2 * (UNDERRUN_LONGEST + FRONT_END_MOST_BLOCK),
};

/* All zero is a filter that is ready. */
struct underrun_filter {
    /* History and look-ahead take 2 * UNDERRUN_LONGEST. More room means that they move less often.
     */
    float samples[8 * UNDERRUN_LONGEST + 2 * FRONT_END_MOST_BLOCK];
    int given, scanned, count;
    int since_repeat; /* samples, up to as many as matter */
    int removed;      /* samples; the caller may take from this */

    /* Where samples with each hash were last seen. Positions wrap, and are checked before use. */
    uint16_t seen[1 << UNDERRUN_TABLE_BITS];
    uint16_t origin; /* the position of the first sample */
};

/* Takes at most FRONT_END_MOST_BLOCK samples. Pull every block that is ready before the next push.
 */
void underrun_push(struct underrun_filter *filter, const float *samples, int count);

/* The next `count` samples, valid until the next push; or NULL if they are not ready. */
const float *underrun_pull(struct underrun_filter *filter, int count);

/* Makes all that is held back ready, padded to a whole number of blocks. */
void underrun_flush(struct underrun_filter *filter, int block_size);
