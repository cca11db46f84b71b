#include "tools/web/data/source.h"

#include <stdlib.h>
#include <string.h>

#include "libtape/program/basic.h"
#include "tools/jobs/analysis/disassembly.h"

struct source {
    struct json_builder *json;
    const struct recovered_file *file;
    struct program program;
    bool doubtful[PROGRAM_ADDRESS_SPACE]; /* by address */
    uint8_t altered[PROGRAM_ADDRESS_SPACE];
    struct basic_lines listing;
    struct disassembly *disassembly; /* NULL for BASIC */
};

/* Adds the text, and frees it. */
static void add_text(struct source *source, cJSON *parent, const char *key, struct bytes *text) {
    bytes_push(text, '\0');
    source->json->failed = source->json->failed || text->failed;
    json_add_text(source->json, parent, key, text->failed ? NULL : (const char *)text->data);
    bytes_free(text);
}

static void add_line(struct source *source, cJSON *lines, size_t offset, size_t size,
                     struct bytes *text) {
    cJSON *row = json_add(source->json, lines, NULL, cJSON_CreateArray());
    json_add_number(source->json, row, NULL, (double)offset, 0);
    json_add_number(source->json, row, NULL, (double)size, 0);
    add_text(source, row, NULL, text);
}

static void add_listing(struct source *source, cJSON *lines) {
    for (size_t i = 0; i < source->listing.count; i++) {
        const struct basic_line *line = &source->listing.items[i];
        struct bytes text = {0};
        basic_list_line(source->file->record.data, line, &text);
        add_line(source, lines, line->offset, line->size, &text);
    }
}

static void add_disassembly(struct source *source, cJSON *lines) {
    for (struct source_line line = {0}; disassembly_next_line(source->disassembly, &line);) {
        struct bytes text = {0};
        bytes_printf(&text, "%s", line.text);
        add_line(source, lines, line.address - source->file->record.start, line.length, &text);
    }
}

static void write_meaning(struct source *source, size_t offset, uint8_t value, struct bytes *text) {
    const struct record *record = &source->file->record;
    if (source->disassembly) {
        const uint16_t address = (uint16_t)(record->start + offset);
        bytes_printf(text, "%s", disassembly_line_with(source->disassembly, address, value).text);
        return;
    }
    for (size_t i = 0; i < source->listing.count; i++) {
        const struct basic_line *line = &source->listing.items[i];
        if (offset < line->offset || offset >= line->offset + line->size)
            continue;
        if (offset < line->text_offset || offset >= line->text_offset + line->text_size) {
            bytes_printf(text, "(part of a line's link, number or end)");
        } else {
            source->altered[offset] = value;
            basic_list_line(source->altered, line, text);
            source->altered[offset] = record->data[offset];
        }
    }
}

static double number_at(const cJSON *object, const char *key) {
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
}

static void add_meanings(struct source *source, const cJSON *entry) {
    const cJSON *byte = NULL;
    cJSON *choice = NULL;
    cJSON_ArrayForEach(byte, cJSON_GetObjectItem(entry, "candidates")) {
        const size_t offset = (size_t)number_at(byte, "address") - source->file->record.start;
        cJSON_ArrayForEach(choice, cJSON_GetObjectItem(byte, "values")) {
            struct bytes text = {0};
            write_meaning(source, offset, (uint8_t)number_at(choice, "value"), &text);
            add_text(source, choice, "meaning", &text);
        }
    }
}

static bool read_source(struct source *source, bool is_basic) {
    const struct recovered_file *file = source->file;
    const struct record *record = &file->record;
    bool *doubtful = source->doubtful + record->start;
    for (const struct byte_range *range = file->doubtful;
         range && range < file->doubtful + file->doubtful_count; range++)
        memset(doubtful + range->first, true, range->last - range->first + 1);
    if (is_basic) {
        memcpy(source->altered, record->data, record->size);
        return basic_split(record->data, record->size, doubtful, &source->listing);
    }
    program_put(&source->program, (uint16_t)record->start, record->data, record->size);
    source->program.has_entry = file->has_exec;
    source->program.entry = (uint16_t)record->exec;
    source->disassembly = disassembly_make(&source->program, source->doubtful);
    return source->disassembly != NULL;
}

bool source_add(struct json_builder *json, cJSON *entry, const struct recovered_file *file,
                bool may_disassemble) {
    const struct record *record = &file->record;
    const bool is_basic = format_holds_basic(file->format, record);
    if (json->failed || !file->format->routines || !file->has_address ||
        file->format->address_bits == 0 || record->size == 0 ||
        record->start + record->size > PROGRAM_ADDRESS_SPACE || !(is_basic || may_disassemble))
        return false;

    struct source *source = calloc(1, sizeof *source);
    if (!source) {
        json->failed = true;
        return false;
    }
    source->json = json;
    source->file = file;
    if (read_source(source, is_basic)) {
        cJSON *lines = json_add(json, entry, "lines", cJSON_CreateArray());
        (is_basic ? add_listing : add_disassembly)(source, lines);
        add_meanings(source, entry);
    } else {
        json->failed = true;
    }
    free(source->listing.items);
    free(source->disassembly);
    free(source);
    return !is_basic;
}
