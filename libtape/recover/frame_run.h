/* A run is the frames between one leader and the next, as a row of slots. Where frames were
 * lost it has empty slots, as many as the time suggests, and that number stays open to doubt until
 * a header or another take settles it. */
#pragma once

#include "libtape/demod/soft_byte.h"
#include "libtape/recover/recovered.h"

/* The promise behind `repaired`: the most that the chance of any wrong byte may be. */
#define TOLERABLE_ERROR_PROBABILITY 1e-3

/* A byte is sure below this error probability, and a damaged file lists the others. A hundred bytes
 * at the limit keep the same promise. */
#define LISTED_ERROR_PROBABILITY 1e-5F

/* Two values that are within 3 to 1 of each other. */
#define TOSS_UP_MARGIN 1.1F

enum slot_flag {
    SLOT_HEARD = 1,
    SLOT_CLEAR = 2,  /* parity was not needed, and no bit was a close call */
    SLOT_MERGED = 4, /* made from more than one take, as the first was not clear */
    SLOT_AFTER_LEADER = 8,
    SLOT_AFTER_PAUSE = 16, /* the first of the data, in formats that pause after the header */
    SLOT_BEFORE_TONE = 32,
    SLOT_ADRIFT = 64, /* it may belong at another address */
    SLOT_GIVEN = 128, /* by a person, in place of what was heard */
};

enum { SLACK_STEPS = 16 }; /* to a slot */

struct slot {
    struct soft_byte byte;
    uint8_t flags;
    /* 0 if it follows straight on from the slot before. Else it is in a gap or just after one, and
     * this is the standard error of that gap's size, in slots times SLACK_STEPS. */
    uint8_t slack;
    /* Trouble nearby could have changed it and left it looking clear. That is too rare to count in
     * the odds of a file, but a file that is damaged anyway lists it. */
    bool is_suspect : 1;
    /* It is spoilt as by a cut or a repeat of about whole frames, which would leave no gap. */
    bool may_hide_slip : 1;
    /* Of an empty slot: its gap is too long for one frame, and the frames beside it show no fault.
     */
    bool may_be_padding : 1;
    struct tape_place place;
};

struct frame_run {
    const struct format *format;
    struct slot *slots;
    size_t count, capacity;
};

/* Shorter than this, a run with no header is taken for noise: speech and music give runs of up to a
 * dozen frames. */
enum { SHORTEST_FRAGMENT = 16 };

/* Unless it is flawless and has a leader. Fewer bytes than these are then a writer's dummy byte. */
enum { SHORTEST_STREAM = 4 };

/* The most slots that noise in a leader has been seen to leave before a header. */
enum { MOST_STRAY_SLOTS = 30 };

static inline bool slot_is(const struct slot *slot, enum slot_flag flag) {
    return (slot->flags & flag) != 0;
}

/* Heard so well that a difference from it is no accident: any other value is under 1 in 3 million,
 * which even 64 KiB of bytes seldom meet. */
static inline bool slot_is_certain(const struct slot *slot) {
    return slot_is(slot, SLOT_CLEAR) && soft_byte_margin(&slot->byte) > 15;
}

/* The negative log-likelihood that a gap with this slack is really `change` slots longer or
 * shorter. A splice can make it anything, so the cost has a ceiling, at five standard errors. */
#define SPLICE_COST 12.5F
float slack_cost(float slack, float change);

bool frame_run_append(struct frame_run *frame_run, const struct slot *slots, size_t count);
size_t frame_run_count_heard(const struct frame_run *frame_run, size_t first, size_t end);
void frame_run_free(struct frame_run *frame_run);
