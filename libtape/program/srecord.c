/* Motorola S-records. A record is "S", a type digit, count, address (2 to 4), data, and a byte
 * that makes the sum FF. */
#include "libtape/program/hex_record.h"

#include <inttypes.h>
#include <string.h>

enum role { UNDEFINED, HEADER, DATA, COUNT, END };
enum { LONGEST_NAME = 8 };

static const struct {
    enum role role;
    size_t address_size;
} types[10] = {{HEADER, 2}, {DATA, 2},  {DATA, 3}, {DATA, 4}, {UNDEFINED, 0},
               {COUNT, 2},  {COUNT, 3}, {END, 4},  {END, 3},  {END, 2}};

struct progress {
    uint32_t data_records;
    bool ended;
};

static bool has_mark(const char *chars) {
    return text_upper(chars[0]) == 'S' && text_is_digit(chars[1]);
}

static bool is_record(const char *chars) {
    return has_mark(chars) && text_hex_length(chars + 2) >= 8;
}

static bool recognise(const struct program_reader *reader) {
    return reader_any_line(reader, is_record);
}

static uint8_t checksum(const struct hex_record *record, size_t size) {
    return (uint8_t)~hex_record_sum(record, size);
}

/* A long header is some tool's advertisement, and "HDR" is the customary placeholder. */
static void take_name(struct program *program, const uint8_t *data, size_t size) {
    if (size == PROGRAM_XBUG_NAME_SIZE && data[size - 2] == '.')
        program_set_tape_name(program, data, size);
    else if (size <= LONGEST_NAME && !(size == 3 && memcmp(data, "HDR", 3) == 0))
        program_set_name(program, data, size);
}

static bool obey(struct program_reader *reader, int type, const struct hex_record *record,
                 struct progress *progress, struct tape_error *error) {
    const size_t address_size = types[type].address_size;
    const enum role role = types[type].role;
    if (role == UNDEFINED || record->size < address_size + 2)
        return reader_fail(reader, error, "there is no S%d record of this length; remove the line",
                           type);
    const uint32_t address = hex_record_number(record, 1, address_size);
    const uint8_t *data = record->bytes + 1 + address_size;
    const size_t size = record->size - address_size - 2;

    progress->ended = role == COUNT || role == END;
    if (role == DATA) {
        progress->data_records++;
        return reader_store(reader, address, data, size, error);
    }
    if (role == COUNT && address != progress->data_records)
        return reader_fail(reader, error,
                           "counts %" PRIu32 " data records, but there are %" PRIu32
                           "; lines were lost or added, so get another copy of the file",
                           address, progress->data_records);
    if (role == HEADER)
        take_name(reader->program, data, size);
    if (role != COUNT) /* another file may follow */
        progress->data_records = 0;
    return role != END || address == 0 || reader_set_entry(reader, address, error);
}

static bool read_records(struct program_reader *reader, struct tape_error *error) {
    struct progress progress = {0};
    while (reader_next_line(reader)) {
        const char *chars = reader->line.chars;
        if (!has_mark(chars)) {
            if (!hex_record_skip_line(reader, error))
                return false;
            continue;
        }
        struct hex_record record;
        if (!hex_record_parse(reader, chars + 2, 1, &record, error) ||
            !hex_record_check(reader, record.bytes[record.size - 1],
                              checksum(&record, record.size - 1), error) ||
            !obey(reader, chars[1] - '0', &record, &progress, error))
            return false;
    }
    if (!progress.ended)
        hex_record_warn_of_no_end(reader);
    return true;
}

static void write_record(const char *mark, uint16_t address, const void *data, size_t size,
                         struct bytes *out) {
    struct hex_record record = {0};
    hex_record_add_number(&record, size + 3, 1);
    hex_record_add_number(&record, address, 2);
    hex_record_add_bytes(&record, data, size);
    hex_record_add_number(&record, checksum(&record, record.size), 1);
    hex_record_write(mark, &record, out);
}

static bool write_records(const struct program *program, struct bytes *out,
                          struct tape_error *error) {
    write_record("S0", 0, program->name, strlen(program->name), out);
    uint16_t count = 0;
    struct program_segment piece = {0};
    for (; program_next_piece(program, HEX_RECORD_DATA_WRITTEN, &piece); count++)
        write_record("S1", piece.start, piece.data, piece.size, out);
    write_record("S5", count, NULL, 0, out);
    write_record("S9", program->has_entry ? program->entry : 0, NULL, 0, out);
    return !out->failed || tape_fail_memory(error);
}

const struct program_format program_format_srecord = {
    .id = "s19",
    .title = "S-records",
    .extensions = (const char *const[]){".s19", ".srec", ".s28", ".s37", ".mot", NULL},
    .is_text = true,
    .is_checked = true,
    .recognise = recognise,
    .read = read_records,
    .write = write_records,
};
