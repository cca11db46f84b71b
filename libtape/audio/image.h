/* Tape images: files that hold a tape's half-cycles or bytes, and not its sound. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/pulses.h"

/* The limits of an image, packed or unpacked. Two hours of CSW carrier unpack to 33 MiB. */
enum { IMAGE_LIMIT_MIB = 64, IMAGE_LIMIT = IMAGE_LIMIT_MIB << 20, IMAGE_LIMIT_HOURS = 3 };

/* The caller sets `name`, leaves the rest zero, and frees `pulses` whatever happens. */
struct image {
    const char *name; /* for messages */
    struct pulses pulses;
    const char *repair; /* how damage was got round, or NULL */
};

/* Whether a file that starts with these bytes is of the kind. A UEF image may be gzipped. */
bool uef_recognise(const uint8_t *start, size_t size);
bool csw_recognise(const uint8_t *start, size_t size);

bool uef_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error);
bool csw_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error);
