#include "tools/cli/decode/save.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/safe_text.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/program/basic.h"
#include "tools/cli/messages.h"

/* BASIC's own SAVE marks the name; a dump of its memory shows only in the bytes. */
static bool is_basic(const struct recovered_file *file) {
    const struct record *record = &file->record;
    return file->format->family == FAMILY_MICROTAN && record->start == BASIC_START &&
           (xbug_name_is_basic(&record->name) ||
            basic_program_size(record->data, record->size) > 0);
}

static bool has_part(const struct recovered_file *file, enum saved_part part) {
    if (part == SAVED_LISTING)
        return is_basic(file);
    return part == SAVED_DATA || (file->format->family == FAMILY_ACORN && file->has_address);
}

/* NULL when memory runs out. */
static char *make_path(const struct recovered_file *file, const char *folder, size_t number,
                       enum saved_part part) {
    const struct record_name *name = &file->record.name;
    const bool is_xbug = file->format->family == FAMILY_MICROTAN;
    char stem[RECORD_NAME_MAX + 1];
    safe_text_file_name(stem, sizeof stem, name->bytes,
                        is_xbug ? xbug_name_stem_length(name) : name->length);

    struct bytes path = {0};
    bytes_printf(&path, "%s%s%02zu-%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 number, stem[0] ? stem : file->format->name,
                 file->status == RECOVERED_DAMAGED ? ".damaged" : "");
    if (part != SAVED_LISTING && file->has_address)
        bytes_printf(&path, ".%04" PRIX32, file->record.start);
    static const char *const endings[SAVED_PARTS] = {".bin", ".bas", ".bin.inf"};
    bytes_printf(&path, "%s", endings[part]);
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

static bool is_plain_in_inf(uint8_t byte) {
    return byte > ' ' && byte <= '~' && byte != '"';
}

/* A name that is not one plain word is quoted, with %XX for each awkward byte. */
static void append_inf(const struct record *record, struct bytes *text) {
    const struct record_name *name = &record->name;
    bool is_plain = name->length > 0;
    for (size_t i = 0; i < name->length; i++)
        is_plain = is_plain && is_plain_in_inf(name->bytes[i]);

    const char *quote = is_plain ? "" : "\"";
    bytes_printf(text, "%s", quote);
    for (size_t i = 0; i < name->length; i++) {
        const uint8_t byte = name->bytes[i];
        if (is_plain || byte == ' ' || (is_plain_in_inf(byte) && byte != '%'))
            bytes_push(text, byte);
        else
            bytes_printf(text, "%%%02X", byte);
    }
    bytes_printf(text, "%s %08" PRIX32 " %08" PRIX32 " %08zX\n", quote, record->start, record->exec,
                 record->size);
}

static bool write_part(const struct record *record, enum saved_part part, const char *path,
                       const struct output_policy *policy, struct tape_error *error) {
    if (part == SAVED_DATA)
        return output_file_save(path, policy, record->data, record->size, error);

    struct bytes text = {0};
    struct tape_error fault;
    if (part == SAVED_INF)
        append_inf(record, &text);
    else if (!basic_list(record->data, record->size, &text, &fault))
        cli_warning("%s: the listing may be incomplete: %s", path, fault.message);
    const bool written = text.failed ? tape_fail_memory(error)
                                     : output_file_save(path, policy, text.data, text.size, error);
    bytes_free(&text);
    return written;
}

bool save_write(const struct recovered_file *file, const struct saved_file *saved,
                const struct output_policy *policy, struct tape_error *error) {
    for (enum saved_part part = 0; part < SAVED_PARTS; part++)
        if (saved->paths[part] &&
            !write_part(&file->record, part, saved->paths[part], policy, error))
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
