/* Tape images: files that hold a tape's half-cycles or bytes, and not its sound. A reader always
 * gives the pulses, so that the image can be played. Where it has bytes it gives those too, and the
 * decoder takes what it can of them without making sound. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/frame.h"

struct format;

/* The limits of an image, packed or unpacked. Two hours of CSW carrier unpack to 33 MiB. */
enum { IMAGE_LIMIT_MIB = 64, IMAGE_LIMIT = IMAGE_LIMIT_MIB << 20, IMAGE_LIMIT_HOURS = 3 };

#define IMAGE_IS_CUT "the image is cut short; read what is there"

/* Bytes that follow each other without a pause. */
struct image_piece {
    const struct format *format; /* NULL if the image does not say */
    struct frame frame;
    size_t offset, size; /* in the image's `bytes` */
    double start_seconds, end_seconds;
};

struct image_span {
    double start_seconds, end_seconds;
};

/* The caller sets `name`, leaves the rest zero, and calls image_free whatever happens. */
struct image {
    const char *name; /* for messages */
    struct pulses pulses;
    const char *repair;  /* how damage was got round, or NULL */
    bool has_loose_bits; /* some pulses that belong to no piece may be data */

    /* Kept by image_add_bytes. */
    struct bytes bytes;
    struct image_piece *pieces;
    size_t piece_count, piece_capacity;
    size_t timed_runs; /* so many of the pulses' runs last `timed_seconds` */
    double timed_seconds;

    /* Set by the decoder, so that a source plays only what is still to be read. */
    struct image_span *decoded; /* in order */
    size_t decoded_count, decoded_capacity;
    bool is_all_decoded;
};

/* Appends bytes, and their pulses in this frame. Tone and silence go straight to `pulses`. */
void image_add_bytes(struct image *image, const struct format *format, const struct frame *frame,
                     const uint8_t *data, size_t size);

/* Refuses pulses that are empty, too many or too long. Every reader ends with this. */
bool image_check_limits(const struct image *image, struct tape_error *error);

void image_free(struct image *image);

/* UEF, which may be gzipped, and CSW can each hold the tapes of many machines. */
bool uef_recognise(const uint8_t *start, size_t size);
bool csw_recognise(const uint8_t *start, size_t size);
bool uef_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error);
bool csw_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error);
