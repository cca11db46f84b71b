/* Tapes for the judge's tests: sound ones, and ones with a fault at a chosen byte. */
#pragma once

#include "tests/support/support.h"

#include "libtape/formats/microtan/microtan.h"
#include "tools/jobs/verify/verify.h"

enum fault {
    FAULT_NONE,
    FAULT_PARITY,   /* the parity bit is wrong, and the data right */
    FAULT_FRAMING,  /* the start bit is half of its length */
    FAULT_TWO_BITS, /* which parity cannot see, and the checksum can */
    FAULT_CUT,      /* the tape ends here */
};

struct tape_design {
    const struct format *format;
    struct record record;
    enum fault fault;
    size_t fault_offset;   /* into the data */
    double leader_seconds; /* 2 by default */
};

/* A record named TEST, if the format has names. */
struct record tapes_record(const struct format *format, uint16_t start, const uint8_t *data,
                           size_t size);

/* Appends a record and a short silence. Returns the time on tape of the byte at `fault_offset`. */
double tapes_add(struct pulses *pulses, const struct tape_design *design);

/* Writes the pulses as a WAV in the scratch folder, frees them, and returns its path. */
const char *tapes_save(struct pulses *pulses);

/* A request for the tape, which has been decoded. It lasts until the next one is made. */
struct verify_request tapes_request(const char *path, const char *firmware);
struct verdict *tapes_judge(const struct verify_request *request);

/* Judges a tape, against `expected` unless that is NULL. */
struct verdict *tapes_verify(const char *path, const char *firmware, const struct record *expected);

/* What --firmware takes for each set of originals. They skip the test if it is absent. */
const char *tapes_original_loadc0(void);
const char *tapes_real_roms(void);
