/* Builds cJSON trees without a check at each step: running out of memory sets `failed` for good,
 * and json_finish looks once. A `key` of NULL appends to an array. */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

struct json_builder {
    bool failed;
};

/* Gives `item` to `parent`, and returns it; either may be NULL after a failure. */
cJSON *json_add(struct json_builder *builder, cJSON *parent, const char *key, cJSON *item);

/* NULL becomes null. Bytes that are not UTF-8, as in some file names, become '?'. */
void json_add_text(struct json_builder *builder, cJSON *parent, const char *key, const char *text);

/* Rounded to so many decimal places. */
void json_add_number(struct json_builder *builder, cJSON *parent, const char *key, double number,
                     int decimals);

/* `root` if it is whole; otherwise it is deleted, and the result is NULL. */
cJSON *json_finish(const struct json_builder *builder, cJSON *root);
