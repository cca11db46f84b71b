#include "tools/cli/decode/save.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/safe_text.h"
#include "tools/cli/messages.h"

static bool has_part(const struct recovered_file *file, enum saved_part part) {
    const struct sidecar *sidecar = file->format->sidecar;
    const bool lost_header = file->format->address_bits > 0 && !file->has_address;
    return part == SAVED_DATA || (sidecar && !lost_header &&
                                  !(sidecar->renews_checks && file->status == RECOVERED_DAMAGED) &&
                                  (!sidecar->applies || sidecar->applies(&file->record)));
}

/* NULL when memory runs out. */
static char *make_path(const struct recovered_file *file, const char *folder, size_t number,
                       enum saved_part part) {
    const struct record_name *name = &file->record.name;
    const struct sidecar *sidecar = part == SAVED_SIDECAR ? file->format->sidecar : NULL;
    char stem[RECORD_NAME_MAX + 1];
    safe_text_file_name(stem, sizeof stem, name->bytes, format_typed_length(file->format, name));

    struct bytes path = {0};
    bytes_printf(&path, "%s%s%02zu-%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 number, stem[0] ? stem : file->format->name,
                 file->status == RECOVERED_DAMAGED ? ".damaged" : "");
    const bool extends_data_name = !sidecar || sidecar->read;
    if (extends_data_name && file->has_address)
        bytes_printf(&path, ".%04" PRIX32, file->record.start);
    bytes_printf(&path, "%s%s", extends_data_name ? ".bin" : "", sidecar ? sidecar->ending : "");
    if (path.failed)
        bytes_free(&path);
    return (char *)path.data;
}

bool save_plan(const struct recovered_file *file, const char *folder, size_t number,
               const struct output_policy *policy, struct saved_file *saved,
               struct tape_error *error) {
    *saved = (struct saved_file){0};
    for (enum saved_part part = 0; part < SAVED_PARTS; part++) {
        if (!has_part(file, part))
            continue;
        saved->paths[part] = make_path(file, folder, number, part);
        if (!saved->paths[part])
            return tape_fail_memory(error);
        if (!output_file_check(saved->paths[part], policy, error))
            return false;
    }
    return true;
}

static bool write_part(const struct recovered_file *file, enum saved_part part, const char *path,
                       const struct output_policy *policy, struct tape_error *error) {
    if (part == SAVED_DATA)
        return output_file_save(path, policy, file->record.data, file->record.size, error);

    struct bytes text = {0};
    struct tape_error fault;
    const struct sidecar *sidecar = file->format->sidecar;
    if (!sidecar->write(file->format, &file->record, &text, &fault) && !text.failed)
        cli_warning("%s: the %s may be incomplete: %s", path, sidecar->kind, fault.message);
    const bool written = text.failed ? tape_fail_memory(error)
                                     : output_file_save(path, policy, text.data, text.size, error);
    bytes_free(&text);
    return written;
}

bool save_write(const struct recovered_file *file, const struct saved_file *saved,
                const struct output_policy *policy, struct tape_error *error) {
    for (enum saved_part part = 0; part < SAVED_PARTS; part++)
        if (saved->paths[part] && !write_part(file, part, saved->paths[part], policy, error))
            return false;
    return true;
}

void saved_file_free(struct saved_file *saved) {
    for (size_t part = 0; part < SAVED_PARTS; part++)
        free(saved->paths[part]);
    *saved = (struct saved_file){0};
}

size_t save_next_number(const char *folder) {
    enum { HIGHEST_NUMBER = 999999 }; /* anything longer is a date or the like, not one of ours */
    DIR *entries = opendir(folder);
    if (!entries)
        return 1;
    size_t highest = 0;
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        char *end = NULL;
        const unsigned long number = strtoul(entry->d_name, &end, 10);
        if (*end == '-' && number > highest && number <= HIGHEST_NUMBER)
            highest = number;
    }
    closedir(entries);
    return highest + 1;
}
