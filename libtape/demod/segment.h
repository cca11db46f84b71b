/* What a demodulator makes of a window: frames and pieces of idle tone, in order. Between them
 * the signal is lost. */
#pragma once

#include "libtape/demod/chips.h"
#include "libtape/demod/soft_byte.h"
#include "libtape/formats/frame.h"

/* Tone is judged in pieces of 13 ms, so that a brief dropout in it shows. */
enum { TONE_PIECE_CHIPS = 64, MOST_SEGMENTS = MOST_CHIPS / 8 };

/* Fainter than this is the rounding of arithmetic, not a recording: 115 dB below full scale. */
#define FAINTEST_SIGNAL 3e-12F

struct segment {
    int start, end; /* chips */
    float from, to; /* the same, in samples of the window */
    int polarity;   /* 0 or 1 at the start, in formats with short bits */
    bool is_frame;
    bool is_sound; /* it fits the signal too well to be noise, or another format */

    /* Of a frame. */
    bool is_clear;      /* parity was not needed, and no bit was a close call */
    bool defies_parity; /* its bits were clear, and parity overruled one */
    bool is_disputed;   /* another method firmly read another value */
    float misplaced;    /* the chance that no frame starts here */
    unsigned payload;   /* the likeliest data and parity bits */
    struct soft_byte byte;

    /* Powers, as the square of a sine wave's amplitude; the noise is that in 4 kHz at true
     * speed. */
    float signal, noise;
    float fit; /* the share of the power that the reading explains */
};

struct segments {
    struct segment items[MOST_SEGMENTS];
    int count;
    int first_chip, end_chip; /* of the part that was read */
};

/* The part of a window that is to be read, and how. */
struct reading_task {
    const struct frame *frame;
    bool is_back_to_back; /* the format leaves no idle time between the frames of a block */
    bool is_phaseless;    /* the scores are of amplitudes, so polarity is unknown */
    int first_chip;
    bool follows_on; /* a frame or tone ended at the first chip */
    bool is_rough;   /* `misplaced` is not wanted, which saves a pass */
    bool is_cut;     /* the window starts inside a frame; those that start near it are left out */
};

static inline int bit_chips(const struct frame *frame, unsigned bit) {
    return frame->bits[bit].shorts + 2 * frame->bits[bit].longs;
}

/* A long bit is several cycles of one tone, so its phase does not matter. */
static inline bool frame_has_long_bits(const struct frame *frame) {
    return bit_chips(frame, 1) > 8;
}

/* Each bit is one cycle, and a 0 is the longer. */
static inline bool frame_has_one_cycle_bits(const struct frame *frame) {
    return bit_chips(frame, 1) == 2;
}

static inline int frame_shortest_chips(const struct frame *frame) {
    int ones = (int)frame_payload_bits(frame) + frame->stop_bits;
    return bit_chips(frame, 0) + ones * bit_chips(frame, 1) + frame->extra_shorts;
}

/* The least of a start bit that is left unexplained when its frame is missed: the tone on each side
 * takes up to a fifth. */
static inline float frame_least_start_chips(const struct frame *frame) {
    return 0.6F * (float)bit_chips(frame, 0);
}

/* How much longer a 0 is than a 1. */
static inline int frame_zero_excess(const struct frame *frame) {
    return bit_chips(frame, 0) - bit_chips(frame, 1);
}

static inline int frame_chips(const struct frame *frame, unsigned payload) {
    int zeros = (int)frame_payload_bits(frame) - __builtin_popcount(payload);
    return frame_shortest_chips(frame) + zeros * frame_zero_excess(frame);
}

/* The first bit is the lowest, and after the last come ones. */
static inline unsigned segment_bits(const struct segment *segment, const struct frame *frame) {
    return segment->is_frame ? (~0U << frame_payload_bits(frame) | segment->payload) << 1 : ~0U;
}
