/* .t65, the MiSTer core's image of one XBUG tape file: a 32-byte header, then the data. */
#include "libtape/base/crc.h"
#include "libtape/base/safe_text.h"
#include "libtape/program/reader.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#define MAGIC "T65\x1A"
#define CURE "get another copy of the file"

enum {
    VERSION_AT = 4,
    TYPE_AT = 5,
    SPEED_AT = 6,
    HEADER_SIZE_AT = 7,
    NAME_AT = 8,
    START_AT = 16,
    END_AT = 18,
    LENGTH_AT = 20,
    SUM_AT = 24,
    CRC_AT = 28,
    HEADER_SIZE = 32,
};
enum { VERSION = 1, TYPE_XBUG = 1, FAST = 1, CUTS = 2, FRAMING_XBUG = 1, CHECKSUM_COPIES = 16 };
enum { MAGIC_SIZE = 4, STEM_SIZE = 6, NAME_SIZE = PROGRAM_XBUG_NAME_SIZE };

static bool recognise(const struct program_reader *reader) {
    return reader->source->size >= MAGIC_SIZE &&
           memcmp(reader->source->data, MAGIC, MAGIC_SIZE) == 0;
}

static uint32_t crc_of(const uint8_t *header, const uint8_t *data, size_t size) {
    return (uint32_t)crc32_z(crc32_z(0, header, CRC_AT), data, size);
}

static bool read_file(struct program_reader *reader, struct tape_error *error) {
    const uint8_t *header = reader->source->data;
    if (!recognise(reader) || reader->source->size < HEADER_SIZE)
        return reader_fail(reader, error, "does not start with a whole .t65 header; " CURE);
    if (header[VERSION_AT] != VERSION || header[TYPE_AT] != TYPE_XBUG ||
        header[HEADER_SIZE_AT] != HEADER_SIZE)
        return reader_fail(reader, error,
                           "is a .t65 of version %u, type %u; only version 1, type 1 can be read",
                           header[VERSION_AT], header[TYPE_AT]);

    const uint8_t *data = header + HEADER_SIZE;
    const size_t size = reader->source->size - HEADER_SIZE;
    const size_t length = bytes_read_le(header + LENGTH_AT, 4);
    const size_t start = bytes_read_le(header + START_AT, 2);
    if (size < length)
        return reader_fail(reader, error, "is cut short, with %zu of its %zu data bytes; " CURE,
                           size, length);
    if (bytes_read_le(header + CRC_AT, 4) != crc_of(header, data, length))
        return reader_fail(reader, error, "bad CRC: the file is damaged; " CURE);
    if (header[SUM_AT] != sum8(data, length) ||
        start + length != bytes_read_le(header + END_AT, 2) + 1)
        return reader_fail(reader, error,
                           "its data do not match the checksum or addresses in its header; " CURE);
    if (size > length)
        reader_warn(reader, "the %zu bytes after its data are left out", size - length);

    program_set_tape_name(reader->program, header + NAME_AT, NAME_SIZE);
    reader->program->is_cuts = header[SPEED_AT] == CUTS;
    return reader_store(reader, start, data, length, error);
}

/* XBUG fetches a file by name, so a new name keeps to the characters that it lets a user type. */
static void make_stem(const struct program *program, char stem[static STEM_SIZE + 1]) {
    size_t length = 0;
    for (const char *c = program->name; *c && length < STEM_SIZE; c++)
        if (text_is_letter(*c) || text_is_digit(*c) || strchr("-./", *c))
            stem[length++] = text_upper(*c);
    snprintf(stem + length, STEM_SIZE + 1 - length, "%s", length ? "" : "PROG");
}

static void append_name(const struct program *program, struct bytes *out) {
    char stem[STEM_SIZE + 1];
    make_stem(program, stem);
    if (program->tape_name_size == NAME_SIZE)
        bytes_append(out, program->tape_name, NAME_SIZE);
    else
        bytes_printf(out, "%-6s.%c", stem, program->is_basic ? 'B' : 'A');
}

static bool find_caveat(const struct program *program, struct tape_error *caveat) {
    char stem[STEM_SIZE + 1], shown[SAFE_TEXT_SIZE(PROGRAM_NAME_SIZE)];
    make_stem(program, stem);
    if (program->tape_name_size == NAME_SIZE || !program->name[0] ||
        strcmp(stem, program->name) == 0)
        return false;
    safe_text_escape(shown, sizeof shown, (const uint8_t *)program->name, strlen(program->name));
    tape_fail(caveat, "the name '%s' becomes '%s', which XBUG can ask for; --name gives another",
              shown, stem);
    return true;
}

static bool write_file(const struct program *program, struct bytes *out, struct tape_error *error) {
    const struct program_segment span = program_span(program);
    if (program_segment_count(program) > 1)
        return tape_fail(error,
                         "the program has gaps, and a .t65 holds one run of bytes; have convert "
                         "fill them (--fill FF) or take a part (--range FIRST-LAST)");
    const size_t header = out->size;
    const uint8_t kind[] = {VERSION, TYPE_XBUG, program->is_cuts ? CUTS : FAST, HEADER_SIZE};
    const uint8_t checks[] = {sum8(span.data, span.size), FRAMING_XBUG, CHECKSUM_COPIES, 0};
    bytes_append(out, MAGIC, MAGIC_SIZE);
    bytes_append(out, kind, sizeof kind);
    append_name(program, out);
    bytes_push_le(out, span.start, 2);
    bytes_push_le(out, span.end, 2);
    bytes_push_le(out, (uint32_t)span.size, 4);
    bytes_append(out, checks, sizeof checks);
    if (!out->failed)
        bytes_push_le(out, crc_of(out->data + header, span.data, span.size), 4);
    bytes_append(out, span.data, span.size);
    return !out->failed || tape_fail_memory(error);
}

const struct program_format program_format_t65 = {
    .id = "t65",
    .title = "MiSTer tape file",
    .extensions = (const char *const[]){".t65", NULL},
    .is_checked = true,
    .recognise = recognise,
    .read = read_file,
    .write = write_file,
    .caveat = find_caveat,
};
