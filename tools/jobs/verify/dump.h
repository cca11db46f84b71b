/* Writes a record by running DUMPC0, or XBUG's D command, in the emulator. */
#pragma once

#include "tools/jobs/machine/recorder.h"
#include "tools/jobs/verify/routines.h"

/* Adds the record to the recorder's tape. `leader_seconds` is how long a person waits before the
 * key that starts DUMPC0; XBUG times its own leader. Fails if the bytes cannot be in memory while
 * the routine runs. */
bool dump_record(const struct routines *routines, const struct record *record,
                 double leader_seconds, struct recorder *recorder, struct tape_error *error);
