/* What a person reads off a cassette's label: what is on the tape, and where to wind to.
 *
 * It comes from the decoder, and only says what to try first. Whether a record loads is up to the
 * emulated machine, which is also played whatever the label leaves out: see search.h.
 */
#pragma once

#include "libtape/recover/recovered.h"

/* A file as it passes the head once. */
struct pass {
    const struct recovered_file *file;
    const struct recovered_take *take;
};

/* One load: a record and, if that is a loader, the program that follows it. Times are seconds into
 * the recording. */
struct cue {
    const struct format *format;       /* of the first record; NULL for signal that gave no file */
    const struct format *second_stage; /* what that record loads in turn, or NULL */
    struct record_name name;
    bool is_bootstrap; /* the record that the keyed-in bootstrap reads, and XBUG cannot */

    double seconds, end_seconds; /* from the first start bit to the last byte */
    double from, to;             /* the stretch of tape that belongs to it, leader included */
    double speed, level_db;

    /* What the decoder read, if anything: the first record, and what should end up in memory. */
    const struct recovered_file *file;
    const struct pass *payload;
    size_t payload_count;
};

struct cue_sheet {
    struct pass *passes;
    struct cue *cues; /* the files in order of time, and then the signal that gave none */
    size_t count;
};

/* The sheet points into `tape`. Call cue_sheet_free whether or not this succeeds. */
bool cue_sheet_make(struct cue_sheet *sheet, const struct recovered_tape *tape,
                    struct tape_error *error);
void cue_sheet_free(struct cue_sheet *sheet);

/* The channel to plug into the machine: the first, unless another carries the files much louder. */
unsigned cue_sheet_channel(const struct recovered_tape *tape);

/* The least trusted status in the payload; damaged if there is none. */
enum recovered_status cue_status(const struct cue *cue);

/* Whether the decoder has any byte of the payload at an address from `first` to `last`. */
bool cue_touches(const struct cue *cue, uint32_t first, uint32_t last);
