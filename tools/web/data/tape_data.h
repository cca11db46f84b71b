/* A decode as the viewer takes it, in the page and in a report: decode's JSON, with every byte and
 * the signal's trace. tools/web/viewer/tape.js has the types. */
#pragma once

#include "tools/jobs/decode/result.h"
#include "tools/jobs/json_builder.h"

/* Adds it all, and returns what was added. */
cJSON *tape_data_add(struct json_builder *json, cJSON *parent, const char *key,
                     const struct decode_result *result);

/* The same for one entry of its `files`. */
cJSON *tape_data_add_file(struct json_builder *json, cJSON *parent, const char *key,
                          const struct decode_result *result, size_t index);
