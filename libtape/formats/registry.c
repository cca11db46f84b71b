#include "libtape/formats/registry.h"

#include "libtape/base/array.h"
#include "libtape/formats/raw/raw.h"

#include <string.h>
#include <strings.h>

// clang-format off
#define FAMILIES(FAMILY) \
    FAMILY(microtan) \
    FAMILY(turbo) \
    FAMILY(acorn) \
    FAMILY(oric) \
    FAMILY(nascom) \
    /* end of the list */
// clang-format on

#define DECLARE(name) extern const struct format *const family_##name[];
#define LIST(name) family_##name,

FAMILIES(DECLARE)
static const struct format *const *const families[] = {FAMILIES(LIST)};

/* NULL past the last. */
const struct format *registry_format(size_t index) {
    for (size_t i = 0; i < ARRAY_COUNT(families); i++)
        for (const struct format *const *format = families[i]; *format != NULL; format++)
            if (index-- == 0)
                return *format;
    return NULL;
}

size_t registry_count(void) {
    size_t count = 0;
    while (registry_format(count) != NULL)
        count++;
    return count;
}

const struct format *registry_named(const char *name) {
    const struct format *format = NULL;
    for (size_t i = 0; (format = registry_format(i)) != NULL; i++)
        if (strcasecmp(name, format->name) == 0)
            break;
    return format;
}

bool registry_find(const char *name, struct format *format, struct tape_error *error) {
    if (strncasecmp(name, RAW_FORMAT_PREFIX, strlen(RAW_FORMAT_PREFIX)) == 0)
        return raw_format_parse(name, format, error);
    const struct format *found = registry_named(name);
    if (found != NULL) {
        *format = *found;
        return true;
    }
    struct bytes names = {0};
    for (size_t i = 0; (found = registry_format(i)) != NULL; i++)
        bytes_printf(&names, "%s, ", found->name);
    tape_fail(error, "there is no tape format '%s'; use %sor a raw one such as raw-300-8N2", name,
              names.failed ? "" : (const char *)names.data);
    bytes_free(&names);
    return false;
}

const struct format *registry_stream_like(const struct frame *frame, unsigned stop_bits) {
    return raw_format_like(frame, stop_bits);
}

const struct format *registry_probe(size_t index) {
    return raw_probe(index);
}

const struct format *registry_for_image_path(const char *path) {
    const char *extension = strrchr(path, '.');
    const struct format *format = NULL;
    for (size_t i = 0; extension != NULL && (format = registry_format(i)) != NULL; i++)
        if (format->image != NULL && strcasecmp(extension, format->image->extension) == 0)
            break;
    return format;
}

const struct image_type *registry_recognise_image(const uint8_t *start, size_t size) {
    const struct format *format = NULL;
    for (size_t i = 0; (format = registry_format(i)) != NULL; i++)
        if (format->image != NULL && format->image->recognise(start, size))
            return format->image;
    return NULL;
}

const struct format *registry_loaded_by(const struct record *record) {
    const struct format *format = NULL;
    for (size_t i = 0; (format = registry_format(i)) != NULL; i++)
        if (format->listener != NULL && format->listener->is_loader(record))
            break;
    return format;
}
