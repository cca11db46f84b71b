#include "libtape/recover/unknown_format.h"

#include "libtape/demod/segment.h"
#include "libtape/formats/registry.h"
#include "libtape/recover/block.h"
#include "libtape/recover/header.h"

#include <math.h>

/* From the start of frame `i` to the start of the next. */
static float spacing(const struct timed_frame *frames, size_t i) {
    return frames[i].chips + frames[i + 1].gap_chips;
}

/* The Microtan's routines leave a chip or two more than whole stop bits, and other machines do not.
 * One gap is too coarse to show that, but the mean of many is not. */
static bool has_own_spacing(const struct timed_frame *frames, size_t count,
                            const struct frame *frame) {
    float sum = 0;
    size_t near = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        float excess = spacing(frames, i) - (float)frame_shortest_chips(frame);
        if (fabsf(excess) < (float)bit_chips(frame, 1) / 2) {
            sum += excess;
            near++;
        }
    }
    return 2 * near + 1 >= count &&
           fabsf(sum) <= 0.6F * (float)near + (float)bit_chips(frame, 1) / 4;
}

/* It follows a leader and was read without trouble, so if it is no header, there never was one. */
static bool has_flawless_opening(const struct frame_run *frame_run) {
    for (size_t i = 0; i < frame_run->count && i < frame_run->format->layout.longest_header; i++)
        if (soft_byte_error_probability(&frame_run->slots[i].byte) > TOLERABLE_ERROR_PROBABILITY)
            return false;
    return slot_is(frame_run->slots, SLOT_AFTER_LEADER);
}

/* With its header lost or spoilt, a block is known by its size and spacing alone. */
static bool may_be_block(const struct timed_frame *frames, size_t count,
                         const struct frame_run *frame_run) {
    const struct block_layout *layout = &frame_run->format->layout;
    size_t longest = layout->longest_header + layout->block_size + format_check_size(layout, 1);
    return count <= longest && has_own_spacing(frames, count, &frame_run->format->frame) &&
           !has_flawless_opening(frame_run);
}

/* Half of all openings make a header that has no check. A real one is followed by the format's
 * pause, or states about the length that was heard, or at least more if the signal breaks off. */
static bool is_borne_out(const struct found_header *found, const struct frame_run *frame_run) {
    const struct block_layout *layout = &frame_run->format->layout;
    size_t data = found->first + found->size;
    if (data < frame_run->count && slot_is(&frame_run->slots[data], SLOT_AFTER_PAUSE))
        return true;
    if (found->state != HEADER_READ)
        return false;
    size_t stated = data + found->header.data_size + format_check_size(layout, 1);
    size_t leeway = stated / 10 + layout->check_copies;
    bool breaks_off = !slot_is(&frame_run->slots[frame_run->count - 1], SLOT_BEFORE_TONE);
    return frame_run_count_heard(frame_run, 0, frame_run->count) <= stated + leeway &&
           (breaks_off || frame_run->count + leeway >= stated);
}

bool unknown_format_test(const struct timed_frame *frames, size_t count,
                         const struct frame_run *frame_run, bool *is_unknown) {
    const struct format *format = frame_run->format;
    bool is_checked = format->layout.header_check != CHECK_NONE;
    *is_unknown = format->layout.longest_header == 0;
    if (*is_unknown || registry_stream_like(&format->frame, 1) == NULL ||
        (!is_checked && has_own_spacing(frames, count, &format->frame)))
        return true;
    struct found_header found;
    if (!header_find(frame_run, &found))
        return false;
    if (is_checked)
        *is_unknown = found.state != HEADER_READ && !may_be_block(frames, count, frame_run);
    else
        *is_unknown = found.state == HEADER_NONE || !is_borne_out(&found, frame_run);
    return true;
}

bool unknown_format_is_block_of(const struct timed_frame *frames, size_t count,
                                const struct format *other, bool *is_block) {
    struct frame_run frame_run = {.format = other};
    struct found_header found = {HEADER_NONE};
    bool done = gaps_lay_out(frames, count, &frame_run) && header_find(&frame_run, &found);
    *is_block = done && found.state == HEADER_READ &&
                found.first + found.size + found.header.data_size +
                        format_check_size(&other->layout, found.header.data_size) ==
                    frame_run.count;
    frame_run_free(&frame_run);
    return done;
}

const struct format *unknown_format_name(const struct format *read_as,
                                         const struct timed_frame *frames, size_t count) {
    const struct frame *frame = &read_as->frame;
    float one_and_a_half_stops =
        ((float)frame_payload_bits(frame) + 2.5F) * (float)bit_chips(frame, 1);
    size_t close = 0;
    for (size_t i = 0; i + 1 < count; i++)
        close += spacing(frames, i) < one_and_a_half_stops ? 1 : 0;
    /* A slip or a misplaced frame can make a few gaps short. */
    return registry_stream_like(frame, 10 * close > count ? 1 : 2);
}
