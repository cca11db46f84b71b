/* How a byte is sent: a start bit, data bits from the lowest, perhaps parity, and stop bits, each
 * bit being a few short and long half-cycles. Between bytes the line idles in short ones. */
#pragma once

#include "libtape/formats/pulses.h"

/* So many short half-cycles, and then so many long ones; an even number in all. */
struct bit_shape {
    uint8_t shorts, longs;
};

enum parity { PARITY_NONE, PARITY_ODD, PARITY_EVEN };

struct frame {
    double short_seconds, long_seconds; /* a long half-cycle is close to two short ones */
    struct bit_shape bits[2];           /* of a 0 and of a 1 */
    uint8_t data_bits;
    enum parity parity;
    uint8_t stop_bits;
    uint8_t extra_shorts; /* after the last stop bit */
};

/* The Kansas City frame of 2400 and 1200 Hz exactly, at 300 or 1200 baud. */
struct frame frame_kansas_city(unsigned baud, unsigned data_bits, enum parity parity,
                               unsigned stop_bits);

/* The data bits of `byte` with the parity bit, if there is one, above them; and their number. */
unsigned frame_payload(const struct frame *frame, uint8_t byte);
unsigned frame_payload_bits(const struct frame *frame);

static inline double frame_bit_seconds(const struct frame *frame, unsigned bit) {
    return frame->bits[bit].shorts * frame->short_seconds +
           frame->bits[bit].longs * frame->long_seconds;
}

void frame_write_bit(const struct frame *frame, unsigned bit, struct pulses *pulses);
void frame_write(const struct frame *frame, const uint8_t *data, size_t size,
                 struct pulses *pulses);
