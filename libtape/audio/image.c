#include "libtape/audio/image.h"

#include "libtape/base/array.h"

#include <stdlib.h>

/* As pulses_seconds, but without adding up the whole tape each time. */
static double seconds_so_far(struct image *image) {
    const struct pulses *pulses = &image->pulses;
    if (pulses->count == 0)
        return 0;
    for (; image->timed_runs + 1 < pulses->count; image->timed_runs++) {
        const struct pulse_run *run = &pulses->runs[image->timed_runs];
        image->timed_seconds += run->seconds * run->count;
    }
    const struct pulse_run *last = &pulses->runs[pulses->count - 1]; /* it may still grow */
    return image->timed_seconds + last->seconds * last->count;
}

void image_add_bytes(struct image *image, const struct format *format, const struct frame *frame,
                     const uint8_t *data, size_t size) {
    if (size == 0 || image->pulses.failed)
        return;
    struct image_piece piece = {format, *frame, image->bytes.size, size, seconds_so_far(image)};
    frame_write(frame, data, size, &image->pulses);
    piece.end_seconds = seconds_so_far(image);
    bytes_append(&image->bytes, data, size);
    if (image->bytes.failed || piece.end_seconds > IMAGE_LIMIT_HOURS * 3600 ||
        !array_reserve(&image->pieces, &image->piece_capacity, image->piece_count + 1,
                       sizeof piece))
        image->pulses.failed = true;
    else
        image->pieces[image->piece_count++] = piece;
}

bool image_check_limits(const struct image *image, struct tape_error *error) {
    if (image->pulses.failed || pulses_seconds(&image->pulses) > IMAGE_LIMIT_HOURS * 3600)
        return tape_fail(error,
                         "%s: is past the limit for a tape image, of %d hours and %d million "
                         "changes of pulse length",
                         image->name, IMAGE_LIMIT_HOURS, PULSES_MOST_RUNS / 1000000);
    return image->pulses.count > 0 ||
           tape_fail(error, "%s: there is no tape in this image", image->name);
}

void image_free(struct image *image) {
    pulses_free(&image->pulses);
    bytes_free(&image->bytes);
    free(image->pieces);
    free(image->decoded);
    *image = (struct image){0};
}
