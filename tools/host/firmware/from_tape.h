/* Firmware from a recording, such as a tape on which DUMPC0 dumped itself and the loader. */
#pragma once

#include "tools/jobs/firmware/firmware.h"

/* Fills the empty `found` from the files on the tape. A part may be spread over several. */
bool firmware_from_tape(const char *path, struct firmware *found, struct tape_error *error);
