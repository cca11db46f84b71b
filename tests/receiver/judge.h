/* Holds a recovered file against the truth. */
#pragma once

#include "libtape/recover/recovered.h"
#include "tests/receiver/original.h"

/* NULL when the file keeps the promises of recovered.h, whatever the tape; or the one it breaks. */
const char *judge_form(const struct recovered_file *file);

/* NULL when all that the file claims is true of this original; or the claim that is false.
 * A good file claims everything. A damaged one claims its address and each byte outside its
 * doubtful ranges. A raw stream has no addresses, so it claims only that each run of such bytes
 * is somewhere in the original. */
const char *judge_claims(const struct recovered_file *file, const struct original *original);

/* Whether the file is good, and is all of the original. */
bool judge_is_whole(const struct recovered_file *file, const struct original *original);

/* How many bytes are outside the doubtful ranges. */
size_t judge_trusted_bytes(const struct recovered_file *file);
