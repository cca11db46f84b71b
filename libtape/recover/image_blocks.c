#include "libtape/recover/image_blocks.h"

#include "libtape/base/array.h"

#include <math.h>
#include <string.h>

/* So few bytes beside a block are a dummy byte or a last stray frame: no format has a file in them.
 */
enum { MOST_STRAY_BYTES = 3 };

/* Some images split a block over several pieces, with a few cycles of tone between them. */
#define LONGEST_PAUSE_IN_BLOCK_SECONDS 0.05

struct importer {
    struct block_store *store;
    struct image *image;
    const struct format *const *formats;
    size_t format_count;
    struct tape_place origin;
    struct tape_error *error;
    struct soft_byte certain[BYTE_VALUES];
    const struct image_piece *piece; /* that of the last byte whose time was asked for */
    bool leaves_data;
};

static bool have_same_bits(const struct frame *a, const struct frame *b) {
    return memcmp(a->bits, b->bits, sizeof a->bits) == 0 && a->data_bits == b->data_bits;
}

static bool runs_on(const struct image_piece *piece, const struct image_piece *next) {
    double longest_pause = LONGEST_PAUSE_IN_BLOCK_SECONDS;
    if (piece->format != NULL)
        longest_pause += piece->format->layout.pause_shorts * piece->frame.short_seconds;
    return piece->format == next->format && have_same_bits(&piece->frame, &next->frame) &&
           next->start_seconds - piece->end_seconds < longest_pause;
}

static bool may_hold(const struct image_piece *piece, const struct format *format) {
    if (piece->format != NULL)
        return strcmp(piece->format->name, format->name) == 0;
    return format->layout.header_check != CHECK_NONE && !format_is_guest(format) &&
           have_same_bits(&piece->frame, &format->frame);
}

/* When the byte at `offset` starts, or with a `part` of 1 when it ends. Offsets must not fall. */
static double seconds_at(struct importer *importer, size_t offset, double part) {
    while (offset >= importer->piece->offset + importer->piece->size)
        importer->piece++;
    const struct image_piece *piece = importer->piece;
    return piece->start_seconds + (piece->end_seconds - piece->start_seconds) *
                                      ((double)(offset - piece->offset) + part) /
                                      (double)piece->size;
}

static bool mark_decoded(struct image *image, struct image_span span) {
    if (!array_reserve(&image->decoded, &image->decoded_capacity, image->decoded_count + 1,
                       sizeof span))
        return false;
    image->decoded[image->decoded_count++] = span;
    return true;
}

static bool import(struct importer *importer, const struct format *format, size_t first,
                   size_t end) {
    struct frame_run run = {.format = format};
    struct image_span span = {seconds_at(importer, first, 0)};
    const double speed = format->frame.short_seconds / importer->piece->frame.short_seconds;
    bool done = true;
    for (size_t at = first; done && at < end; at++) {
        struct slot slot = {.byte = importer->certain[importer->image->bytes.data[at]],
                            .flags = SLOT_HEARD | SLOT_CLEAR,
                            .place = importer->origin};
        slot.place.seconds = (float)seconds_at(importer, at, 0);
        if (at == first)
            slot.flags |= SLOT_AFTER_LEADER;
        else if (at == importer->piece->offset && format->layout.pause_shorts > 0)
            slot.flags |= SLOT_AFTER_PAUSE;
        if (at + 1 == end)
            slot.flags |= SLOT_BEFORE_TONE;
        done = frame_run_append(&run, &slot, 1);
    }
    span.end_seconds = seconds_at(importer, end - 1, 1);
    if (!done || !mark_decoded(importer->image, span)) {
        frame_run_free(&run);
        return tape_fail_memory(importer->error);
    }
    const struct signal_quality quality = {(float)speed, NAN, NAN, NAN, NAN};
    return block_store_add_run(importer->store, &run, &quality, importer->error);
}

/* How many of the bytes make a block of the format, or 0 if they do not start with a whole one.
 * Where headers are not checked, only the image knows where a block is, so they all do. */
static size_t block_size_at(const struct format *format, const uint8_t *bytes, size_t count) {
    const struct block_layout *layout = &format->layout;
    if (layout->header_check == CHECK_NONE)
        return count;
    struct block_header header;
    const size_t header_size = layout->read_header(
        bytes, count < layout->longest_header ? count : layout->longest_header, &header);
    if (header_size == 0)
        return 0;
    const size_t size =
        header_size + header.data_size + format_check_size(layout, header.data_size);
    return size <= count ? size : 0;
}

/* Reads the bytes from the start of `piece` to the offset `end`. */
static bool read_burst(struct importer *importer, const struct image_piece *piece, size_t end) {
    size_t stray = 0;
    for (size_t at = piece->offset; at < end;) {
        size_t size = 0;
        bool is_filler = false; /* between the blocks of a format that the image names */
        for (size_t i = 0; size == 0 && i < importer->format_count; i++) {
            const struct format *format = importer->formats[i];
            if (!may_hold(piece, format))
                continue;
            is_filler = piece->format != NULL;
            size = block_size_at(format, importer->image->bytes.data + at, end - at);
            if (size > 0 && !import(importer, format, at, at + size))
                return false;
        }
        /* Filler is one value over and over. Anything else may be a block that is spoilt. */
        const uint8_t *bytes = importer->image->bytes.data;
        is_filler = is_filler && at > 0 && bytes[at] == bytes[at - 1];
        stray = size > 0 ? 0 : stray + (is_filler ? 0 : 1);
        importer->leaves_data = importer->leaves_data || stray > MOST_STRAY_BYTES;
        at += size > 0 ? size : 1;
    }
    return true;
}

bool image_blocks_add(struct block_store *store, struct image *image,
                      const struct format *const *formats, size_t format_count,
                      struct tape_place origin, struct tape_error *error) {
    struct importer importer = {
        store, image, formats, format_count, origin, error, .piece = image->pieces};
    for (int value = 0; value < BYTE_VALUES; value++)
        importer.certain[value] = soft_byte_of((uint8_t)value, 0);
    for (size_t first = 0, last = 0; first < image->piece_count; first = ++last) {
        const struct image_piece *pieces = image->pieces;
        while (last + 1 < image->piece_count && runs_on(&pieces[last], &pieces[last + 1]))
            last++;
        if (!read_burst(&importer, &pieces[first], pieces[last].offset + pieces[last].size))
            return false;
    }
    image->is_all_decoded =
        image->decoded_count > 0 && !importer.leaves_data && !image->has_loose_bits;
    return true;
}
