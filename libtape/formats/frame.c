#include "libtape/formats/frame.h"

struct frame frame_kansas_city(unsigned baud, unsigned data_bits, enum parity parity,
                               unsigned stop_bits) {
    return (struct frame){
        .short_seconds = 1.0 / 4800,
        .long_seconds = 1.0 / 2400,
        .bits = {{.longs = (uint8_t)(2400 / baud)}, {.shorts = (uint8_t)(4800 / baud)}},
        .data_bits = (uint8_t)data_bits,
        .parity = parity,
        .stop_bits = (uint8_t)stop_bits,
    };
}

unsigned frame_payload(const struct frame *frame, uint8_t byte) {
    unsigned data = byte & ((1U << frame->data_bits) - 1);
    if (frame->parity == PARITY_NONE)
        return data;
    unsigned parity = (unsigned)__builtin_parity(data) ^ (frame->parity == PARITY_ODD ? 1U : 0U);
    return data | parity << frame->data_bits;
}

unsigned frame_payload_bits(const struct frame *frame) {
    return frame->data_bits + (frame->parity == PARITY_NONE ? 0U : 1U);
}

void frame_write_bit(const struct frame *frame, unsigned bit, struct pulses *pulses) {
    pulses_add(pulses, frame->short_seconds, frame->bits[bit].shorts);
    pulses_add(pulses, frame->long_seconds, frame->bits[bit].longs);
}

void frame_write(const struct frame *frame, const uint8_t *data, size_t size,
                 struct pulses *pulses) {
    for (size_t i = 0; i < size; i++) {
        unsigned payload = frame_payload(frame, data[i]);
        frame_write_bit(frame, 0, pulses);
        for (unsigned bit = 0; bit < frame_payload_bits(frame); bit++)
            frame_write_bit(frame, payload >> bit & 1, pulses);
        for (unsigned bit = 0; bit < frame->stop_bits; bit++)
            frame_write_bit(frame, 1, pulses);
        pulses_add(pulses, frame->short_seconds, frame->extra_shorts);
    }
}
