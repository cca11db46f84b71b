#include "libtape/recover/heard.h"

#include "libtape/recover/header.h"

#include <math.h>

static struct block_header header_of(const struct record *record) {
    return (struct block_header){.name = record->name,
                                 .start = record->start,
                                 .exec = record->exec,
                                 .data_size = record->size,
                                 .is_last = true};
}

static struct block_copies *find_copies(struct block_store *store, const struct format *format,
                                        const struct heard_record *heard) {
    struct block_header header = header_of(&heard->record);
    for (size_t i = 0; i < store->count; i++) {
        struct block_copies *copies = &store->items[i];
        if (copies->format == format && copies->identity == heard->identity &&
            header_equal(&copies->block.header, &header, true))
            return copies;
    }
    return NULL;
}

/* Takes each trusted byte that the block lacks; the first take gives its guesses too. */
static void fill_block(struct block *block, const struct heard_record *heard,
                       struct tape_place place, bool is_first) {
    size_t size = heard->record.size;
    bool is_whole = true;
    bool take_is_whole = true;
    for (size_t i = 0; i < size; i++) {
        bool is_trusted = heard->trusted[i];
        if (is_first || (is_trusted && block->bytes[i].error_probability > 0)) {
            enum byte_origin origin = is_first ? ORIGIN_READ : ORIGIN_MERGED;
            place.seconds =
                (float)(heard->start_seconds +
                        (heard->end_seconds - heard->start_seconds) * (double)i / (double)size);
            block->data[i] = heard->record.data[i];
            block->bytes[i] = (struct recovered_byte){place, is_trusted ? 0 : 1,
                                                      (uint8_t)(is_trusted ? origin : ORIGIN_LOST)};
        }
        is_whole = is_whole && block->bytes[i].error_probability == 0;
        take_is_whole = take_is_whole && is_trusted;
    }
    if (take_is_whole && !heard->was_repaired)
        block->status = RECOVERED_OK;
    else if (is_first || block->status == RECOVERED_DAMAGED)
        block->status = is_whole ? RECOVERED_REPAIRED : RECOVERED_DAMAGED;
    block->error_probability = is_whole ? 0 : 1;
}

bool heard_add(struct block_store *store, const struct format *format,
               const struct heard_record *heard, struct tape_place origin,
               struct tape_error *error) {
    struct recovered_take take = {
        origin, (float)heard->end_seconds, {(float)heard->speed, NAN, NAN, NAN, NAN}};
    take.place.seconds = (float)heard->start_seconds;
    struct block_copies *old = find_copies(store, format, heard);
    if (old != NULL) {
        fill_block(&old->block, heard, origin, false);
        return block_copies_add_takes(old, &take, 1) || tape_fail_memory(error);
    }
    struct block_copies copies = {
        .format = format,
        .block = {.has_header = true, .header = header_of(&heard->record), .check = -1},
        .identity = heard->identity,
        .has_exec = heard->has_exec,
    };
    if (!block_allocate(&copies.block) || !block_copies_add_takes(&copies, &take, 1)) {
        block_copies_free(&copies);
        return tape_fail_memory(error);
    }
    fill_block(&copies.block, heard, origin, true);
    return block_store_add(store, &copies, error);
}
