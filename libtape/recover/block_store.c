#include "libtape/recover/block_store.h"

#include "libtape/base/array.h"
#include "libtape/demod/segment.h"
#include "libtape/recover/header.h"
#include "libtape/recover/merge.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_TELLING_BYTES = 12 };

bool takes_coincide(const struct recovered_take *a, const struct recovered_take *b) {
    return a->place.recording == b->place.recording && a->place.channel != b->place.channel &&
           a->place.seconds < b->end_seconds && b->place.seconds < a->end_seconds;
}

bool pile_add_takes(struct pile *pile, const struct recovered_take *takes, size_t count) {
    if (!array_reserve(&pile->takes, &pile->take_capacity, pile->take_count + count, sizeof *takes))
        return false;
    memcpy(pile->takes + pile->take_count, takes, count * sizeof *takes);
    pile->take_count += count;
    return true;
}

void pile_free(struct pile *pile) {
    passage_free(&pile->passage);
    block_free(&pile->block);
    free(pile->takes);
    *pile = (struct pile){0};
}

void piles_free(struct piles *piles) {
    for (size_t i = 0; i < piles->count; i++)
        pile_free(&piles->items[i]);
    free(piles->items);
    *piles = (struct piles){0};
}

static size_t pile_bytes(const struct pile *pile) {
    size_t size = pile->block.header.data_size;
    return pile->passage.count > size ? pile->passage.count : size;
}

bool piles_add(struct piles *piles, struct pile *pile, struct tape_error *error) {
    if (piles->count >= MOST_PILES || piles->byte_count + pile_bytes(pile) > MOST_PILED_BYTES) {
        pile_free(pile);
        return tape_fail(error,
                         "the recordings hold more than %d blocks or %d MiB; decode them in parts",
                         MOST_PILES, MOST_PILED_BYTES / 1024 / 1024);
    }
    if (!array_reserve(&piles->items, &piles->capacity, piles->count + 1, sizeof *pile)) {
        pile_free(pile);
        return tape_fail_memory(error);
    }
    piles->byte_count += pile_bytes(pile);
    piles->items[piles->count++] = *pile;
    return true;
}

static bool is_proved(const struct pile *pile) {
    bool needs_header = !format_is_stream(pile->format);
    return pile->block.status != RECOVERED_DAMAGED && pile->block.has_header == needs_header;
}

static bool has_sure_header(const struct block *block) {
    return block->has_header && !block->header_is_doubtful;
}

static bool piles_coincide(const struct pile *a, const struct pile *b) {
    for (size_t i = 0; i < a->take_count; i++) {
        for (size_t j = 0; j < b->take_count; j++)
            if (takes_coincide(&a->takes[i], &b->takes[j]))
                return true;
    }
    return false;
}

static bool overlay_shows_one_block(const struct overlay *overlay, const struct pile *old,
                                    const struct pile *new) {
    const struct block *a = &old->block;
    const struct block *b = &new->block;
    bool share_header = has_sure_header(a) && has_sure_header(b);
    if (overlay->step_count == 0 || overlay->agreeing < overlay->compared * 6 / 10 ||
        (!share_header && overlay->telling < FEWEST_TELLING_BYTES))
        return false;
    if (piles_coincide(old, new))
        return true;
    /* A few bytes that surely differ are another version, unless the checks say otherwise. */
    bool checks_known = a->check >= 0 && b->check >= 0;
    if (checks_known && a->check != b->check)
        return false;
    return overlay->conflicts <= (checks_known ? 1 + overlay->compared / 100 : 0);
}

/* What a damaged take trusts is enough to know it by, even where its slots run on into another. */
static bool agrees_where_trusted(const struct block *damaged, const struct block *proved) {
    size_t telling = 0;
    for (size_t i = 0; i < damaged->header.data_size; i++) {
        if (damaged->bytes[i].doubt <= LISTED_DOUBT) {
            if (damaged->data[i] != proved->data[i])
                return false;
            telling++;
        }
    }
    return telling >= FEWEST_TELLING_BYTES;
}

/* Sets `*is_same`; and `overlay` too, unless both are proved. False when memory runs out. */
static bool compare(const struct pile *old, const struct pile *new, struct overlay *overlay,
                    bool *is_same) {
    const struct block *a = &old->block;
    const struct block *b = &new->block;
    bool share_header = has_sure_header(a) && has_sure_header(b);
    *is_same = false;
    if (old->format != new->format ||
        (share_header &&
         !header_equal(&a->header, &b->header, !a->name_is_doubtful && !b->name_is_doubtful)))
        return true;
    if (is_proved(old) && is_proved(new)) {
        *is_same = a->header.data_size == b->header.data_size &&
                   memcmp(a->data, b->data, a->header.data_size) == 0;
        /* Two channels of a stream may differ by a stray byte at either end. */
        if (*is_same || share_header || !piles_coincide(old, new))
            return true;
    }

    if (share_header && is_proved(old) != is_proved(new)) {
        const struct block *damaged = is_proved(old) ? b : a;
        const struct block *proved = is_proved(old) ? a : b;
        *is_same = (damaged->check < 0 || damaged->check == proved->check) &&
                   agrees_where_trusted(damaged, proved);
        if (*is_same)
            return true;
    }
    long offset = (long)a->first_slot - (long)b->first_slot;
    if (!overlay_find(&old->passage, &new->passage, share_header ? &offset : NULL, overlay))
        return false;
    *is_same = overlay_shows_one_block(overlay, old, new);
    return true;
}

static bool is_better(const struct pile *a, const struct pile *b) {
    if (is_proved(a) != is_proved(b))
        return is_proved(a);
    return a->block.status != b->block.status ? a->block.status < b->block.status
                                              : !a->block.name_is_doubtful;
}

/* Leaves in `new` the best reading of the two and the takes of both. */
static bool absorb(struct pile *new, struct pile *old, const struct overlay *overlay) {
    /* A stream that is right as far as it goes may still be only a part. */
    bool is_stream = format_is_stream(new->format);
    if (overlay->step_count > 0 &&
        (is_stream ? old->passage.count != new->passage.count || !(is_proved(old) || is_proved(new))
                   : !is_proved(old) && !is_proved(new))) {
        struct passage merged = {.format = new->format};
        bool done = merge_passages(overlay, &old->passage, &new->passage, &merged);
        passage_free(&new->passage);
        block_free(&new->block);
        new->passage = merged;
        if (!done || !block_read(&new->passage, &new->block))
            return false;
    } else if (is_better(old, new)) {
        struct pile better = *old;
        *old = *new;
        *new = better;
    }
    return pile_add_takes(new, old->takes, old->take_count);
}

/* A new take can join two piles that had nothing in common, so the search starts again after
 * each. */
static bool absorb_its_like(struct piles *piles, struct pile *new) {
    for (size_t i = 0; i < piles->count;) {
        struct pile *old = &piles->items[i];
        size_t old_bytes = pile_bytes(old);
        struct overlay overlay = {0};
        bool is_same = false;
        bool done =
            compare(old, new, &overlay, &is_same) && (!is_same || absorb(new, old, &overlay));
        overlay_free(&overlay);
        if (!done)
            return false;
        if (is_same) {
            piles->byte_count -= old_bytes;
            pile_free(old);
            *old = piles->items[--piles->count];
        }
        i = is_same ? 0 : i + 1;
    }
    return true;
}

/* Noise can leave a few frames, and any four of them make some header. */
static bool is_worth_keeping(const struct pile *pile) {
    const struct block_layout *layout = &pile->format->layout;
    const struct block *block = &pile->block;
    const struct passage *passage = &pile->passage;
    size_t heard = passage_count_heard(passage, 0, passage->count);
    if (format_is_stream(pile->format))
        return block->header.data_size > 0;
    if (!block->has_header)
        return heard >= SHORTEST_FRAGMENT;
    bool is_plainly_begun = slot_is(&passage->slots[block->first_slot], SLOT_AFTER_LEADER) &&
                            !block->header_is_doubtful && heard >= layout->longest_header;
    return layout->header_check != CHECK_NONE || is_plainly_begun || !block->is_cut_short ||
           heard >= SHORTEST_FRAGMENT;
}

static bool note_take(struct pile *pile, const struct signal_quality *quality) {
    const struct passage *passage = &pile->passage;
    const struct frame *frame = &pile->format->frame;
    double frame_seconds = frame_shortest_chips(frame) * frame->short_seconds / quality->speed;
    struct recovered_take take = {
        .place = passage->slots[pile->block.first_slot].place,
        .end_seconds = passage->slots[passage->count - 1].place.seconds + (float)frame_seconds,
        .quality = *quality,
    };
    return pile_add_takes(pile, &take, 1);
}

/* Reads the first block of `rest` into a pile, and moves `rest` on past it. */
static bool take_first_block(struct passage *rest, struct pile *pile) {
    *pile = (struct pile){.format = rest->format, .passage.format = rest->format};
    if (!block_read(rest, &pile->block) ||
        !passage_append(&pile->passage, rest->slots, pile->block.end_slot))
        return false;
    size_t used = pile->block.end_slot;
    while (used < rest->count && !slot_is(&rest->slots[used], SLOT_HEARD))
        used++;
    rest->slots += used;
    rest->count -= used;
    return true;
}

bool piles_add_passage(struct piles *piles, struct passage *passage,
                       const struct signal_quality *quality, struct tape_error *error) {
    bool done = true;
    for (struct passage rest = *passage; done && rest.count > 0;) {
        struct pile pile;
        done = take_first_block(&rest, &pile);
        if (done && !is_worth_keeping(&pile)) {
            pile_free(&pile);
        } else if (done && note_take(&pile, quality) && absorb_its_like(piles, &pile)) {
            done = piles_add(piles, &pile, error);
        } else {
            pile_free(&pile);
            done = tape_fail_memory(error);
        }
    }
    passage_free(passage);
    return done;
}
