#include "tools/jobs/json_builder.h"

#include <math.h>
#include <stddef.h>

cJSON *json_add(struct json_builder *builder, cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    builder->failed = true;
    return NULL;
}

/* The length of the well-formed UTF-8 character at `text`, or 0. */
static size_t character_length(const unsigned char *text) {
    const unsigned lead = text[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    const size_t length = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
    unsigned code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    static const unsigned lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < lowest[length] || code > 0x10FFFF || is_surrogate ? 0 : length;
}

void json_add_text(struct json_builder *builder, cJSON *parent, const char *key, const char *text) {
    cJSON *item =
        json_add(builder, parent, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
    for (char *next = item ? item->valuestring : NULL; next && *next;) {
        const size_t length = character_length((const unsigned char *)next);
        if (length == 0)
            *next = '?';
        next += length;
    }
}

void json_add_number(struct json_builder *builder, cJSON *parent, const char *key, double number,
                     int decimals) {
    const double scale = pow(10, decimals);
    json_add(builder, parent, key, cJSON_CreateNumber(round(number * scale) / scale));
}

cJSON *json_finish(const struct json_builder *builder, cJSON *root) {
    if (!builder->failed)
        return root;
    cJSON_Delete(root);
    return NULL;
}
