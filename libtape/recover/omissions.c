#include "libtape/recover/omissions.h"

#include "libtape/base/array.h"
#include "libtape/formats/registry.h"

#include <math.h>
#include <stdlib.h>

/* How long after its loader a listener's record may begin: the longest pause that a tape leaves for
 * starting the loader by hand, and then a leader. */
#define LOADER_LEAD_SECONDS 30

/* How far a file's signal may reach before and after the times of its takes. A listener's code has
 * a preamble, and spare copies of its last blocks. */
#define LEAD_SECONDS 0.5F
#define TAIL_SECONDS 0.5F
#define LISTENER_TAIL_SECONDS 2.0F

/* Print-through is a faint copy from the next turn of the reel, which takes up to 3.5 s. It is 40
 * dB down on a good tape and 20 on a very bad one. */
#define PRINT_THROUGH_SECONDS 4.0F
#define PRINT_THROUGH_DB 15.0F

/* What is left of a stretch beside a file is the blur of its edges, unless it lasts this long. */
#define SHORTEST_UNREAD_SECONDS 0.5F

static const struct format *loaded_by(const struct block_copies *copies) {
    const struct block *block = &copies->block;
    struct record record = {.name = block->header.name,
                            .start = block->header.start,
                            .data = block->data,
                            .size = block->header.data_size};
    return copies->format->listener == NULL ? registry_loaded_by(&record) : NULL;
}

/* The first of the block's takes that begins in `take`'s recording after its end, or INFINITY. */
static float next_take_seconds(const struct block_copies *copies,
                               const struct recovered_take *take) {
    float next = INFINITY;
    for (const struct recovered_take *other = copies->takes;
         other < copies->takes + copies->take_count; other++)
        if (other->place.recording == take->place.recording &&
            other->place.seconds > take->end_seconds - LEAD_SECONDS && other != take)
            next = fminf(next, other->place.seconds);
    return next;
}

/* Whether a record of `format` follows this take of its loader, before the loader comes again. */
static bool has_program(const struct block_copies *loader, const struct recovered_take *take,
                        const struct format *format, const struct block_store *store) {
    float limit = fminf(take->end_seconds + LOADER_LEAD_SECONDS, next_take_seconds(loader, take));
    for (size_t i = 0; i < store->count; i++)
        if (store->items[i].format == format && next_take_seconds(&store->items[i], take) < limit)
            return true;
    return false;
}

/* If the decoder was given one format, nobody listened for its program. */
static bool is_loader(const struct block_copies *copies, const struct block_store *store) {
    return !store->has_one_format && loaded_by(copies) != NULL;
}

static bool starts_in_listeners_signal(const struct tape_place *place,
                                       const struct block_store *store) {
    for (size_t item = 0; item < store->count; item++) {
        const struct block_copies *copies = &store->items[item];
        for (size_t i = 0; copies->format->listener != NULL && i < copies->take_count; i++) {
            const struct recovered_take *take = &copies->takes[i];
            if (place->recording == take->place.recording &&
                place->seconds > take->place.seconds - LEAD_SECONDS &&
                place->seconds < take->end_seconds + LISTENER_TAIL_SECONDS)
                return true;
        }
    }
    return false;
}

static bool is_print_through(const struct data_span *span, const struct block_store *store) {
    for (size_t item = 0; item < store->count; item++) {
        const struct block_copies *copies = &store->items[item];
        for (size_t i = 0; i < copies->take_count; i++) {
            const struct recovered_take *take = &copies->takes[i];
            if (span->place.recording == take->place.recording &&
                span->level_db < take->quality.level_db - PRINT_THROUGH_DB &&
                span->place.seconds > take->place.seconds - PRINT_THROUGH_SECONDS &&
                span->end_seconds < take->end_seconds + PRINT_THROUGH_SECONDS)
                return true;
        }
    }
    return false;
}

static struct data_span span_of(const struct recovered_take *take) {
    return (struct data_span){take->place, take->end_seconds, take->quality.level_db};
}

/* An unproved block that is an echo of another file, or what the demodulators made of a listener's
 * code. */
static bool is_misheard(const struct block_copies *copies, const struct block_store *store) {
    const struct block *block = &copies->block;
    bool is_nonsense = copies->format->listener == NULL &&
                       (!block->has_header || block->status == RECOVERED_DAMAGED);
    for (size_t i = 0; is_nonsense && i < copies->take_count; i++) {
        struct data_span span = span_of(&copies->takes[i]);
        is_nonsense =
            starts_in_listeners_signal(&span.place, store) || is_print_through(&span, store);
    }
    return is_nonsense;
}

/* A stream that is only the other channel's block, with its header spoilt. */
static bool is_twin_of_block(const struct block_copies *copies, const struct block_store *store) {
    for (size_t item = 0; format_is_stream(copies->format) && item < store->count; item++) {
        const struct block_copies *other = &store->items[item];
        for (size_t i = 0;
             other->block.has_header && !other->block.header_is_doubtful &&
             other->frame_run.count == copies->frame_run.count && i < other->take_count;
             i++)
            if (copies->take_count == 1 && takes_coincide(copies->takes, &other->takes[i]))
                return true;
    }
    return false;
}

/* A chord can pass for one byte over and over, or for a few by turns, until the next chord: more
 * than a second later only in slow music, which is 200 bytes at the highest rate. */
enum { FEWEST_VALUES = 6, LONGEST_CHORD_BYTES = 200 };

struct byte_tally {
    size_t count, values;
};

static struct byte_tally tally_bytes(const struct block *block, float most_error_probability) {
    struct byte_tally tally = {0};
    bool is_seen[BYTE_VALUES] = {false};
    for (size_t i = 0; i < block->header.data_size; i++) {
        if (block->bytes[i].error_probability < most_error_probability) {
            tally.count++;
            tally.values += is_seen[block->data[i]] ? 0 : 1;
            is_seen[block->data[i]] = true;
        }
    }
    return tally;
}

static bool is_varied(struct byte_tally tally) {
    return tally.count >= LONGEST_CHORD_BYTES ||
           (tally.count >= SHORTEST_FRAGMENT && tally.values >= FEWEST_VALUES);
}

/* With no sure header, only bytes that were read well show that there was a file at all. A few will
 * do after a leader if they are flawless, and in a stream that the user named unless they are both
 * damaged and as monotonous as a chord. */
static bool is_only_noise(const struct block_copies *copies, const struct block_store *store) {
    const struct block *block = &copies->block;
    const struct frame_run *frame_run = &copies->frame_run;
    if (block->has_header && !block->header_is_doubtful)
        return false;
    bool has_leader = frame_run->count > 0 && slot_is(frame_run->slots, SLOT_AFTER_LEADER);
    struct byte_tally sure = tally_bytes(block, (float)TOLERABLE_ERROR_PROBABILITY);
    if (block->has_header)
        return !has_leader && frame_run->count > 0 && !is_varied(sure);
    if (sure.count <= block->header.data_size / 4)
        return true;
    if (is_varied(sure))
        return false;
    if (!format_is_stream(copies->format))
        return true;
    if (!store->has_one_format)
        return block->status != RECOVERED_OK || sure.count < SHORTEST_STREAM || !has_leader;
    return block->status == RECOVERED_DAMAGED && sure.values < FEWEST_VALUES / 2 &&
           !(has_leader && sure.count >= SHORTEST_FRAGMENT / 2);
}

bool omission_applies(const struct block_copies *copies, const struct block_store *store,
                      bool keeps_loaders) {
    return is_only_noise(copies, store) || is_misheard(copies, store) ||
           is_twin_of_block(copies, store) || (!keeps_loaders && is_loader(copies, store));
}

/* Too unsure to be a file, but most of its frames were there, one after another, as they are not in
 * speech or music. This finds data in more hiss than the detector can bear. */
static bool is_drowned_data(const struct block_copies *copies) {
    struct byte_tally likely = tally_bytes(&copies->block, 0.5F);
    return is_varied(likely) && 2 * likely.count > copies->block.header.data_size;
}

static int by_start(const void *a, const void *b) {
    const struct tape_place *first = &((const struct data_span *)a)->place;
    const struct tape_place *second = &((const struct data_span *)b)->place;
    if (first->recording != second->recording)
        return first->recording - second->recording;
    return (first->seconds > second->seconds) - (first->seconds < second->seconds);
}

/* Sorts the spans, and joins those that overlap, whatever their channels. */
static void join_spans(struct data_spans *spans) {
    if (spans->count == 0)
        return;
    qsort(spans->items, spans->count, sizeof *spans->items, by_start);
    struct data_span *last = spans->items;
    for (const struct data_span *next = last + 1; next < spans->items + spans->count; next++) {
        if (next->place.recording == last->place.recording &&
            next->place.seconds <= last->end_seconds) {
            last->end_seconds = fmaxf(last->end_seconds, next->end_seconds);
            last->level_db = fmaxf(last->level_db, next->level_db);
        } else {
            *++last = *next;
        }
    }
    spans->count = (size_t)(last - spans->items) + 1;
}

struct ledger {
    const struct block_store *store;
    struct data_spans heard, explained;
    struct recovered_tape *tape;
    size_t capacity; /* of its unread spans */
};

static bool add_unread(struct ledger *ledger, const struct data_span *span,
                       const struct format *missing) {
    struct recovered_tape *tape = ledger->tape;
    if (!array_reserve(&tape->unread, &ledger->capacity, tape->unread_count + 1,
                       sizeof *tape->unread))
        return false;
    tape->unread[tape->unread_count++] =
        (struct unread_span){span->place, span->end_seconds, missing};
    return true;
}

static bool add_lone_loaders(struct ledger *ledger, const struct block_copies *loader) {
    const struct format *format = loaded_by(loader);
    for (size_t i = 0; i < loader->take_count; i++) {
        struct data_span span = span_of(&loader->takes[i]);
        bool is_new = true;
        for (size_t j = 0; j < i; j++)
            is_new = is_new && !takes_coincide(&loader->takes[i], &loader->takes[j]);
        if (is_new && !has_program(loader, &loader->takes[i], format, ledger->store) &&
            !add_unread(ledger, &span, format))
            return false;
    }
    return true;
}

static bool enter_block(struct ledger *ledger, const struct block_copies *copies) {
    bool is_file = !omission_applies(copies, ledger->store, true);
    if (!is_file && !is_drowned_data(copies))
        return true;
    for (size_t i = 0; i < copies->take_count; i++) {
        struct data_span span = span_of(&copies->takes[i]);
        if (is_file) {
            span.place.seconds -= LEAD_SECONDS;
            span.end_seconds +=
                copies->format->listener != NULL ? LISTENER_TAIL_SECONDS : TAIL_SECONDS;
        }
        if (!data_spans_add(is_file ? &ledger->explained : &ledger->heard, span))
            return false;
    }
    return !is_loader(copies, ledger->store) || add_lone_loaders(ledger, copies);
}

static bool add_remainder(struct ledger *ledger, struct data_span span, float end_seconds) {
    span.end_seconds = fminf(span.end_seconds, end_seconds);
    return span.end_seconds - span.place.seconds < SHORTEST_UNREAD_SECONDS ||
           is_print_through(&span, ledger->store) || add_unread(ledger, &span, NULL);
}

static bool add_unexplained(struct ledger *ledger, struct data_span span) {
    for (size_t i = 0; i < ledger->explained.count; i++) {
        const struct data_span *file = &ledger->explained.items[i];
        if (file->place.recording != span.place.recording ||
            file->end_seconds <= span.place.seconds || file->place.seconds >= span.end_seconds)
            continue;
        if (!add_remainder(ledger, span, file->place.seconds))
            return false;
        span.place.seconds = file->end_seconds;
    }
    return add_remainder(ledger, span, INFINITY);
}

static int unread_by_start(const void *a, const void *b) {
    return by_start(&(struct data_span){((const struct unread_span *)a)->place},
                    &(struct data_span){((const struct unread_span *)b)->place});
}

bool omissions_list_unread(const struct block_store *store, struct recovered_tape *tape) {
    struct ledger ledger = {store, .tape = tape};
    bool done = true;
    for (size_t i = 0; done && i < store->data_like.count; i++)
        done = data_spans_add(&ledger.heard, store->data_like.items[i]);
    for (size_t i = 0; done && i < store->leaders.count; i++) {
        struct data_span leader = store->leaders.items[i];
        leader.place.seconds -= LEAD_SECONDS;
        done = data_spans_add(&ledger.explained, leader);
    }
    for (size_t i = 0; done && i < store->count; i++)
        done = enter_block(&ledger, &store->items[i]);
    join_spans(&ledger.heard);
    join_spans(&ledger.explained);
    for (size_t i = 0; done && i < ledger.heard.count; i++)
        done = add_unexplained(&ledger, ledger.heard.items[i]);
    if (tape->unread_count > 0)
        qsort(tape->unread, tape->unread_count, sizeof *tape->unread, unread_by_start);
    free(ledger.heard.items);
    free(ledger.explained.items);
    return done;
}
