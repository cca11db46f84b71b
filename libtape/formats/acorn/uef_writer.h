/* Writes records as a UEF image, uncompressed, in the chunks that emulators know best.
 *
 *     struct uef_writer writer = uef_writer_start();
 *     for each record: uef_writer_add_record, uef_writer_add_gap
 *     use(writer.image), unless writer.image.failed
 *     bytes_free(&writer.image);
 */
#pragma once

#include "libtape/formats/format.h"

struct uef_writer {
    struct bytes image;
    unsigned baud; /* these two are in force at the end of the image */
    float base_hz;
};

struct uef_writer uef_writer_start(void);

/* Adds what format_write would, for a record that it accepts. Every field of `timing` must be set.
 * UEF holds only bits that are whole cycles of one tone, so this fails for xbug-fast and turbo. */
bool uef_writer_add_record(struct uef_writer *writer, const struct format *format,
                           const struct record *record, const struct tape_timing *timing,
                           struct tape_error *error);

void uef_writer_add_gap(struct uef_writer *writer, double seconds);
