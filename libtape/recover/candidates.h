/* The likely values of a damaged file's unclear bytes, from what was heard, the bytes around them
 * and the file's sum. They are hints for a person, and change no byte and no status. */
#pragma once

#include "libtape/recover/recovered.h"

enum { MOST_CANDIDATES = 4 };

struct byte_candidates {
    size_t offset;
    size_t count; /* 0 if no value stands out, as when nothing was heard */
    struct {
        uint8_t value;
        float probability;
    } items[MOST_CANDIDATES]; /* the likeliest first */
};

typedef void candidates_visitor(void *context, const struct byte_candidates *candidates);

/* Visits, in order, each byte whose own reading is unclear. That leaves out those that are doubtful
 * only for their place, and formats that keep no soft bytes. Returns false when memory runs out. */
bool candidates_visit(const struct recovered_file *file, candidates_visitor *visit, void *context);
