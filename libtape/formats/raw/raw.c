#include "libtape/formats/raw/raw.h"

#include "libtape/base/array.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SUMMARY "a plain stream of bytes"

// clang-format off
#define FRAME(baud, parity, stops) \
    {1.0 / 4800, 1.0 / 2400, {{0, 2400 / (baud)}, {4800 / (baud), 0}}, 8, parity, stops}
#define STREAM(baud, letter, parity, stops) \
    {.name = RAW_FORMAT_PREFIX #baud "-8" #letter #stops, .summary = SUMMARY, \
     .frame = FRAME(baud, parity, stops)}
#define STREAMS(baud, stops) \
    STREAM(baud, N, PARITY_NONE, stops), STREAM(baud, E, PARITY_EVEN, stops), \
    STREAM(baud, O, PARITY_ODD, stops)
#define PROBE(baud, parity) \
    {.name = "probe", .summary = SUMMARY, .frame = FRAME(baud, parity, 1), \
     .layout.read_header = read_no_header}
// clang-format on

const struct format *raw_format_like(const struct frame *frame, unsigned stop_bits) {
    static const struct format streams[] = {STREAMS(300, 1), STREAMS(300, 2), STREAMS(1200, 1),
                                            STREAMS(1200, 2)};
    for (const struct format *stream = streams; stream < streams + ARRAY_COUNT(streams); stream++)
        if (memcmp(stream->frame.bits, frame->bits, sizeof frame->bits) == 0 &&
            stream->frame.data_bits == frame->data_bits && stream->frame.parity == frame->parity &&
            stream->frame.stop_bits == stop_bits)
            return stream;
    return NULL;
}

static size_t read_no_header(const uint8_t *bytes, size_t count, struct block_header *header) {
    (void)bytes;
    (void)count;
    (void)header;
    return 0;
}

/* Seven data bits with parity or a second stop bit read as 8N1, which a named format has. */
const struct format *raw_probe(size_t index) {
    static const struct format probes[] = {PROBE(300, PARITY_EVEN), PROBE(300, PARITY_ODD),
                                           PROBE(1200, PARITY_EVEN), PROBE(1200, PARITY_ODD)};
    return index < ARRAY_COUNT(probes) ? &probes[index] : NULL;
}

bool raw_format_parse(const char *name, struct format *format, struct tape_error *error) {
    static const char parities[] = {[PARITY_NONE] = 'N', [PARITY_ODD] = 'O', [PARITY_EVEN] = 'E'};
    char *rest = NULL;
    unsigned long baud = strtoul(name + strlen(RAW_FORMAT_PREFIX), &rest, 10);
    const char *parity = NULL;
    if ((baud == 300 || baud == 1200) && strlen(rest) == 4 && rest[0] == '-' &&
        (rest[1] == '7' || rest[1] == '8') && (rest[3] == '1' || rest[3] == '2'))
        parity = memchr(parities, toupper((unsigned char)rest[2]), sizeof parities);
    if (parity == NULL) {
        return tape_fail(error,
                         "'%s' is not a raw format; write raw-, 300 or 1200, -, 7 or 8 data bits, "
                         "N, E or O, and 1 or 2 stop bits, as raw-300-8N2",
                         name);
    }
    *format = (struct format){
        .summary = SUMMARY,
        .frame = frame_kansas_city((unsigned)baud, (unsigned)(rest[1] - '0'),
                                   (enum parity)(parity - parities), (unsigned)(rest[3] - '0')),
    };
    (void)snprintf(format->name, sizeof format->name, RAW_FORMAT_PREFIX "%u-%c%c%c",
                   baud == 300 ? 300U : 1200U, rest[1], *parity, rest[3]);
    return true;
}
