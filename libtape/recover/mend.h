/* Mends a damaged file with bytes that a person gives. They replace what was heard, and each block
 * that holds one is put to its check again, which may settle what is still unclear. */
#pragma once

#include "libtape/recover/recovered.h"

struct byte_setting {
    uint32_t address; /* as the catalogue lists it: an offset, if the file has no address */
    uint8_t value;
};

/* What a status of `mended` rests on, or why the file is still damaged. */
struct mend_outcome {
    bool has_check;   /* every block with a given byte has a check, and it was heard */
    bool check_fails; /* on a block in which nothing else is unclear enough to explain it */
    size_t settled;   /* bytes that the check changed, so that it could not also test the mend */
    size_t unplaced;  /* bytes of unsure place, which only the check confirms */
    size_t overruled; /* given bytes that differ from ones that were heard clearly */
    uint32_t first_settled, first_overruled; /* addresses */
};

/* Fails, with the file unchanged, if it is not damaged, or if a byte lies outside it, is given
 * twice, or contradicts a block that passed its check. */
bool mend_file(struct recovered_file *file, const struct byte_setting *settings, size_t count,
               struct mend_outcome *outcome, struct tape_error *error);
