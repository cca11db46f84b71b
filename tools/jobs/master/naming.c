#include "tools/jobs/master/naming.h"

#include <ctype.h>
#include <string.h>

#define FALLBACK_NAME "PROG"

struct stem {
    char text[RECORD_NAME_MAX + 1];
};

static struct stem stem_of_path(const char *path) {
    const char *slash = strrchr(path, '/');
    struct stem stem = {""};
    size_t length = 0;
    for (const char *c = slash ? slash + 1 : path; *c && !strchr(".@", *c); c++) {
        if ((isalnum((unsigned char)*c) || (*c == '-' && length > 0)) && length < RECORD_NAME_MAX)
            stem.text[length++] = (char)toupper((unsigned char)*c);
    }
    return length > 0 ? stem : (struct stem){FALLBACK_NAME};
}

static bool is_taken(const struct record_name *name, const struct master *master) {
    for (size_t i = 0; i < master->count; i++) {
        const struct record_name *other = &master->entries[i].record.name;
        if (other->length == name->length && memcmp(other->bytes, name->bytes, name->length) == 0)
            return true;
    }
    return false;
}

/* The longest start of the stem that makes a name with `number`, if it is over 1, after it. */
static struct record_name fit(const struct format *format, struct stem stem, size_t number,
                              bool is_basic) {
    struct record_name name = {0};
    for (int length = (int)strlen(stem.text); length >= 0; length--) {
        char text[32];
        snprintf(text, sizeof text, "%.*s%.0zu", length, stem.text, number > 1 ? number : 0);
        if (format->make_name(text, is_basic, &name, NULL))
            break;
    }
    return name;
}

struct record_name naming_choose(const struct format *format, const char *own_name,
                                 const char *path, bool is_basic, const struct master *master) {
    struct record_name name;
    struct stem stem = stem_of_path(path);
    if (format->make_name(own_name, is_basic, &name, NULL))
        snprintf(stem.text, sizeof stem.text, "%s", own_name);
    for (size_t number = 1;; number++) {
        name = fit(format, stem, number, is_basic);
        if (!is_taken(&name, master))
            return name;
    }
}
