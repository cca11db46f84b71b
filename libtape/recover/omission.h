/* What was heard but is no file: noise, a listener's loader, and nonsense made of a listener's
 * code. */
#pragma once

#include "libtape/recover/block_store.h"

bool omission_applies(const struct block_copies *copies, const struct block_store *store,
                      bool keeps_loaders);
