/* One pass of a turbo program under the head. Its pages are known by their CRCs wherever they
 * start, so damage costs only the pages that it touches. */
#pragma once

#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/index.h"

enum { TAKE_LOOKAHEAD = (INDEX_PAGE_SIZE + 1) * CODE_MOST_CYCLES };

struct take_page {
    bool is_found;
    bool is_placed; /* whether `cycle` is known: where the page starts, or ought to */
    size_t cycle;
};

/* When and how the take was heard. */
struct take_timing {
    double start_seconds, end_seconds, speed;
};

struct take {
    struct take_timing timing;
    struct turbo_index index;
    struct take_page pages[INDEX_MOST_PAGES];
    size_t found_count;
};

/* The caller has filled in `index`. */
void take_start(struct take *take, struct take_timing timing);

/* Looks for pages that start at `cycle`, which TAKE_LOOKAHEAD cycles should follow if there are
 * that many. `kinds` is all that has been heard in this take. */
void take_look(struct take *take, const struct bytes *kinds, size_t cycle);

bool take_is_complete(const struct take *take);

/* Gives each segment to `found`. False when memory runs out. */
bool take_report(const struct take *take, const struct bytes *kinds, listener_found *found,
                 void *context);
