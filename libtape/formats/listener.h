/* How a format with a code of its own joins the decoder. The decoder runs one listener on each
 * channel of each recording, beside the shared receiver, and merges what they hear. */
#pragma once

#include "libtape/formats/record.h"

#include <stdbool.h>

struct heard_record {
    struct record record;
    bool has_exec;
    const bool *trusted; /* for each byte: a check that the format makes has confirmed it */
    bool was_repaired;   /* some trusted byte was a close call, or needed correcting */
    uint32_t identity;   /* equal in takes of one program, and only in those: a CRC of the whole */
    double start_seconds, end_seconds;
    double speed; /* 1 is nominal */
};

/* Returns false when memory runs out. The record lasts only for the call. */
typedef bool listener_found(void *context, const struct heard_record *heard);

struct listener {
    /* `open` returns NULL, and the others false, when memory runs out. `feed` takes one channel at
     * the recording's own rate. `close` reports what is unfinished, and always frees. */
    void *(*open)(double rate, listener_found *found, void *context);
    bool (*feed)(void *state, const float *samples, size_t count);
    bool (*close)(void *state);

    /* Whether a record in another format is this one's loader. The decoder leaves it out of the
     * catalogue when the listener hears a record after it. */
    bool (*is_loader)(const struct record *record);
};
