/* Decides what was heard but is no file, and accounts for it: signal that is like data and gave no
 * file is listed as unread. */
#pragma once

#include "libtape/recover/block_store.h"

/* Whether the block is noise, print-through, a misreading of another format, or a loader. */
bool omission_applies(const struct block_copies *copies, const struct block_store *store,
                      bool keeps_loaders);

/* Sets the tape's unread spans. Returns false when memory runs out. */
bool omissions_list_unread(const struct block_store *store, struct recovered_tape *tape);
