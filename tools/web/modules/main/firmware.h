/* The user's firmware, which the script keeps between visits. */
#pragma once

#include "tools/jobs/firmware/firmware.h"

/* The argument `firmware`: a list of parts as firmware_read gave them. The result lasts until the
 * next call of this function. */
const struct firmware *firmware_of_call(void);
