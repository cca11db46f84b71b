#include "tools/cli/options/program_type.h"

#include <stdio.h>
#include <string.h>

static void add(struct format_list *list, const char *word) {
    const size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? ", " : "", word);
}

struct format_list format_option_ids(bool only_written) {
    struct format_list list = {""};
    for (size_t i = 0; program_format_at(i); i++)
        if (program_format_at(i)->write || !only_written)
            add(&list, program_format_at(i)->id);
    return list;
}

struct format_list format_option_extensions(void) {
    struct format_list list = {""};
    for (size_t i = 0; program_format_at(i); i++)
        if (program_format_at(i)->write)
            add(&list, program_format_at(i)->extensions[0]);
    return list;
}

bool format_option_parse(const char *text, void *field, struct tape_error *error) {
    const struct program_format **format = field;
    *format = program_format_named(text);
    return *format || tape_fail(error, "'%s' is not a type of program file; choose from %s", text,
                                format_option_ids(false).text);
}
