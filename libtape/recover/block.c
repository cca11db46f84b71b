#include "libtape/recover/block.h"

#include "libtape/demod/segment.h"
#include "libtape/recover/check.h"
#include "libtape/recover/extent.h"
#include "libtape/recover/header.h"
#include "libtape/recover/placement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The chance of a fault that the signal does not show, in a block whose length is as stated. It is
 * a judgement: much more, and no lost byte could be restored from an 8-bit sum within the promise
 * of `repaired`; much less, and a sum that fails would force a change on bytes that were read well.
 */
#define HIDDEN_FAULT_CHANCE 1e-4

/* Frame times between a stream and an unclear frame, beyond which that frame is taken for noise. */
#define STRAY_FRAMES_APART 3

bool block_allocate(struct block *block) {
    block->data = calloc(block->header.data_size + 1, sizeof *block->data);
    block->bytes = calloc(block->header.data_size + 1, sizeof *block->bytes);
    return block->data != NULL && block->bytes != NULL;
}

void block_free(struct block *block) {
    free(block->data);
    free(block->bytes);
    free(block->unsure.slots);
    *block = (struct block){0};
}

static bool all_clear(const struct slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!slot_is(&slots[i], SLOT_CLEAR) || slot_is(&slots[i], SLOT_MERGED))
            return false;
    return true;
}

static bool is_legible(const struct slot *slot) {
    return soft_byte_error_probability(&slot->byte) <= LISTED_ERROR_PROBABILITY;
}

/* Without a sure header no byte has a sure address. */
static void mark_all_unplaced(struct block *block) {
    for (size_t i = 0; i < block->header.data_size; i++)
        if (block->bytes[i].error_probability <= LISTED_ERROR_PROBABILITY)
            block->bytes[i].is_unplaced = true;
}

static void set_status(struct block *block, bool is_as_recorded) {
    if (block->error_probability >= TOLERABLE_ERROR_PROBABILITY)
        block->status = RECOVERED_DAMAGED;
    else
        block->status = is_as_recorded ? RECOVERED_OK : RECOVERED_REPAIRED;
}

/* Adds the evidence of the later copies of the check to the first, and notes its value. */
static void fold_copies(const struct block_layout *layout, struct slot *check,
                        struct block *block) {
    size_t width = check_width(layout->check);
    block->check = 0;
    for (size_t i = 0; i < width; i++) {
        uint8_t first_value = check[i].byte.values[0];
        for (size_t copy = 1; copy < layout->check_copies; copy++)
            check[i].byte = soft_byte_combine(&check[i].byte, &check[copy * width + i].byte, 1);
        if (check[i].byte.values[0] != first_value)
            check[i].flags &= (uint8_t)~SLOT_CLEAR;
        bool is_known = block->check >= 0 && !slot_is(&check[i], SLOT_ADRIFT) &&
                        soft_byte_error_probability(&check[i].byte) <= LISTED_ERROR_PROBABILITY;
        block->check = is_known ? block->check << 8 | check[i].byte.values[0] : -1;
    }
}

static bool keep_slots(const struct check_task *task, struct block *block) {
    if (block->error_probability <= LISTED_ERROR_PROBABILITY || task->data_size == 0)
        return true;
    size_t size = (task->data_size + check_width(task->check)) * sizeof *task->slots;
    block->unsure = (struct unsure_block){.size = task->data_size,
                                          .slots = malloc(size),
                                          .check = task->check,
                                          .fault_chance = task->fault_chance,
                                          .error_probability = block->error_probability};
    if (block->unsure.slots != NULL)
        memcpy(block->unsure.slots, task->slots, size);
    return block->unsure.slots != NULL;
}

/* `slots` are the data and the check. Returns whether they were read as recorded, in `is_plain`. */
static bool read_data(struct check_task task, struct block *block, bool *is_plain) {
    struct check_verdict verdict;
    if (!block_allocate(block) || !check_apply(&task, block->data, block->bytes, &verdict))
        return false;
    block->error_probability += verdict.error_probability;
    for (size_t i = 0; i < task.data_size; i++) {
        /* A CRC vouches for the order of the bytes; a sum does not. */
        if (slot_is(&task.slots[i], SLOT_ADRIFT) &&
            (task.check != CHECK_CRC16 ||
             verdict.error_probability >= TOLERABLE_ERROR_PROBABILITY)) {
            block->bytes[i].is_unplaced = is_legible(&task.slots[i]);
            block->bytes[i].error_probability = fmaxf(block->bytes[i].error_probability, 0.5F);
            block->error_probability = 1;
        }
    }
    size_t width = task.data_size > 0 ? check_width(task.check) : 0;
    *is_plain = verdict.passes_as_read && all_clear(task.slots, task.data_size + width);
    return keep_slots(&task, block);
}

static bool name_is_doubtful(const struct block_layout *layout, const struct slot *header) {
    double error_probability = 0;
    for (size_t i = 0; i < layout->loose_name_size; i++)
        error_probability +=
            header[i].is_suspect ? 1 : soft_byte_error_probability(&header[i].byte);
    return error_probability >= TOLERABLE_ERROR_PROBABILITY;
}

/* A few suspect bytes lie beside each gap, and have odds of their own. More are the mark of
 * interference, under which a long search would find a reading that passes by luck and mends the
 * wrong bytes. Each of those is judged to be wrong 1 time in 2000. */
static double hidden_fault_chance(const struct slot *slots, size_t count) {
    const double few = 8, each = 5e-4;
    const double most = 0.015; /* more would list every byte of a block with a dropout */
    double suspects = -few;
    for (size_t i = 0; i < count; i++) {
        suspects += slots[i].is_suspect ? 1 : 0;
        suspects -= slots[i].slack > 0 && slot_is(&slots[i], SLOT_HEARD) ? few / 2 : 0;
    }
    return fmin(HIDDEN_FAULT_CHANCE + each * fmax(suspects, 0), most);
}

static bool read_with_header(const struct frame_run *frame_run, const struct found_header *found,
                             struct block *block) {
    const struct block_layout *layout = &frame_run->format->layout;
    size_t data_size = found->header.data_size;
    size_t check_size = format_check_size(layout, data_size);
    size_t size = found->size + data_size + check_size;
    struct slot *slots = malloc(size * sizeof *slots);
    if (slots == NULL)
        return false;
    struct extent extent = extent_measure(frame_run, found->first);
    struct extent_fit fit = extent_fit(&extent, size);
    *block = (struct block){
        .has_header = true,
        .header = found->header,
        .header_is_doubtful = found->error_probability >= TOLERABLE_ERROR_PROBABILITY,
        .name_is_doubtful = name_is_doubtful(layout, extent.slots),
        .is_cut_short = !fit.resizes_gaps && extent.count < found->size + data_size,
        .error_probability = found->error_probability,
        .check = -1,
        .first_slot = found->first,
        .end_slot = found->first + extent_lay_out(&extent, size, slots),
    };
    struct slot *data = slots + found->size;
    struct placement_task placement = {frame_run->format, &found->header, data,
                                       data_size + check_size, extent.slack};
    /* A header is adrift when frames are missing and no gap shows where. */
    bool can_place = !block->header_is_doubtful && !slot_is(slots, SLOT_ADRIFT);
    bool done = !can_place || placement_settle(&placement, &block->error_probability);
    if (check_size > 0)
        fold_copies(layout, data + data_size, block);
    struct check_task task = {layout->check, data, data_size,
                              fit.runs_on ? 1 : hidden_fault_chance(data, data_size)};
    bool is_plain = false;
    done = done && read_data(task, block, &is_plain);
    if (done && block->header_is_doubtful)
        mark_all_unplaced(block);
    set_status(block, is_plain && !placement.has_placed && !found->was_changed &&
                          all_clear(slots, found->size));
    free(slots);
    return done;
}

/* A signal that stops in the middle of a frame leaves half a byte. */
static bool is_cut_off(const struct slot *last) {
    return !slot_is(last, SLOT_BEFORE_TONE) && soft_byte_error_probability(&last->byte) > 0.3F;
}

static bool are_apart(const struct frame_run *frame_run, size_t i) {
    const struct frame *frame = &frame_run->format->frame;
    const struct slot *slot = &frame_run->slots[i];
    return slot->slack > 0 ||
           slot->place.seconds - slot[-1].place.seconds >
               STRAY_FRAMES_APART * frame_shortest_chips(frame) * frame->short_seconds;
}

/* What lies between a stream's leader and a hole just before its first clear frame is no stray, but
 * the start of the data. Returns the slot after that leader, or else `first`. */
static size_t reach_back_to_leader(const struct frame_run *frame_run, size_t first) {
    const struct slot *slots = frame_run->slots;
    if (first == 0 || first >= frame_run->count || slot_is(&slots[first], SLOT_AFTER_LEADER) ||
        slots[first].slack == 0)
        return first;
    for (size_t i = first; i-- > 0 && i + SHORTEST_FRAGMENT >= first;)
        if (slot_is(&slots[i], SLOT_AFTER_LEADER))
            return i;
    return first;
}

/* Noise around a stream leaves frames that are unclear, and stand apart from the clear ones. A long
 * unbroken row of them is data. */
static void leave_out_strays(const struct frame_run *frame_run, size_t *first, size_t *end) {
    const struct slot *slots = frame_run->slots;
    for (size_t i = *first;
         i < *end && i < *first + SHORTEST_FRAGMENT && !slot_is(&slots[i], SLOT_CLEAR); i++)
        *first = i + 1 == *end || are_apart(frame_run, i + 1) ? i + 1 : *first;
    *first = reach_back_to_leader(frame_run, *first);
    for (size_t i = *end;
         i-- > *first + 1 && i + SHORTEST_FRAGMENT >= *end && !slot_is(&slots[i], SLOT_CLEAR);)
        *end = are_apart(frame_run, i) ? i : *end;
}

static bool is_sure(const struct block *block, size_t i) {
    return i < block->header.data_size &&
           block->bytes[i].error_probability <= LISTED_ERROR_PROBABILITY;
}

/* Noise, or data read in the wrong framing, leaves a few bytes in a row that look sure by luck. */
static void distrust_islands_if_mostly_unsure(struct block *block) {
    size_t size = block->header.data_size;
    size_t sure = 0;
    for (size_t i = 0; i < size; i++)
        sure += is_sure(block, i) ? 1 : 0;
    if (2 * sure >= size)
        return;
    for (size_t first = 0, end = 0; end <= size; end++) {
        if (is_sure(block, end))
            continue;
        for (size_t i = first; end - first < SHORTEST_FRAGMENT && i < end; i++)
            block->bytes[i].error_probability = 2 * LISTED_ERROR_PROBABILITY;
        first = end + 1;
    }
}

/* A stream, or the slots from `first` to `end` of a block whose header is lost. */
static bool read_without_header(const struct frame_run *frame_run, size_t first, size_t end,
                                struct block *block) {
    const struct block_layout *layout = &frame_run->format->layout;
    *block = (struct block){.check = -1, .end_slot = end};
    if (format_is_stream(frame_run->format))
        leave_out_strays(frame_run, &first, &end);
    while (end > first && is_cut_off(&frame_run->slots[end - 1]))
        end--;
    size_t size = end - first;
    size_t check_size = format_check_size(layout, 1);
    struct check_task task = {CHECK_NONE, frame_run->slots + first, size, 1};
    if (size > check_size && slot_is(&frame_run->slots[end - 1], SLOT_BEFORE_TONE))
        task.data_size -= check_size;
    /* A whole block's data can be counted back from its end, and put to its check. */
    if (task.data_size < size && layout->block_size > 0 && task.data_size >= layout->block_size &&
        task.data_size <= layout->block_size + layout->longest_header) {
        task.slots += task.data_size - layout->block_size;
        task.data_size = layout->block_size;
        task.check = layout->check;
    }
    block->header.data_size = task.data_size;
    block->error_probability = layout->check != task.check ? 1 : 0;
    bool is_plain = false;
    bool done = read_data(task, block, &is_plain);
    if (done && !format_is_stream(frame_run->format))
        mark_all_unplaced(block);
    set_status(block, is_plain && format_is_stream(frame_run->format));
    if (done && block->status == RECOVERED_DAMAGED && format_is_stream(frame_run->format))
        distrust_islands_if_mostly_unsure(block);
    return done;
}

bool block_read(const struct frame_run *frame_run, struct block *block) {
    *block = (struct block){0};
    struct found_header found = {HEADER_NONE};
    if (!format_is_stream(frame_run->format) && !header_find(frame_run, &found))
        return false;
    if (found.state != HEADER_NONE &&
        frame_run_count_heard(frame_run, 0, found.first) >= SHORTEST_FRAGMENT)
        return read_without_header(frame_run, 0, found.first, block);
    if (found.state == HEADER_READ)
        return read_with_header(frame_run, &found, block);
    return read_without_header(frame_run, found.first + found.size, frame_run->count, block);
}
