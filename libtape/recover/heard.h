/* Adds to the piles what a format's own listener has heard. */
#pragma once

#include "libtape/recover/block_store.h"

/* `origin` gives the recording and the channel. */
bool heard_add(struct piles *piles, const struct format *format, const struct heard_record *heard,
               struct tape_place origin, struct tape_error *error);
