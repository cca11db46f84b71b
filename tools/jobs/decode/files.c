#include "tools/jobs/decode/files.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/jobs/decode/describe.h"

/* The part of a file name that stands for the name on tape. */
struct stem {
    char text[RECORD_NAME_MAX + 1];
    bool is_whole; /* the name can be had back from it */
};

/* A dot and a letter after the longest name that can be typed are a type, as in "SCRN01.F".
 * Returns the letter, or 0 if there is none or a new name would get it anyway. */
static uint8_t unusual_type(const struct format *format, const struct record_name *name) {
    const size_t dot = format->longest_name;
    if (!format->make_name || name->length != dot + 2 || name->bytes[dot] != '.')
        return 0;
    const uint8_t type = name->bytes[dot + 1];
    for (int is_basic = 0; is_basic <= 1; is_basic++) {
        struct record_name usual;
        if (format->make_name("A", is_basic, &usual, NULL) && usual.bytes[dot + 1] == type)
            return 0;
    }
    return type;
}

static struct stem make_stem(const struct recovered_file *file) {
    const struct record_name *name = &file->record.name;
    const size_t length = format_typed_length(file->format, name);
    const uint8_t type = unusual_type(file->format, name);
    struct stem stem;
    const size_t kept =
        strlen(safe_text_file_name(stem.text, sizeof stem.text, name->bytes, length));
    const bool keeps_type = kept > 0 && isalnum(type);
    stem.is_whole =
        kept == length && memcmp(stem.text, name->bytes, length) == 0 && (!type || keeps_type);
    if (keeps_type)
        snprintf(stem.text + kept, sizeof stem.text - kept, ".%c", type);
    return stem;
}

bool file_suits_type(const struct recovered_file *file, const struct program_format *type,
                     struct tape_error *reason) {
    const struct record *record = &file->record;
    if (!file->has_address || record->size == 0)
        return tape_fail(reason, "it has no %s, which %s needs",
                         record->size == 0 ? "bytes" : "address", type->title);
    /* The top half of a wider address only says which processor the file is for. */
    return (uint16_t)record->start + record->size <= PROGRAM_ADDRESS_SPACE ||
           tape_fail(reason, "it runs past FFFF");
}

/* A sidecar that keeps the header belongs beside the plain bytes. */
static bool has_sidecar(const struct recovered_file *file, const struct program_format *type) {
    const struct sidecar *sidecar = file->format->sidecar;
    const bool lost_header = file->format->address_bits > 0 && !file->has_address;
    return sidecar && !lost_header && !(type && sidecar->read) &&
           !(sidecar->renews_checks && file->status == RECOVERED_DAMAGED) &&
           (!sidecar->applies || sidecar->applies(&file->record));
}

/* `sidecar` is NULL for the data. Returns NULL when memory runs out. */
static char *make_path(const struct recovered_file *file, const struct file_naming *naming,
                       const struct sidecar *sidecar) {
    const size_t folder_length = strlen(naming->folder);
    const bool needs_slash = folder_length > 0 && naming->folder[folder_length - 1] != '/';
    const int digits = snprintf(NULL, 0, "%02zu", naming->highest_number);
    const struct stem stem = make_stem(file);

    struct bytes path = {0};
    bytes_printf(&path, "%s%s%0*zu-%s%s", naming->folder, needs_slash ? "/" : "", digits,
                 naming->number, stem.text[0] ? stem.text : file->format->name,
                 file->status == RECOVERED_DAMAGED ? ".damaged" : "");
    if (!sidecar || sidecar->read) {
        if (file->has_address)
            bytes_printf(&path, ".%04" PRIX32, file->record.start);
        bytes_printf(&path, "%s", naming->type ? naming->type->extensions[0] : ".bin");
    }
    bytes_printf(&path, "%s", sidecar ? sidecar->ending : "");
    if (path.failed)
        bytes_free(&path);
    return (char *)path.data;
}

bool saved_file_name(struct saved_file *saved, const struct recovered_file *file,
                     struct file_naming naming) {
    if (naming.type && !file_suits_type(file, naming.type, NULL))
        naming.type = NULL;
    *saved = (struct saved_file){{make_path(file, &naming, NULL)}, naming.type};
    if (!saved->paths[SAVED_DATA] || !has_sidecar(file, naming.type))
        return saved->paths[SAVED_DATA] != NULL;
    saved->paths[SAVED_SIDECAR] = make_path(file, &naming, file->format->sidecar);
    return saved->paths[SAVED_SIDECAR] != NULL;
}

static bool write_program(const struct recovered_file *file, const struct program_format *type,
                          struct bytes *out, struct tape_error *caveat) {
    const struct record *record = &file->record;
    struct program *program = calloc(1, sizeof *program);
    if (!program) {
        out->failed = true;
        return tape_fail_memory(caveat);
    }
    program_put(program, (uint16_t)record->start, record->data, record->size);
    if (file->format->typed_length)
        program_set_tape_name(program, record->name.bytes, record->name.length);
    else
        program_set_name(program, record->name.bytes, record->name.length);
    program->is_basic = format_holds_basic(file->format, record);
    program->is_cuts = file->format->frame.bits[1].shorts > 2; /* a fast 1 is a single cycle */
    program->has_entry = file->has_exec;
    program->entry = (uint16_t)record->exec;
    const bool is_whole =
        type->write(program, out, caveat) && !(type->caveat && type->caveat(program, caveat));
    free(program);
    return is_whole;
}

static bool write_data(const struct saved_file *saved, const struct recovered_file *file,
                       struct bytes *out, struct tape_error *caveat) {
    if (!saved->type)
        bytes_append(out, file->record.data, file->record.size);
    else if (!write_program(file, saved->type, out, caveat))
        return false;
    const bool keeps_name = saved->type == &program_format_t65 ||
                            (saved->paths[SAVED_SIDECAR] && file->format->sidecar->read);
    return !saved->paths[SAVED_DATA] || keeps_name || make_stem(file).is_whole ||
           tape_fail(caveat, "a file name cannot hold the name on tape, '%s'%s",
                     describe_name(file).text,
                     file->format->typed_length ? "; --as t65 keeps it" : "");
}

static bool write_sidecar(const struct recovered_file *file, struct bytes *out,
                          struct tape_error *caveat) {
    const struct sidecar *sidecar = file->format->sidecar;
    const struct record *record = &file->record;
    if (!sidecar->write_damaged || file->doubtful_count == 0)
        return sidecar->write(file->format, record, out, caveat);
    bool *doubtful = calloc(record->size, sizeof *doubtful);
    if (!doubtful) {
        out->failed = true;
        return tape_fail_memory(caveat);
    }
    for (size_t i = 0; i < file->doubtful_count; i++)
        for (size_t at = file->doubtful[i].first; at <= file->doubtful[i].last; at++)
            doubtful[at] = true;
    const bool is_whole = sidecar->write_damaged(record->data, record->size, doubtful, out, caveat);
    free(doubtful);
    return is_whole;
}

bool saved_file_content(const struct saved_file *saved, const struct recovered_file *file,
                        enum saved_part part, struct bytes *out, struct tape_error *caveat) {
    return part == SAVED_DATA ? write_data(saved, file, out, caveat)
                              : write_sidecar(file, out, caveat);
}

void saved_file_free(struct saved_file *saved) {
    for (size_t part = 0; part < SAVED_PARTS; part++)
        free(saved->paths[part]);
    *saved = (struct saved_file){0};
}
