/* The one decode that an instance holds, for Recover and Mend. */
#pragma once

#include "libtape/recover/decoder.h"
#include "tools/web/bridge/call.h"

/* NULL, with the call's error set, if nothing has been recovered. */
const struct recovered_tape *recovery_tape(struct call *call);

/* The file whose index is the argument `file`; NULL, with the error set, if there is none. */
struct recovered_file *recovery_file(struct call *call, size_t *index);

/* A decoder for the argument `format`, which may be empty. */
struct decoder *recovery_new_decoder(struct call *call, struct decoder_options options);
