/* The blocks of the Nascom 2, and its .cas images, which are the bytes as on tape.
 *
 *     00, FF FF FF FF, address, length, number, their sum, data, its sum, ten 00
 *
 * The numbers count down to 0, and 256 more 00s come before the first block. */
#include "libtape/audio/image.h"
#include "libtape/base/crc.h"
#include "libtape/formats/block_order.h"
#include "libtape/formats/format.h"

#include <string.h>

enum { FILLER = 0x00, SYNC_BYTE = 0xFF, SYNC_SIZE = 4, BLOCK_SIZE = 256 };
enum { AT_ADDRESS = SYNC_SIZE, AT_LENGTH = 6, AT_NUMBER = 7, AT_SUM = 8, HEADER_SIZE = 9 };
enum { LEADER_SIZE = 256, CLOSING_SIZE = 10 };

static void write_header(const struct block_header *header, struct bytes *out) {
    const uint8_t fields[] = {(uint8_t)header->start, (uint8_t)(header->start >> 8),
                              (uint8_t)header->data_size, (uint8_t)header->number};
    bytes_fill(out, SYNC_BYTE, SYNC_SIZE);
    bytes_append(out, fields, sizeof fields);
    bytes_push(out, sum8(fields, sizeof fields));
}

/* The start is that of the block. Only the last block of a file is ever short. */
static size_t read_header(const uint8_t *bytes, size_t count, struct block_header *header) {
    if (count < HEADER_SIZE || memcmp(bytes, "\xFF\xFF\xFF\xFF", SYNC_SIZE) != 0 ||
        sum8(bytes + AT_ADDRESS, AT_SUM - AT_ADDRESS) != bytes[AT_SUM])
        return 0;
    *header = (struct block_header){
        .start = bytes_read_le(bytes + AT_ADDRESS, 2),
        .data_size = bytes[AT_LENGTH] == 0 ? BLOCK_SIZE : bytes[AT_LENGTH],
        .number = bytes[AT_NUMBER],
        .is_last = bytes[AT_NUMBER] == 0,
    };
    const bool fits = header->start + BLOCK_SIZE * header->number <= UINT16_MAX;
    return fits && (header->is_last || header->data_size == BLOCK_SIZE) ? HEADER_SIZE : 0;
}

/* Every block of a file gives the same address for the last one. */
static bool same_file(const struct block_header *a, const struct block_header *b) {
    return a->start + BLOCK_SIZE * a->number == b->start + BLOCK_SIZE * b->number;
}

static bool append_file(const struct tape_entry *entry, struct bytes *out,
                        struct tape_error *error) {
    const struct format *format = entry->format;
    const struct record *record = &entry->record;
    if (format->layout.read_header != read_header)
        return tape_fail(error, "a .cas holds only Nascom files; use --format nascom-1200, not %s",
                         format->name);
    if (record->size == 0)
        return tape_fail(error, "there are no bytes to write");
    if (!format_check_record(format, record, error))
        return false;
    bytes_fill(out, FILLER, record->block != NULL && entry->continues ? 0 : LEADER_SIZE);
    for (size_t at = 0; at < record->size; at += BLOCK_SIZE) {
        const size_t left = record->size - at;
        const struct block_header header = {.start = record->start + (uint32_t)at,
                                            .data_size = left < BLOCK_SIZE ? left : BLOCK_SIZE,
                                            .number = (unsigned)((left - 1) / BLOCK_SIZE)};
        const struct record block = {.data = record->data + at,
                                     .size = header.data_size,
                                     .block = record->block != NULL ? record->block : &header};
        bytes_push(out, FILLER);
        format_block_bytes(format, &block, 0, out);
        bytes_fill(out, FILLER, CLOSING_SIZE);
    }
    return !out->failed || tape_fail_memory(error);
}

static bool write_sound(const struct tape_entry *entry, size_t count, struct pulses *pulses,
                        struct tape_error *error) {
    (void)count;
    const struct frame *frame = &entry->format->frame;
    struct bytes file = {0};
    const bool is_made = append_file(entry, &file, error);
    if (is_made) {
        pulses_add_tone(pulses, frame->short_seconds, entry->timing.leader_seconds);
        frame_write(frame, file.data, file.size, pulses);
        pulses_add_tone(pulses, frame->short_seconds, entry->timing.trailer_seconds);
    }
    bytes_free(&file);
    return is_made;
}

static bool write_cas(const struct tape_entry *entries, size_t count, struct bytes *out,
                      struct tape_error *error) {
    for (size_t i = 0; i < count; i++)
        if (!append_file(&entries[i], out, error))
            return false;
    return true;
}

/* A .cas has no signature. It must open with a block, after no more than filler and the few typed
 * characters with which some tapes load themselves. */
static bool recognise_cas(const uint8_t *start, size_t size) {
    enum { MOST_TYPED = 32 };
    struct block_header header;
    for (size_t at = 1, typed = 0; at < size && typed <= MOST_TYPED; at++) {
        if (start[at - 1] == FILLER && read_header(start + at, size - at, &header) > 0)
            return header.start != 0 || header.number != 0 || at >= LEADER_SIZE;
        typed += start[at - 1] != FILLER;
    }
    return false;
}

static const struct format format_nascom_1200;

static bool read_cas(struct image *image, const uint8_t *data, size_t size,
                     struct tape_error *error) {
    const struct frame *frame = &format_nascom_1200.frame;
    pulses_add_tone(&image->pulses, frame->short_seconds, FORMAT_TRAILER_SECONDS);
    image_add_bytes(image, &format_nascom_1200, frame, data, size);
    pulses_add_tone(&image->pulses, frame->short_seconds, FORMAT_TRAILER_SECONDS);
    return image_check_limits(image, error);
}

static void explain(struct steps *steps, const struct tape_entry *entries, size_t count) {
    steps_add(steps, "Set the machine's cassette speed to %d baud.",
              4800 / entries->format->frame.bits[1].shorts);
    steps_add(steps, "Type R and Enter.");
    steps_start_tape(steps);
    if (count > 1)
        steps_add(steps, "Type R and Enter again for each further record.");
    steps_add(steps, "Type E%X and Enter to run it%s.", entries[count - 1].record.exec,
              entries[count - 1].exec_is_known ? "" : ", if it starts there");
}

static const struct block_mark mark = {.filler = FILLER,
                                       .sync = SYNC_BYTE,
                                       .sync_count = SYNC_SIZE,
                                       .between_blocks = CLOSING_SIZE + 1};

/* Blocks follow at once; the pause allows for a tape that was stopped between two. */
static const struct block_order order = {
    .same_file = same_file, .number_step = -1, .longest_pause_seconds = 4};

static const struct image_type cas_image = {"Nascom CAS", ".cas", recognise_cas, read_cas,
                                            write_cas};
static const struct sidecar cas_file = {.kind = "image",
                                        .title = "for an emulator",
                                        .ending = ".cas",
                                        .renews_checks = true,
                                        .write = format_write_image};

#define NASCOM_FRAME                                                                               \
    .short_seconds = 1.0 / 4800, .long_seconds = 1.0 / 2400, .data_bits = 8, .stop_bits = 1

#define NASCOM_FACTS                                                                               \
    .layout = {.write_header = write_header,                                                       \
               .read_header = read_header,                                                         \
               .longest_header = HEADER_SIZE,                                                      \
               .header_check = CHECK_SUM8,                                                         \
               .block_size = BLOCK_SIZE,                                                           \
               .order = &order,                                                                    \
               .check = CHECK_SUM8,                                                                \
               .check_copies = 1,                                                                  \
               .mark = &mark},                                                                     \
    .address_bits = 16, .write = write_sound, .machine = "a Nascom 2", .explain = explain,         \
    .sidecar = &cas_file, .image = &cas_image

static const struct format format_nascom_1200 = {
    .name = "nascom-1200",
    .summary = "Nascom 2, 1200 baud",
    .frame = {NASCOM_FRAME, .bits = {{.longs = 2}, {.shorts = 4}}},
    NASCOM_FACTS,
};

static const struct format format_nascom_300 = {
    .name = "nascom-300",
    .summary = "Nascom 2, 300 baud",
    .frame = {NASCOM_FRAME, .bits = {{.longs = 8}, {.shorts = 16}}},
    NASCOM_FACTS,
};

const struct format *const family_nascom[] = {&format_nascom_1200, &format_nascom_300, NULL};
