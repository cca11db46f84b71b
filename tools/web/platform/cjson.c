/* The part of cJSON that builds, walks and prints a tree. The browser does the parsing. */
#include <cJSON.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/bytes.h"

static cJSON *create(int type, const char *text) {
    cJSON *item = calloc(1, sizeof *item);
    if (!item)
        return NULL;
    item->type = type;
    item->valuestring = text ? strdup(text) : NULL;
    if (!text || item->valuestring)
        return item;
    free(item);
    return NULL;
}

cJSON *cJSON_CreateNull(void) {
    return create(cJSON_NULL, NULL);
}

cJSON *cJSON_CreateBool(cJSON_bool value) {
    return create(value ? cJSON_True : cJSON_False, NULL);
}

cJSON *cJSON_CreateNumber(double value) {
    cJSON *item = create(cJSON_Number, NULL);
    if (item)
        item->valuedouble = value;
    return item;
}

cJSON *cJSON_CreateString(const char *text) {
    return text ? create(cJSON_String, text) : NULL;
}

cJSON *cJSON_CreateRaw(const char *text) {
    return text ? create(cJSON_Raw, text) : NULL;
}

cJSON *cJSON_CreateArray(void) {
    return create(cJSON_Array, NULL);
}

cJSON *cJSON_CreateObject(void) {
    return create(cJSON_Object, NULL);
}

void cJSON_Delete(cJSON *item) {
    while (item) {
        cJSON *next = item->next;
        cJSON_Delete(item->child);
        free(item->valuestring);
        free(item->string);
        free(item);
        item = next;
    }
}

void cJSON_free(void *text) {
    free(text);
}

/* The first child's `prev` is the last child. */
cJSON_bool cJSON_AddItemToArray(cJSON *parent, cJSON *item) {
    if (!parent || !item)
        return false;
    if (parent->child) {
        item->prev = parent->child->prev;
        item->prev->next = item;
    } else {
        parent->child = item;
    }
    parent->child->prev = item;
    return true;
}

cJSON_bool cJSON_AddItemToObject(cJSON *parent, const char *key, cJSON *item) {
    if (!parent || !item)
        return false;
    item->string = strdup(key);
    return item->string && cJSON_AddItemToArray(parent, item);
}

cJSON *cJSON_GetObjectItem(const cJSON *object, const char *key) {
    cJSON *item = object ? object->child : NULL;
    while (item && !(item->string && strcmp(item->string, key) == 0))
        item = item->next;
    return item;
}

cJSON *cJSON_GetArrayItem(const cJSON *array, int index) {
    cJSON *item = array ? array->child : NULL;
    for (; item && index > 0; index--)
        item = item->next;
    return item;
}

double cJSON_GetNumberValue(const cJSON *item) {
    return item && item->type == cJSON_Number ? item->valuedouble : NAN;
}

static void print_string(const char *text, struct bytes *out) {
    bytes_push(out, '"');
    for (const uint8_t *next = (const uint8_t *)text; *next; next++) {
        if (*next < ' ' || *next == '"' || *next == '\\')
            bytes_printf(out, "\\u%04x", *next);
        else
            bytes_push(out, *next);
    }
    bytes_push(out, '"');
}

static void print(const cJSON *item, struct bytes *out) {
    if (item->type == cJSON_Array || item->type == cJSON_Object) {
        bytes_push(out, item->type == cJSON_Array ? '[' : '{');
        for (const cJSON *child = item->child; child; child = child->next) {
            if (item->type == cJSON_Object) {
                print_string(child->string, out);
                bytes_push(out, ':');
            }
            print(child, out);
            if (child->next)
                bytes_push(out, ',');
        }
        bytes_push(out, item->type == cJSON_Array ? ']' : '}');
    } else if (item->type == cJSON_String) {
        print_string(item->valuestring, out);
    } else if (item->type == cJSON_Raw) {
        bytes_printf(out, "%s", item->valuestring);
    } else if (item->type == cJSON_Number && isfinite(item->valuedouble)) {
        bytes_printf(out, "%.15g", item->valuedouble);
    } else if (item->type == cJSON_True || item->type == cJSON_False) {
        bytes_printf(out, "%s", item->type == cJSON_True ? "true" : "false");
    } else {
        bytes_printf(out, "null");
    }
}

char *cJSON_PrintUnformatted(const cJSON *item) {
    struct bytes out = {0};
    if (item)
        print(item, &out);
    if (out.failed)
        bytes_free(&out);
    return (char *)out.data;
}
