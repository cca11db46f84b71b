/* How a program becomes records: its name, its pieces, and what may stop it from loading. */
#include "libtape/formats/registry.h"
#include "libtape/master/master.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define FALLBACK_NAME "PROG"

enum { TANEX_RAM_SIZE = 0x2000, FIRST_IO_ADDRESS = 0xBC00 };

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

struct record_name master_choose_name(const struct master *master, const struct format *format,
                                      const struct program *program, const char *path) {
    struct record_name name;
    struct stem stem =
        stem_of_path(isalnum((unsigned char)program->name[0]) ? program->name : path);
    if (format->make_name(program->name, program->is_basic, &name, NULL))
        snprintf(stem.text, sizeof stem.text, "%.*s", RECORD_NAME_MAX, program->name);
    for (size_t number = 1;; number++) {
        name = fit(format, stem, number, program->is_basic);
        if (!is_taken(&name, master))
            return name;
    }
}

static bool name_entry(struct master *master, const struct program *program,
                       struct master_input input, struct tape_entry *entry,
                       struct tape_error *error) {
    const struct format *format = entry_first_format(entry);
    if (format->make_name == NULL)
        return true;
    if (input.name != NULL)
        return format->make_name(input.name, program->is_basic, &entry->record.name, error);
    struct record_name *name = &entry->record.name;
    if (program->tape_name_size > 0 && program->tape_name_size == format->layout.loose_name_size) {
        *name = (struct record_name){.length = program->tape_name_size};
        memcpy(name->bytes, program->tape_name, name->length);
        if (!is_taken(name, master))
            return true;
    }
    *name = master_choose_name(master, format, program, input.path);
    char own[SAFE_TEXT_SIZE(PROGRAM_NAME_SIZE)];
    safe_text_escape(own, sizeof own, (const uint8_t *)program->name, strlen(program->name));
    const struct typed_name typed = format_typed_name(format, name);
    if (own[0] != '\0' && strcasecmp(own, typed.text) != 0)
        bytes_printf(&master->warnings,
                     "%s: its name, %s, is %s on this tape; --name chooses another\n", input.path,
                     own, typed.text);
    return true;
}

static void warn_if_used(struct master *master, const char *path, const struct program *program,
                         struct memory_region region) {
    while (region.first <= region.last && !program_has(program, (uint16_t)region.first))
        region.first++;
    if (region.first > region.last)
        return;
    while (!program_has(program, (uint16_t)region.last))
        region.last--;
    bytes_printf(&master->warnings, "%s: %04X-%04X %s\n", path, region.first, region.last,
                 region.trouble);
}

static void warn_of_memory(struct master *master, const char *path, const struct program *program) {
    const struct memory_region *region = master->format->loader_memory;
    if (region == NULL)
        return;
    for (; region->trouble != NULL; region++)
        warn_if_used(master, path, program, *region);
    const uint32_t ram_end = master->ram_size ? (uint32_t)master->ram_size : TANEX_RAM_SIZE;
    char trouble[128];
    snprintf(trouble, sizeof trouble,
             "lies outside RAM on a machine with %u KiB; if yours has more, say so with --ram",
             ram_end / 1024);
    warn_if_used(master, path, program,
                 (struct memory_region){ram_end, FIRST_IO_ADDRESS - 1, trouble});
}

static bool check_basic(struct master *master, const char *path, struct tape_error *error) {
    const struct format *format = master->format;
    if (format->for_basic == NULL)
        return tape_fail(error,
                         "%s: was read as Microtan BASIC, which only a Microtan runs; add "
                         "--from bin and --at to write the file as it stands",
                         path);
    if (format->via != NULL)
        return tape_fail(error, "%s: BASIC must be loaded by its own LOAD command; use --format %s",
                         path, format->for_basic->name);
    if (format->make_name == NULL)
        bytes_printf(&master->warnings, "%s: BASIC's LOAD cannot read %s; use --format %s\n", path,
                     format->name, format->for_basic->name);
    return true;
}

const struct format *master_default_format(const struct program *programs, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (programs[i].is_basic)
            return registry_format(0)->for_basic;
    return registry_format(0);
}

bool master_add_program(struct master *master, const struct program *program,
                        struct master_input input, struct tape_error *error) {
    const size_t count = program_segment_count(program);
    if (master->count + count > MASTER_MOST_RECORDS)
        return tape_fail(error,
                         "%s: is in %zu pieces, and a tape takes at most %d records; fill "
                         "the gaps with `microtan convert --fill`",
                         input.path, count, MASTER_MOST_RECORDS);
    struct tape_entry entry = {
        .format = master->format,
        .via = master->via,
        .record.exec = program->has_entry ? program->entry : program_span(program).start,
        .exec_is_known = program->has_entry,
        .starts_itself = input.run,
    };
    if (program->tape_machine != NULL && master->format->machine != NULL &&
        strcmp(program->tape_machine, master->format->machine) == 0)
        entry.record.attributes = program->tape_attributes;
    if ((program->is_basic && !check_basic(master, input.path, error)) ||
        !name_entry(master, program, input, &entry, error))
        return false;
    warn_of_memory(master, input.path, program);
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        entry.record.start = segment.start;
        entry.record.data = segment.data;
        entry.record.size = segment.size;
        master_add(master, entry);
        entry.continues = true;
    }
    return true;
}

bool master_add_file(struct master *master, struct record record, struct master_input input,
                     struct tape_error *error) {
    const struct format *format = master->format;
    struct tape_entry entry = {.format = format, .via = master->via, .record = record};
    const struct format *named = entry_first_format(&entry);
    if (input.name != NULL && named->make_name != NULL &&
        !named->make_name(input.name, false, &entry.record.name, error))
        return false;
    struct bytes converted = {0};
    bool is_well = true;
    if (format->from_text != NULL) {
        is_well = format->from_text(input.path, record.data, record.size, &converted, error);
        entry.record.data = converted.data;
        entry.record.size = converted.size;
    }
    if (is_well && entry.record.size == 0 && format->layout.block_size == 0)
        is_well = tape_fail(error, "%s: the file is empty", input.path);
    is_well = is_well && format_check_record(format, &entry.record, error);
    if (is_well)
        master_add(master, entry);
    bytes_free(&converted);
    return is_well;
}

bool program_add_record(struct program *program, const struct format *format,
                        const struct record *record, bool has_exec) {
    /* The top half of a longer address only says which processor the file is for. */
    if (record->size == 0 ||
        !program_put(program, (uint16_t)record->start, record->data, record->size))
        return false;
    /* Only the formats that carry Microtan BASIC end a name with its type. */
    if (format->for_basic != NULL)
        program_set_tape_name(program, record->name.bytes, record->name.length);
    else
        program_set_name(program, record->name.bytes, record->name.length);
    /* In a file of several blocks, attributes belong to a block. */
    program->tape_machine = format->layout.block_size == 0 ? format->machine : NULL;
    program->tape_attributes = record->attributes;
    program->has_entry = has_exec;
    program->entry = (uint16_t)record->exec;
    return true;
}
