#include "libtape/formats/acorn/uef_writer.h"

#include "libtape/formats/acorn/uef_chunks.h"

#include <math.h>
#include <string.h>

enum { MINOR_VERSION = 10 };

static void start_chunk(struct uef_writer *writer, enum uef_chunk type, size_t size) {
    bytes_push_le(&writer->image, type, 2);
    bytes_push_le(&writer->image, (uint32_t)size, 4);
}

static void add_number(struct uef_writer *writer, enum uef_chunk type, uint32_t value,
                       size_t size) {
    start_chunk(writer, type, size);
    bytes_push_le(&writer->image, value, size);
}

/* Carrier and gaps are both counted in cycles of the high tone, and 16 bits at a time. */
static void add_cycles(struct uef_writer *writer, enum uef_chunk type, double seconds) {
    for (long left = lround(seconds * 2 * writer->base_hz); left > 0; left -= UINT16_MAX)
        add_number(writer, type, left < UINT16_MAX ? (uint32_t)left : UINT16_MAX, 2);
}

static void add_data(struct uef_writer *writer, const struct frame *frame, const uint8_t *data,
                     size_t size) {
    static const uint8_t letters[] = {[PARITY_NONE] = 'N', [PARITY_ODD] = 'O', [PARITY_EVEN] = 'E'};
    if (frame->data_bits == 8 && frame->parity == PARITY_NONE && frame->stop_bits == 1 &&
        frame->extra_shorts == 0) {
        start_chunk(writer, UEF_DATA, size);
    } else {
        const uint8_t framing[] = {
            frame->data_bits, letters[frame->parity],
            (uint8_t)(frame->extra_shorts ? -frame->stop_bits : frame->stop_bits)};
        start_chunk(writer, UEF_FRAMED_DATA, sizeof framing + size);
        bytes_append(&writer->image, framing, sizeof framing);
    }
    bytes_append(&writer->image, data, size);
}

/* 0 if the frame's bits are not those of either UEF baud rate. */
static unsigned baud_of(const struct frame *frame) {
    const struct bit_shape zero = frame->bits[0];
    const struct bit_shape one = frame->bits[1];
    if (zero.shorts != 0 || one.longs != 0 || one.shorts != 2 * zero.longs)
        return 0;
    return zero.longs == 2 ? 1200 : zero.longs == 8 ? 300 : 0;
}

static void set_speed(struct uef_writer *writer, unsigned baud, float base_hz) {
    if (baud != writer->baud)
        add_number(writer, UEF_BAUD_RATE, baud, 2);
    if (base_hz != writer->base_hz) {
        uint32_t bits = 0;
        memcpy(&bits, &base_hz, sizeof bits);
        add_number(writer, UEF_FREQUENCY, bits, sizeof bits);
    }
    writer->baud = baud;
    writer->base_hz = base_hz;
}

static void add_block(struct uef_writer *writer, const struct format *format,
                      const struct record *record, size_t number) {
    struct bytes block = {0};
    const size_t header_size = format_block_bytes(format, record, number, &block);
    const unsigned pause = format->layout.pause_shorts;
    if (block.failed) {
        writer->image.failed = true;
    } else if (pause == 0) {
        add_data(writer, &format->frame, block.data, block.size);
    } else {
        add_data(writer, &format->frame, block.data, header_size);
        add_number(writer, UEF_CARRIER, (pause + 1) / 2, 2);
        add_data(writer, &format->frame, block.data + header_size, block.size - header_size);
    }
    bytes_free(&block);
}

struct uef_writer uef_writer_start(void) {
    static const char origin[] = "microtan";
    struct uef_writer writer = {.baud = UEF_BAUD, .base_hz = UEF_BASE_HZ};
    bytes_append(&writer.image, UEF_SIGNATURE, sizeof UEF_SIGNATURE);
    bytes_push_le(&writer.image, MINOR_VERSION, 2);
    start_chunk(&writer, UEF_ORIGIN, sizeof origin);
    bytes_append(&writer.image, origin, sizeof origin);
    return writer;
}

bool uef_writer_add_record(struct uef_writer *writer, const struct format *format,
                           const struct record *record, const struct tape_timing *timing,
                           struct tape_error *error) {
    const unsigned baud = baud_of(&format->frame);
    if (baud == 0 || format->write != NULL)
        return tape_fail(error,
                         "a UEF image cannot hold the bits of %s; write WAV, or use another "
                         "format",
                         format->name);
    set_speed(writer, baud, (float)(timing->speed / (4 * format->frame.short_seconds)));
    for (size_t number = 0; number < format_block_count(format, record); number++) {
        add_cycles(writer, UEF_CARRIER,
                   number == 0 ? timing->leader_seconds : format->layout.seconds_between_blocks);
        add_block(writer, format, record, number);
    }
    add_cycles(writer, UEF_CARRIER, timing->trailer_seconds);
    return !writer->image.failed || tape_fail_memory(error);
}

void uef_writer_add_gap(struct uef_writer *writer, double seconds) {
    add_cycles(writer, UEF_GAP, seconds);
}
