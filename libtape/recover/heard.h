/* Adds to the block store what a format's own listener has heard. */
#pragma once

#include "libtape/recover/block_store.h"

/* `origin` gives the recording and the channel. */
bool heard_add(struct block_store *store, const struct format *format,
               const struct heard_record *heard, struct tape_place origin,
               struct tape_error *error);
