#include "libtape/recover/omission.h"

/* How soon after its loader a listener's record begins. */
#define LOADER_LEAD_SECONDS 30

/* How far a listener's signal may reach before and after the times of its record. */
#define LISTENER_LEAD_SECONDS 0.5F
#define LISTENER_TAIL_SECONDS 2.0F

static bool is_loader_of(const struct block_copies *loader, const struct block_copies *heard) {
    const struct block *block = &loader->block;
    struct record record = {block->header.name, block->header.start, 0, block->data,
                            block->header.data_size};
    if (heard->format->listener == NULL || loader->format->listener != NULL ||
        !heard->format->listener->is_loader(&record))
        return false;
    for (size_t i = 0; i < loader->take_count; i++) {
        for (size_t j = 0; j < heard->take_count; j++) {
            float lead = heard->takes[j].place.seconds - loader->takes[i].place.seconds;
            float length = loader->takes[i].end_seconds - loader->takes[i].place.seconds;
            if (loader->takes[i].place.recording == heard->takes[j].place.recording && lead > 0 &&
                lead < length + LOADER_LEAD_SECONDS)
                return true;
        }
    }
    return false;
}

static bool is_loader(const struct block_copies *copies, const struct block_store *store) {
    for (size_t i = 0; i < store->count; i++)
        if (is_loader_of(copies, &store->items[i]))
            return true;
    return false;
}

static bool starts_in_listeners_signal(const struct tape_place *place,
                                       const struct block_store *store) {
    for (const struct block_copies *copies = store->items; copies < store->items + store->count;
         copies++) {
        for (size_t i = 0; copies->format->listener != NULL && i < copies->take_count; i++) {
            const struct recovered_take *take = &copies->takes[i];
            if (place->recording == take->place.recording &&
                place->seconds > take->place.seconds - LISTENER_LEAD_SECONDS &&
                place->seconds < take->end_seconds + LISTENER_TAIL_SECONDS)
                return true;
        }
    }
    return false;
}

/* The shared receiver makes nonsense of a listener's code, which is no file. */
static bool is_misheard(const struct block_copies *copies, const struct block_store *store) {
    const struct block *block = &copies->block;
    bool is_nonsense = copies->format->listener == NULL &&
                       (!block->has_header || block->status == RECOVERED_DAMAGED);
    for (size_t i = 0; is_nonsense && i < copies->take_count; i++)
        is_nonsense = starts_in_listeners_signal(&copies->takes[i].place, store);
    return is_nonsense;
}

/* With no header, only bytes that were read well show that there was a file at all; and, unless
 * they go on for long, only varied ones, since a chord can pass for one byte over and over. */
static bool is_only_noise(const struct block_copies *copies) {
    enum { LONGEST_CHORD_BYTES = 200, FEWEST_VALUES = 6 };
    const struct block *block = &copies->block;
    size_t sure = 0;
    size_t values = 0;
    bool is_seen[BYTE_VALUES] = {false};
    for (size_t i = 0; i < block->header.data_size; i++) {
        if (block->bytes[i].error_probability < TOLERABLE_ERROR_PROBABILITY) {
            sure++;
            values += is_seen[block->data[i]] ? 0 : 1;
            is_seen[block->data[i]] = true;
        }
    }
    if (block->has_header)
        return false;
    if (sure <= block->header.data_size / 4)
        return true;
    return !format_is_stream(copies->format) &&
           (sure < SHORTEST_FRAGMENT || (sure < LONGEST_CHORD_BYTES && values < FEWEST_VALUES));
}

bool omission_applies(const struct block_copies *copies, const struct block_store *store,
                      bool keeps_loaders) {
    return is_only_noise(copies) || is_misheard(copies, store) ||
           (!keeps_loaders && is_loader(copies, store));
}
