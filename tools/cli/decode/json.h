/* The result of a decode, for scripts. docs/decode-output.md describes the keys.
 * Both functions return NULL when memory runs out. */
#pragma once

#include <cJSON.h>

#include "tools/cli/decode/save.h"
#include "tools/cli/decode/scan.h"

/* One entry of "files". `saved` may be NULL. */
cJSON *decode_file_json(const struct recovered_file *file, const struct saved_file *saved);

/* The whole result. `saved` has an entry for each file, or is NULL. */
cJSON *decode_json(const struct scan *scan, const struct saved_file *saved);
