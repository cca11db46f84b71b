#include "libtape/recover/block_store.h"

#include "libtape/base/array.h"
#include "libtape/demod/segment.h"
#include "libtape/recover/header.h"
#include "libtape/recover/merge.h"

#include <stdlib.h>
#include <string.h>

/* Unrelated programs share a few instructions in a row, but seldom this many bytes. */
enum { FEWEST_DISTINCTIVE_BYTES = 12 };

/* Two takes at the noise limit agree in four bytes of five, and unrelated data in one of ten. */
#define LEAST_AGREEMENT 0.6

bool takes_coincide(const struct recovered_take *a, const struct recovered_take *b) {
    return a->place.recording == b->place.recording && a->place.channel != b->place.channel &&
           a->place.seconds < b->end_seconds && b->place.seconds < a->end_seconds;
}

bool block_copies_add_takes(struct block_copies *copies, const struct recovered_take *takes,
                            size_t count) {
    if (!array_reserve(&copies->takes, &copies->take_capacity, copies->take_count + count,
                       sizeof *takes))
        return false;
    memcpy(copies->takes + copies->take_count, takes, count * sizeof *takes);
    copies->take_count += count;
    return true;
}

void block_copies_free(struct block_copies *copies) {
    frame_run_free(&copies->frame_run);
    block_free(&copies->block);
    free(copies->takes);
    *copies = (struct block_copies){0};
}

void block_store_free(struct block_store *store) {
    for (size_t i = 0; i < store->count; i++)
        block_copies_free(&store->items[i]);
    free(store->items);
    free(store->data_like.items);
    free(store->leaders.items);
    *store = (struct block_store){0};
}

static size_t copies_bytes(const struct block_copies *copies) {
    size_t size = copies->block.header.data_size;
    return copies->frame_run.count > size ? copies->frame_run.count : size;
}

bool block_store_add(struct block_store *store, struct block_copies *copies,
                     struct tape_error *error) {
    if (store->count >= MOST_STORED_BLOCKS ||
        store->byte_count + copies_bytes(copies) > MOST_STORED_BYTES) {
        block_copies_free(copies);
        return tape_fail(error,
                         "the recordings hold more than %d blocks or %d MiB; decode them in parts",
                         MOST_STORED_BLOCKS, MOST_STORED_BYTES / 1024 / 1024);
    }
    if (!array_reserve(&store->items, &store->capacity, store->count + 1, sizeof *copies)) {
        block_copies_free(copies);
        return tape_fail_memory(error);
    }
    store->byte_count += copies_bytes(copies);
    store->items[store->count++] = *copies;
    return true;
}

static bool is_proved(const struct block_copies *copies) {
    bool needs_header = !format_is_stream(copies->format);
    return copies->block.status != RECOVERED_DAMAGED && copies->block.has_header == needs_header;
}

static bool has_sure_header(const struct block *block) {
    return block->has_header && !block->header_is_doubtful;
}

static bool copies_coincide(const struct block_copies *a, const struct block_copies *b) {
    for (size_t i = 0; i < a->take_count; i++) {
        for (size_t j = 0; j < b->take_count; j++)
            if (takes_coincide(&a->takes[i], &b->takes[j]))
                return true;
    }
    return false;
}

static bool share_header(const struct block_copies *a, const struct block_copies *b) {
    return has_sure_header(&a->block) && has_sure_header(&b->block);
}

/* The one test of whether two takes are of the same block, given how their bytes agree. */
static bool is_one_block(const struct agreement *agreement, const struct block_copies *a,
                         const struct block_copies *b) {
    if ((double)agreement->agreeing < LEAST_AGREEMENT * (double)agreement->compared ||
        (!share_header(a, b) && agreement->distinctive < FEWEST_DISTINCTIVE_BYTES))
        return false;
    if (copies_coincide(a, b))
        return true;
    /* Bytes that surely differ make another version. But if the checks are equal and one take fails
     * its own, a few such bytes are more likely faults that its signal did not show. */
    bool checks_known = a->block.check >= 0 && b->block.check >= 0;
    bool may_hide_faults = checks_known && !(is_proved(a) && is_proved(b));
    return (!checks_known || a->block.check == b->block.check) &&
           agreement->conflicts <= (may_hide_faults ? 1 + agreement->compared / 100 : 0);
}

/* Pairs the bytes by address, leaving out those that a damaged take would list. */
static struct agreement compare_by_address(const struct block *a, const struct block *b) {
    struct agreement agreement = {0};
    for (size_t i = 0; i < a->header.data_size; i++) {
        bool is_sure_in_a = a->bytes[i].error_probability <= LISTED_ERROR_PROBABILITY;
        bool is_sure_in_b = b->bytes[i].error_probability <= LISTED_ERROR_PROBABILITY;
        if ((!is_sure_in_a && a->status == RECOVERED_DAMAGED) ||
            (!is_sure_in_b && b->status == RECOVERED_DAMAGED))
            continue;
        bool agrees = a->data[i] == b->data[i];
        agreement.compared++;
        agreement.agreeing += agrees ? 1 : 0;
        agreement.distinctive += agrees && (i == 0 || a->data[i] != a->data[i - 1]) ? 1 : 0;
        agreement.conflicts += !agrees && is_sure_in_a && is_sure_in_b ? 1 : 0;
    }
    return agreement;
}

static bool have_same_data(const struct block *a, const struct block *b) {
    return a->header.data_size == b->header.data_size &&
           memcmp(a->data, b->data, a->header.data_size) == 0;
}

/* Sets `*is_same`; and `alignment` too, unless one take can stand for both. Returns false when
 * memory runs out. */
static bool compare(const struct block_copies *old, const struct block_copies *new,
                    struct alignment *alignment, bool *is_same) {
    const struct block *a = &old->block;
    const struct block *b = &new->block;
    bool has_addresses = share_header(old, new);
    bool are_proved = is_proved(old) && is_proved(new);
    *is_same = false;
    if (old->format != new->format ||
        (has_addresses &&
         !header_equal(&a->header, &b->header, !a->name_is_doubtful && !b->name_is_doubtful)))
        return true;
    *is_same = are_proved && have_same_data(a, b);
    if (*is_same)
        return true;
    /* Addresses pair the bytes even where a take's slots run on into something else. */
    if (has_addresses && (is_proved(old) || is_proved(new))) {
        struct agreement agreement = compare_by_address(a, b);
        *is_same =
            agreement.compared >= FEWEST_DISTINCTIVE_BYTES && is_one_block(&agreement, old, new);
        /* Two that pass their check and yet differ must be merged, to see which is right. */
        if (*is_same != are_proved)
            return true;
    } else if (are_proved && !copies_coincide(old, new)) {
        /* Two channels of a stream may differ by a stray byte at either end; two streams may not.
         */
        return true;
    }
    long offset = (long)a->first_slot - (long)b->first_slot;
    if (!alignment_find(&old->frame_run, &new->frame_run, has_addresses ? &offset : NULL,
                        alignment))
        return false;
    *is_same = alignment->step_count > 0 && is_one_block(&alignment->agreement, old, new);
    return true;
}

static bool is_better(const struct block_copies *a, const struct block_copies *b) {
    if (is_proved(a) != is_proved(b))
        return is_proved(a);
    return a->block.status != b->block.status ? a->block.status < b->block.status
                                              : !a->block.name_is_doubtful;
}

/* Leaves in `new` the best reading of the two and the takes of both. */
static bool absorb(struct block_copies *new, struct block_copies *old,
                   const struct alignment *alignment) {
    /* A stream that is right as far as it goes may still be only a part. */
    bool may_be_part =
        format_is_stream(new->format) && old->frame_run.count != new->frame_run.count;
    if (alignment->step_count > 0 && (may_be_part || is_proved(old) == is_proved(new))) {
        struct frame_run merged = {.format = new->format};
        bool done = merge_runs(alignment, &old->frame_run, &new->frame_run, &merged);
        frame_run_free(&new->frame_run);
        block_free(&new->block);
        new->frame_run = merged;
        if (!done || !block_read(&new->frame_run, &new->block))
            return false;
    } else if (is_better(old, new)) {
        struct block_copies better = *old;
        *old = *new;
        *new = better;
    }
    return block_copies_add_takes(new, old->takes, old->take_count);
}

/* A new take can join two stored blocks that had nothing in common, so the search starts again
 * after each. */
static bool absorb_its_like(struct block_store *store, struct block_copies *new) {
    for (size_t i = 0; i < store->count;) {
        struct block_copies *old = &store->items[i];
        size_t old_bytes = copies_bytes(old);
        struct alignment alignment = {0};
        bool is_same = false;
        bool done =
            compare(old, new, &alignment, &is_same) && (!is_same || absorb(new, old, &alignment));
        alignment_free(&alignment);
        if (!done)
            return false;
        if (is_same) {
            store->byte_count -= old_bytes;
            block_copies_free(old);
            *old = store->items[--store->count];
        }
        i = is_same ? 0 : i + 1;
    }
    return true;
}

/* Noise can leave a few frames, and any four of them make some header. */
static bool is_worth_keeping(const struct block_copies *copies) {
    const struct block_layout *layout = &copies->format->layout;
    const struct block *block = &copies->block;
    const struct frame_run *frame_run = &copies->frame_run;
    size_t heard = frame_run_count_heard(frame_run, 0, frame_run->count);
    if (format_is_stream(copies->format))
        return block->header.data_size > 0;
    if (!block->has_header)
        return heard >= SHORTEST_FRAGMENT;
    bool is_plainly_begun = slot_is(&frame_run->slots[block->first_slot], SLOT_AFTER_LEADER) &&
                            !block->header_is_doubtful && heard >= layout->longest_header;
    return layout->header_check != CHECK_NONE || is_plainly_begun ||
           (!block->is_cut_short && !block->header_is_doubtful) || heard >= SHORTEST_FRAGMENT;
}

static bool note_take(struct block_copies *copies, const struct signal_quality *quality) {
    const struct frame_run *frame_run = &copies->frame_run;
    const struct frame *frame = &copies->format->frame;
    double frame_seconds = frame_shortest_chips(frame) * frame->short_seconds / quality->speed;
    struct recovered_take take = {
        .place = frame_run->slots[copies->block.first_slot].place,
        .end_seconds = frame_run->slots[frame_run->count - 1].place.seconds + (float)frame_seconds,
        .quality = *quality,
        .needed_help = copies->block.status != RECOVERED_OK,
    };
    return block_copies_add_takes(copies, &take, 1);
}

/* Reads the first block of `rest` into a stored block, and moves `rest` on past it. */
static bool take_first_block(struct frame_run *rest, struct block_copies *copies) {
    *copies = (struct block_copies){.format = rest->format, .frame_run.format = rest->format};
    if (!block_read(rest, &copies->block) ||
        !frame_run_append(&copies->frame_run, rest->slots, copies->block.end_slot))
        return false;
    size_t used = copies->block.end_slot;
    while (used < rest->count && !slot_is(&rest->slots[used], SLOT_HEARD))
        used++;
    rest->slots += used;
    rest->count -= used;
    return true;
}

bool block_store_add_run(struct block_store *store, struct frame_run *frame_run,
                         const struct signal_quality *quality, struct tape_error *error) {
    bool done = true;
    for (struct frame_run rest = *frame_run; done && rest.count > 0;) {
        struct block_copies copies;
        done = take_first_block(&rest, &copies);
        if (done && !is_worth_keeping(&copies)) {
            block_copies_free(&copies);
        } else if (done && note_take(&copies, quality) && absorb_its_like(store, &copies)) {
            done = block_store_add(store, &copies, error);
        } else {
            block_copies_free(&copies);
            done = tape_fail_memory(error);
        }
    }
    frame_run_free(frame_run);
    return done;
}
