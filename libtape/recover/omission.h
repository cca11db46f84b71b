/* What was heard but is no file: noise, a listener's loader, and nonsense made of a listener's
 * code. */
#pragma once

#include "libtape/recover/block_store.h"

bool omission_applies(const struct pile *pile, const struct piles *piles, bool keeps_loaders);
