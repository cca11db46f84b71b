/* Turns the block store into the files that the decoder gives back. */
#pragma once

#include "libtape/recover/block_store.h"

/* Sets the tape's files and its counts of blocks. They must be freed even if it fails. */
bool catalogue_build(const struct block_store *store, bool keeps_loaders,
                     struct recovered_tape *tape, struct tape_error *error);
void catalogue_free(struct recovered_tape *tape);

/* Lists the file's doubtful ranges afresh, from its status and bytes. False when memory runs out.
 */
bool catalogue_list_doubtful(struct recovered_file *file);
