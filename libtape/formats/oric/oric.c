/* The Oric-1 and Atmos, whose bits and bytes are XBUG's, and their .tap images.
 *
 *     16 16 ... 24, two spare bytes, type, autorun, end, start, a spare byte, name, 00, tone, data
 *
 * There is no checksum. A .tap is the same bytes with only a few 16s, file after file. */
#include "libtape/audio/image.h"
#include "libtape/formats/format.h"

#include <string.h>

enum { LEADER_BYTE = 0x16, SYNC_BYTE = 0x24, LEADER_SIZE = 259, TAP_LEADER_SIZE = 4 };
enum { AT_TYPE = 3, AT_AUTORUN = 4, AT_END = 5, AT_START = 7, AT_SPARE = 9, AT_NAME = 10 };
enum { LONGEST_NAME = 16, TYPE_MEMORY = 0x80, AUTORUN_MACHINE_CODE = 0xC7 };

/* Time for the Oric to print the name that it has found. */
enum { PAUSE_SHORTS = 200 };

#define TAP_GAP_SECONDS 1.0

/* The header's bytes that go in `attributes`, from the lowest. The type is stored so that zero is
 * plain memory. */
static const size_t attribute_places[] = {AT_AUTORUN, AT_TYPE, 1, 2, AT_SPARE};
#define ATTRIBUTE_COUNT (sizeof attribute_places / sizeof *attribute_places)
#define TYPE_ATTRIBUTE ((uint64_t)TYPE_MEMORY << 8)

static void write_header(const struct block_header *header, struct bytes *out) {
    const uint32_t end = header->start + (uint32_t)header->data_size - 1;
    uint8_t fields[AT_NAME] = {SYNC_BYTE, [AT_END] = (uint8_t)(end >> 8), (uint8_t)end,
                               (uint8_t)(header->start >> 8), (uint8_t)header->start};
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        fields[attribute_places[i]] = (uint8_t)((header->attributes ^ TYPE_ATTRIBUTE) >> 8 * i);
    bytes_append(out, fields, sizeof fields);
    bytes_append(out, header->name.bytes, header->name.length);
    bytes_push(out, 0);
}

static size_t read_header(const uint8_t *bytes, size_t count, struct block_header *header) {
    if (count <= AT_NAME || bytes[0] != SYNC_BYTE)
        return 0;
    const size_t length = strnlen((const char *)bytes + AT_NAME, count - AT_NAME);
    const uint32_t end = (uint32_t)bytes[AT_END] << 8 | bytes[AT_END + 1];
    const uint32_t start = (uint32_t)bytes[AT_START] << 8 | bytes[AT_START + 1];
    if (length > LONGEST_NAME || AT_NAME + length == count || end < start)
        return 0;
    *header = (struct block_header){.name.length = length,
                                    .start = start,
                                    .data_size = end - start + 1,
                                    .is_last = true,
                                    .attributes = TYPE_ATTRIBUTE};
    memcpy(header->name.bytes, bytes + AT_NAME, length);
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        header->attributes ^= (uint64_t)bytes[attribute_places[i]] << 8 * i;
    return AT_NAME + length + 1;
}

static bool make_name(const char *text, bool is_basic, struct record_name *name,
                      struct tape_error *error) {
    (void)is_basic;
    *name = (struct record_name){.length = strlen(text)};
    bool is_legal = name->length > 0 && name->length <= LONGEST_NAME;
    for (size_t i = 0; is_legal && i < name->length; i++) {
        is_legal = text[i] >= ' ' && text[i] <= '~' && text[i] != '"';
        name->bytes[i] = (uint8_t)text[i];
    }
    return is_legal ||
           tape_fail(error, "'%s' is no Oric file name; use 1 to 16 characters, and no quote",
                     text);
}

static bool is_oric(const struct format *format) {
    return format->layout.read_header == read_header;
}

/* Appends the leader, header and data of a file. `*data_offset` is where the data starts. */
static bool append_file(const struct tape_entry *entry, size_t leader_size, struct bytes *out,
                        size_t *data_offset, struct tape_error *error) {
    struct record record = entry->record;
    if (!is_oric(entry->format))
        return tape_fail(error, "a .tap holds only Oric files; use --format oric-fast, not %s",
                         entry->format->name);
    if (!format_check_record(entry->format, &record, error))
        return false;
    if (entry->starts_itself && record.exec != record.start)
        return tape_fail(
            error,
            "an Oric starts a file at its first byte, %04X, and not at %04X; leave out --run",
            record.start, record.exec);
    record.attributes |= entry->starts_itself ? AUTORUN_MACHINE_CODE : 0;
    bytes_fill(out, LEADER_BYTE, leader_size);
    *data_offset = out->size;
    *data_offset += format_block_bytes(entry->format, &record, 0, out);
    return !out->failed || tape_fail_memory(error);
}

static bool write_sound(const struct tape_entry *entry, size_t count, struct pulses *pulses,
                        struct tape_error *error) {
    (void)count;
    const struct frame *frame = &entry->format->frame;
    struct bytes file = {0};
    size_t data = 0;
    const bool is_made = append_file(entry, LEADER_SIZE, &file, &data, error);
    if (is_made) {
        pulses_add_tone(pulses, frame->short_seconds, entry->timing.leader_seconds);
        frame_write(frame, file.data, data, pulses);
        pulses_add(pulses, frame->short_seconds, PAUSE_SHORTS);
        frame_write(frame, file.data + data, file.size - data, pulses);
        pulses_add_tone(pulses, frame->short_seconds, entry->timing.trailer_seconds);
    }
    bytes_free(&file);
    return is_made;
}

static bool write_tap(const struct tape_entry *entries, size_t count, struct bytes *out,
                      struct tape_error *error) {
    size_t data = 0;
    for (size_t i = 0; i < count; i++)
        if (!append_file(&entries[i], TAP_LEADER_SIZE, out, &data, error))
            return false;
    return true;
}

/* The offset of the first sync byte from `at` on that follows leader, or `size`. */
static size_t find_sync(const uint8_t *data, size_t size, size_t at) {
    for (at++; at < size; at++)
        if (data[at] == SYNC_BYTE && data[at - 1] == LEADER_BYTE)
            return at;
    return size;
}

static bool recognise_tap(const uint8_t *start, size_t size) {
    size_t at = 0;
    while (at < size && start[at] == LEADER_BYTE)
        at++;
    struct block_header header;
    return at >= TAP_LEADER_SIZE - 1 && read_header(start + at, size - at, &header) > 0;
}

static const struct format format_oric_fast;

static bool read_tap(struct image *image, const uint8_t *data, size_t size,
                     struct tape_error *error) {
    const struct format *format = &format_oric_fast;
    uint8_t leader[LEADER_SIZE];
    memset(leader, LEADER_BYTE, sizeof leader);
    for (size_t at = find_sync(data, size, 0); at < size && !image->pulses.failed;) {
        struct block_header header;
        const size_t header_size = read_header(data + at, size - at, &header);
        if (header_size == 0) {
            image->repair = "a header in the image makes no sense, and its file is left out";
            at = find_sync(data, size, at);
            continue;
        }
        if (header.data_size > size - at - header_size) {
            image->repair = IMAGE_IS_CUT;
            header.data_size = size - at - header_size;
        }
        frame_write(&format->frame, leader, sizeof leader, &image->pulses);
        image_add_bytes(image, format, &format->frame, data + at, header_size);
        pulses_add(&image->pulses, format->frame.short_seconds, PAUSE_SHORTS);
        image_add_bytes(image, format, &format->frame, data + at + header_size, header.data_size);
        pulses_add_tone(&image->pulses, format->frame.short_seconds, TAP_GAP_SECONDS);
        at = find_sync(data, size, at + header_size + header.data_size);
    }
    return image_check_limits(image, error);
}

static void explain(struct steps *steps, const struct tape_entry *entries, size_t count) {
    const bool is_slow = entries->format->frame.bits[1].shorts > 2;
    for (size_t i = 0; i < count; i++) {
        steps_add(steps, "Type CLOAD \"%s\"%s and Return.",
                  format_typed_name(entries[i].format, &entries[i].record.name).text,
                  is_slow ? ",S" : "");
        if (i == 0)
            steps_start_tape(steps);
    }
}

static const struct block_mark mark = {.filler = LEADER_BYTE, .sync = SYNC_BYTE, .sync_count = 1};
static const struct image_type tap_image = {"Oric TAP", ".tap", recognise_tap, read_tap, write_tap};
static const struct sidecar tap_file = {.kind = "image",
                                        .title = "for an emulator",
                                        .ending = ".tap",
                                        .renews_checks = true,
                                        .write = format_write_image};

#define ORIC_FRAME                                                                                 \
    .short_seconds = 1.0 / 4800, .long_seconds = 1.0 / 2400, .data_bits = 8, .parity = PARITY_ODD, \
    .stop_bits = 3, .extra_shorts = 1

#define ORIC_FACTS                                                                                 \
    .layout = {.write_header = write_header,                                                       \
               .read_header = read_header,                                                         \
               .longest_header = AT_NAME + LONGEST_NAME + 1,                                       \
               .pause_shorts = PAUSE_SHORTS,                                                       \
               .mark = &mark},                                                                     \
    .status_basis =                                                                                \
        "no checksum: the status rests on parity, the stated length and a clear signal",           \
    .address_bits = 16, .can_start = true, .longest_name = LONGEST_NAME, .make_name = make_name,   \
    .write = write_sound, .machine = "an Oric", .explain = explain, .sidecar = &tap_file,          \
    .image = &tap_image

static const struct format format_oric_fast = {
    .name = "oric-fast",
    .summary = "Oric-1 and Atmos, about 2000 baud",
    .frame = {ORIC_FRAME, .bits = {{.shorts = 1, .longs = 1}, {.shorts = 2}}},
    ORIC_FACTS,
};

static const struct format format_oric_slow = {
    .name = "oric-slow",
    .summary = "Oric-1 and Atmos, 300 baud",
    .frame = {ORIC_FRAME, .bits = {{.longs = 8}, {.shorts = 16}}},
    ORIC_FACTS,
};

const struct format *const family_oric[] = {&format_oric_fast, &format_oric_slow, NULL};
