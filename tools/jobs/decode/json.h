/* The result of a decode, for scripts. docs/decode-output.md describes the keys. It is NULL when
 * memory runs out. */
#pragma once

#include <cJSON.h>

#include "tools/jobs/decode/result.h"

cJSON *decode_json(const struct decode_result *result);

/* One entry of its `files`. */
cJSON *decode_file_json(const struct decode_result *result, size_t index);
