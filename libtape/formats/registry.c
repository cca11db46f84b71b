#include "libtape/formats/registry.h"

#include "libtape/base/array.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/raw/raw.h"
#include "libtape/formats/turbo/turbo.h"

#include <string.h>
#include <strings.h>

static const struct format *const formats[] = {
    &format_loadc0,    //
    &format_xbug_cuts, //
    &format_xbug_fast, //
    &format_turbo,     //
    &format_bbc_1200,  //
    &format_bbc_300,   //
};

size_t registry_count(void) {
    return ARRAY_COUNT(formats);
}

const struct format *registry_format(size_t index) {
    return formats[index];
}

bool registry_find(const char *name, struct format *format, struct tape_error *error) {
    if (strncasecmp(name, RAW_FORMAT_PREFIX, strlen(RAW_FORMAT_PREFIX)) == 0)
        return raw_format_parse(name, format, error);
    struct bytes names = {0};
    for (size_t i = 0; i < registry_count(); i++) {
        if (strcasecmp(name, formats[i]->name) == 0) {
            *format = *formats[i];
            bytes_free(&names);
            return true;
        }
        bytes_printf(&names, "%s, ", formats[i]->name);
    }
    tape_fail(error, "there is no tape format '%s'; use %sor a raw one such as raw-300-8N2", name,
              names.failed ? "" : (const char *)names.data);
    bytes_free(&names);
    return false;
}
