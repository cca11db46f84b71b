#include "tools/jobs/decode/doubts.h"

static bool is_of_kind(const struct doubt_walk *walk) {
    return walk->file->bytes[walk->offset].is_unplaced == (walk->kind == DOUBT_UNPLACED);
}

bool doubt_next(struct doubt_walk *walk) {
    for (; walk->index < walk->file->doubtful_count; walk->index++) {
        const struct byte_range doubtful = walk->file->doubtful[walk->index];
        if (walk->offset < doubtful.first)
            walk->offset = doubtful.first;
        while (walk->offset <= doubtful.last && !is_of_kind(walk))
            walk->offset++;
        walk->range.first = walk->offset;
        while (walk->offset <= doubtful.last && is_of_kind(walk))
            walk->range.last = walk->offset++;
        if (walk->offset > walk->range.first)
            return true;
    }
    return false;
}
