/* What a person reads off a cassette's label: what is on the tape, and where to wind to.
 *
 * It comes from the receiver, which hears far more than a Microtan does. It only tells the judge
 * what to try; whether a record loads is up to the emulated machine.
 */
#pragma once

#include "libtape/recover/recovered.h"

/* A file as it passes the head once. */
struct pass {
    const struct recovered_file *file;
    const struct recovered_take *take;
};

/* One load: a record and, if that is turbo's loader, the program that follows it. */
struct cue {
    const struct pass *first;
    bool is_turbo;
    bool is_bootstrap;          /* the record that the keyed-in bootstrap reads, and XBUG cannot */
    const struct pass *payload; /* what should end up in memory: `first`, or the turbo segments */
    size_t payload_count;
    double from, to; /* the stretch of tape that belongs to it, leader included */
};

struct cue_sheet {
    struct pass *passes;
    struct cue *cues; /* in order of time */
    size_t count;
};

/* The sheet points into `tape`. Call cue_sheet_free whether or not this succeeds. */
bool cue_sheet_make(struct cue_sheet *sheet, const struct recovered_tape *tape,
                    struct tape_error *error);
void cue_sheet_free(struct cue_sheet *sheet);

/* The channel to plug into the machine: the first, unless another carries the files much louder. */
unsigned cue_sheet_channel(const struct recovered_tape *tape);

size_t cue_size(const struct cue *cue);

/* Whether any byte of the payload is for an address from `first` to `last`. */
bool cue_touches(const struct cue *cue, uint32_t first, uint32_t last);
