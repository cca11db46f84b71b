/* .mtb, the MiSTer core's BASIC file: a 20-byte header, then the program to its closing 0000. */
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"

#include <string.h>
#include <zlib.h>

#define MAGIC "MTB1"
#define CURE "get another copy of the file"

enum { MAGIC_SIZE = 4, LENGTH_AT = 8, CRC_AT = 16, HEADER_SIZE = 20 };

static bool recognise(const struct program_reader *reader) {
    return reader->source->size >= MAGIC_SIZE &&
           memcmp(reader->source->data, MAGIC, MAGIC_SIZE) == 0;
}

/* The end of the smallest of the core's memory sizes that holds a program ending at `end`. */
static uint32_t ram_needed(size_t end) {
    return end <= 0x2000 ? 0x2000 : end <= 0x4000 ? 0x4000 : end <= 0x8000 ? 0x8000 : BASIC_RAM_END;
}

/* `basic` is soundly linked. */
static void append_header(const uint8_t *basic, size_t size, struct bytes *out) {
    uint32_t lines = 0;
    for (size_t at = 0; at + 2 < size; at = bytes_read_le(basic + at, 2) - BASIC_START)
        lines++;
    bytes_append(out, MAGIC, MAGIC_SIZE);
    bytes_push_le(out, HEADER_SIZE, 2);
    bytes_push_le(out, BASIC_START, 2);
    bytes_push_le(out, (uint32_t)size, 2);
    bytes_push_le(out, (uint32_t)(BASIC_START + size), 2);
    bytes_push_le(out, ram_needed(BASIC_START + size), 2);
    bytes_push_le(out, lines, 2);
    bytes_push_le(out, (uint32_t)crc32_z(0, basic, size), 4);
}

static bool read_file(struct program_reader *reader, struct tape_error *error) {
    const uint8_t *header = reader->source->data;
    if (!recognise(reader) || reader->source->size < HEADER_SIZE)
        return reader_fail(reader, error, "does not start with a whole .mtb header; " CURE);
    const uint8_t *basic = header + HEADER_SIZE;
    const size_t size = reader->source->size - HEADER_SIZE;
    const size_t length = bytes_read_le(header + LENGTH_AT, 2);
    if (size < length)
        return reader_fail(reader, error, "is cut short, with %zu of its %zu data bytes; " CURE,
                           size, length);
    if (bytes_read_le(header + CRC_AT, 4) != crc32_z(0, basic, length))
        return reader_fail(reader, error, "bad CRC: the file is damaged; " CURE);
    if (length == 0 || basic_program_size(basic, length) != length)
        return reader_fail(reader, error, "does not hold a whole BASIC program at 0401; " CURE);

    struct bytes expected = {0};
    append_header(basic, length, &expected);
    if (!expected.failed && memcmp(header, expected.data, HEADER_SIZE) != 0)
        reader_warn(reader, "its header does not agree with its program, though the CRC is good");
    bytes_free(&expected);
    if (size > length)
        reader_warn(reader, "the %zu bytes after its data are left out", size - length);
    /* SAVE writes one spare byte after the program, and LOAD expects it. */
    return reader_store(reader, BASIC_START, basic, length, error) &&
           reader_store(reader, BASIC_START + length, (const uint8_t[]){0}, 1, error);
}

static bool write_file(const struct program *program, struct bytes *out, struct tape_error *error) {
    const struct program_segment basic = basic_segment(program);
    const size_t size = basic_program_size(basic.data, basic.size);
    if (size == 0 || BASIC_START + size > BASIC_RAM_END)
        return tape_fail(error, "a .mtb holds only BASIC, and there is no whole BASIC program in "
                                "0401-BBFF; write a .t65");
    append_header(basic.data, size, out);
    bytes_append(out, basic.data, size);
    return !out->failed || tape_fail_memory(error);
}

static bool find_caveat(const struct program *program, struct tape_error *caveat) {
    if (bytes_read_le(program->memory + BASIC_START + 2, 2) != 0)
        return basic_leaves_bytes_out(program, caveat);
    tape_fail(caveat, "the MiSTer core's tools refuse a line numbered 0; renumber it");
    return true;
}

const struct program_format program_format_mtb = {
    .id = "mtb",
    .title = "MiSTer BASIC file",
    .extensions = (const char *const[]){".mtb", NULL},
    .is_checked = true,
    .recognise = recognise,
    .read = read_file,
    .write = write_file,
    .caveat = find_caveat,
};
