#include "libtape/formats/acorn/bbc.h"

#include "libtape/audio/image.h"
#include "libtape/base/crc.h"
#include "libtape/formats/acorn/inf.h"
#include "libtape/formats/acorn/uef_writer.h"
#include "libtape/formats/block_order.h"

#include <inttypes.h>
#include <string.h>

enum { SYNC_BYTE = 0x2A, BLOCK_SIZE = 256, FLAG_EMPTY = 0x40, FLAG_LAST = 0x80 };

/* Where the fields stand, counted from the end of the name and its zero. */
enum { AT_LOAD = 0, AT_EXEC = 4, AT_NUMBER = 8, AT_SIZE = 10, AT_FLAGS = 12, FIELDS_SIZE = 19 };

static void write_header(const struct block_header *header, struct bytes *out) {
    bytes_push(out, SYNC_BYTE);
    size_t checked_from = out->size;
    bytes_append(out, header->name.bytes, header->name.length);
    bytes_push(out, 0);
    bytes_push_le(out, header->start, 4);
    bytes_push_le(out, header->exec, 4);
    bytes_push_le(out, header->number, 2);
    bytes_push_le(out, (uint32_t)header->data_size, 2);
    bytes_push(out, (uint8_t)(header->attributes | (header->is_last ? FLAG_LAST : 0) |
                              (header->data_size == 0 ? FLAG_EMPTY : 0)));
    bytes_push_le(out, (uint32_t)(header->attributes >> 8), 4);
    if (!out->failed) {
        uint16_t crc = crc16_update(0, out->data + checked_from, out->size - checked_from);
        bytes_push(out, (uint8_t)(crc >> 8));
        bytes_push(out, (uint8_t)crc);
    }
}

static size_t read_header(const uint8_t *bytes, size_t count, struct block_header *header) {
    if (count < 2 + FIELDS_SIZE || bytes[0] != SYNC_BYTE)
        return 0;
    size_t name_length = strnlen((const char *)bytes + 1, BBC_LONGEST_NAME);
    const uint8_t *fields = bytes + 1 + name_length + 1;
    size_t size = 1 + name_length + 1 + FIELDS_SIZE;
    if (size > count || fields[-1] != 0 || crc16_update(0, bytes + 1, size - 1) != 0)
        return 0;
    *header = (struct block_header){
        .name.length = name_length,
        .start = bytes_read_le(fields + AT_LOAD, 4),
        .exec = bytes_read_le(fields + AT_EXEC, 4),
        .number = bytes_read_le(fields + AT_NUMBER, 2),
        .data_size = bytes_read_le(fields + AT_SIZE, 2),
        .is_last = (fields[AT_FLAGS] & FLAG_LAST) != 0,
        /* The other flags, such as the lock, and four bytes that only ROMs and protection use. */
        .attributes = (fields[AT_FLAGS] & (FLAG_LAST - 1U)) |
                      (uint64_t)bytes_read_le(fields + AT_FLAGS + 1, 4) << 8,
    };
    memcpy(header->name.bytes, bytes + 1, name_length);
    /* A run of zeros has a right CRC too. */
    bool is_blank = name_length == 0 && header->data_size == 0 && !header->is_last;
    return is_blank ? 0 : size;
}

/* Past the numbers that a real file can have, a loader of the game's own is reading, and the names
 * may spell out a message. */
static bool same_file(const struct block_header *a, const struct block_header *b) {
    const bool names_matter = a->number <= UINT8_MAX || b->number <= UINT8_MAX;
    return a->start == b->start && a->exec == b->exec &&
           (!names_matter || (a->name.length == b->name.length &&
                              memcmp(a->name.bytes, b->name.bytes, a->name.length) == 0));
}

/* The machine leaves up to 2.5 s between the blocks of a data file, and 5 s before a file. */
static const struct block_order order = {.same_file = same_file,
                                         .number_step = 1,
                                         .allows_odd_numbers = true,
                                         .longest_pause_seconds = 4};

static bool make_name(const char *text, bool is_basic, struct record_name *name,
                      struct tape_error *error) {
    (void)is_basic;
    *name = (struct record_name){.length = strlen(text)};
    bool is_legal = name->length > 0 && name->length <= BBC_LONGEST_NAME;
    for (size_t i = 0; is_legal && i < name->length; i++) {
        is_legal = text[i] > ' ' && text[i] <= '~';
        name->bytes[i] = (uint8_t)text[i];
    }
    return is_legal ||
           tape_fail(error, "'%s' is no BBC file name; use one to ten characters, and no space",
                     text);
}

static bool is_plain_in_inf(uint8_t byte) {
    return byte > ' ' && byte <= '~' && byte != '"';
}

/* A name that is not one plain word is quoted, with %XX for each awkward byte. */
static bool write_inf(const struct format *format, const struct record *record, struct bytes *text,
                      struct tape_error *error) {
    (void)format;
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
    return !text->failed || tape_fail_memory(error);
}

static const struct sidecar inf_file = {
    .kind = "inf", .ending = ".inf", .write = write_inf, .read = inf_read};

static bool write_uef(const struct tape_entry *entries, size_t count, struct bytes *out,
                      struct tape_error *error) {
    struct uef_writer writer = uef_writer_start();
    bool is_written = true;
    for (const struct tape_entry *entry = entries; is_written && entry < entries + count; entry++) {
        is_written =
            uef_writer_add_record(&writer, entry->format, &entry->record, &entry->timing, error);
        uef_writer_add_gap(&writer, entry->silence_after_seconds);
    }
    *out = writer.image;
    return is_written;
}

static const struct image_type uef_image = {"UEF", ".uef", uef_recognise, uef_read, write_uef};

static void explain(struct steps *steps, const struct tape_entry *entries, size_t count) {
    const bool is_slow = strcmp(entries->format->name, format_bbc_300.name) == 0;
    steps_add(steps, "Type *TAPE%s and Return.", is_slow ? "3" : "");
    for (size_t i = 0; i < count; i++) {
        steps_add(steps, "Type *LOAD \"%s\" and Return.",
                  format_typed_name(entries[i].format, &entries[i].record.name).text);
        if (i == 0)
            steps_start_tape(steps);
    }
}

#define BBC_FACTS                                                                                  \
    .address_bits = 32, .has_exec = true, .longest_name = BBC_LONGEST_NAME,                        \
    .make_name = make_name, .machine = "a BBC Micro", .explain = explain,                          \
    .load_advice = "In place of *LOAD, *RUN also starts machine code, and CHAIN starts BASIC.",    \
    .sidecar = &inf_file, .image = &uef_image

#define BBC_FRAME                                                                                  \
    .short_seconds = 1.0 / 4800, .long_seconds = 1.0 / 2400, .data_bits = 8, .stop_bits = 1

#define BBC_LAYOUT                                                                                 \
    .write_header = write_header, .read_header = read_header,                                      \
    .longest_header = 1 + BBC_LONGEST_NAME + 1 + FIELDS_SIZE, .header_check = CHECK_CRC16,         \
    .block_size = BLOCK_SIZE, .seconds_between_blocks = 0.9, .check = CHECK_CRC16,                 \
    .check_copies = 1, .order = &order

const struct format format_bbc_1200 = {
    .name = "bbc-1200",
    .summary = "BBC Micro, 1200 baud",
    BBC_FACTS,
    .frame = {BBC_FRAME, .bits = {{.longs = 2}, {.shorts = 4}}},
    .layout = {BBC_LAYOUT},
};

const struct format format_bbc_300 = {
    .name = "bbc-300",
    .summary = "BBC Micro, 300 baud",
    BBC_FACTS,
    .frame = {BBC_FRAME, .bits = {{.longs = 8}, {.shorts = 16}}},
    .layout = {BBC_LAYOUT},
};

const struct format *const family_acorn[] = {&format_bbc_1200, &format_bbc_300, NULL};
