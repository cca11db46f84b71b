#include "libtape/formats/format.h"

#include "libtape/base/crc.h"

#include <stdarg.h>
#include <stdio.h>

enum { ADDRESS_SPACE = 0x10000 };

size_t format_typed_length(const struct format *format, const struct record_name *name) {
    return format->typed_length != NULL ? format->typed_length(name) : name->length;
}

struct typed_name format_typed_name(const struct format *format, const struct record_name *name) {
    struct typed_name typed;
    safe_text_escape(typed.text, sizeof typed.text, name->bytes, format_typed_length(format, name));
    return typed;
}

void steps_add(struct steps *steps, const char *format, ...) {
    char step[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(step, sizeof step, format, arguments);
    va_end(arguments);
    bytes_printf(steps->text, "  %d. %s\n", ++steps->count, step);
}

void steps_start_tape(struct steps *steps) {
    if (!steps->is_live)
        steps_add(steps, "Start the tape.");
}

size_t format_check_size(const struct block_layout *layout, size_t data_size) {
    if (layout->check == CHECK_NONE || data_size == 0)
        return 0;
    return (size_t)layout->check_copies * (layout->check == CHECK_CRC16 ? 2 : 1);
}

size_t format_block_count(const struct format *format, const struct record *record) {
    size_t block_size = format->layout.block_size;
    const bool is_one_block = block_size == 0 || record->size == 0 || record->block != NULL;
    return is_one_block ? 1 : (record->size - 1) / block_size + 1;
}

static void append_check(const struct block_layout *layout, const uint8_t *data, size_t size,
                         struct bytes *out) {
    uint16_t check = layout->check == CHECK_CRC16 ? crc16_update(0, data, size) : sum8(data, size);
    for (unsigned copy = 0; copy < layout->check_copies; copy++) {
        if (layout->check == CHECK_CRC16)
            bytes_push(out, (uint8_t)(check >> 8));
        bytes_push(out, (uint8_t)check);
    }
}

size_t format_block_bytes(const struct format *format, const struct record *record, size_t number,
                          struct bytes *out) {
    const struct block_layout *layout = &format->layout;
    size_t offset = number * layout->block_size;
    bool is_last = number + 1 == format_block_count(format, record);
    struct block_header header = {
        .name = record->name,
        .start = record->start,
        .exec = record->exec,
        .data_size = is_last ? record->size - offset : layout->block_size,
        .number = (unsigned)number,
        .is_last = is_last,
        .attributes = record->attributes,
    };
    if (record->block != NULL)
        header = *record->block;
    size_t size_before = out->size;
    if (layout->write_header != NULL)
        layout->write_header(&header, out);
    size_t header_size = out->size - size_before;
    if (header.data_size > 0) {
        bytes_append(out, record->data + offset, header.data_size);
        append_check(layout, record->data + offset, header.data_size, out);
    }
    return header_size;
}

bool format_check_record(const struct format *format, const struct record *record,
                         struct tape_error *error) {
    if (record->size == 0 && format->layout.block_size == 0)
        return tape_fail(error, "there are no bytes to write");
    if (format->address_bits == 16 && (uint64_t)record->start + record->size > ADDRESS_SPACE) {
        return tape_fail(error, "%zu bytes at %04X run past FFFF; use a lower address",
                         record->size, (unsigned)record->start);
    }
    if (format->address_bits > 16 && record->size > ADDRESS_SPACE) {
        return tape_fail(error, "%zu bytes are more than the 64 KiB of a file in %s; split them",
                         record->size, format->name);
    }
    for (size_t i = 0; format->listener == NULL && i < record->size; i++) {
        if (record->data[i] >> format->frame.data_bits != 0) {
            return tape_fail(error, "byte %zu is %02X, too large for %s; use 8 data bits", i,
                             record->data[i], format->name);
        }
    }
    return true;
}

static double or_default(double value, double fallback) {
    return value > 0 ? value : fallback;
}

bool format_write(const struct format *format, const struct record *record,
                  const struct tape_timing *timing, struct pulses *pulses,
                  struct tape_error *error) {
    if (format->write != NULL)
        return tape_fail(error, "%s has a writer of its own", format->name);
    if (!format_check_record(format, record, error))
        return false;
    struct tape_timing chosen = timing != NULL ? *timing : (struct tape_timing){0};
    struct frame frame = format->frame;
    frame.short_seconds /= or_default(chosen.speed, 1);
    frame.long_seconds /= or_default(chosen.speed, 1);

    struct bytes block = {0};
    for (size_t number = 0; number < format_block_count(format, record); number++) {
        block.size = 0;
        size_t header_size = format_block_bytes(format, record, number, &block);
        if (block.failed) {
            bytes_free(&block);
            return tape_fail_memory(error);
        }
        pulses_add_tone(pulses, frame.short_seconds,
                        number == 0 ? or_default(chosen.leader_seconds, FORMAT_LEADER_SECONDS)
                                    : format->layout.seconds_between_blocks);
        frame_write(&frame, block.data, header_size, pulses);
        pulses_add(pulses, frame.short_seconds, format->layout.pause_shorts);
        frame_write(&frame, block.data + header_size, block.size - header_size, pulses);
    }
    bytes_free(&block);
    pulses_add_tone(pulses, frame.short_seconds,
                    or_default(chosen.trailer_seconds, FORMAT_TRAILER_SECONDS));
    return !pulses->failed || tape_fail(error, "the tape is too long; write fewer bytes to it");
}

bool format_write_image(const struct format *format, const struct record *record, struct bytes *out,
                        struct tape_error *error) {
    const struct tape_entry entry = {.format = format, .record = *record};
    return format->image->write(&entry, 1, out, error);
}
