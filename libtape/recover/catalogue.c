#include "libtape/recover/catalogue.h"

#include "libtape/recover/assembly.h"
#include "libtape/recover/check.h"
#include "libtape/recover/omissions.h"

#include <stdlib.h>
#include <string.h>

bool recovered_tape_is_good(const struct recovered_tape *tape) {
    for (size_t i = 0; i < tape->file_count; i++)
        if (tape->files[i].status == RECOVERED_DAMAGED)
            return false;
    return tape->file_count > 0 && tape->unread_count == 0;
}

const char *recovered_status_name(enum recovered_status status) {
    static const char *const names[] = {"ok", "repaired", "mended", "damaged"};
    return names[status];
}

struct unsure_block *unsure_block_at(const struct recovered_file *file, size_t offset) {
    for (size_t i = 0; i < file->unsure_block_count; i++)
        if (offset - file->unsure_blocks[i].offset < file->unsure_blocks[i].size)
            return &file->unsure_blocks[i];
    return NULL;
}

static size_t count_missing(const struct assembly *assembly) {
    return (size_t)(assembly->last_place - assembly->first_place + 1) - assembly->link_count;
}

static size_t file_size(const struct assembly *assembly) {
    size_t size = count_missing(assembly) * assembly->named->format->layout.block_size;
    for (size_t i = 0; i < assembly->link_count; i++)
        size += assembly->links[i].copies->block.header.data_size;
    return size;
}

static void add_missing_block(struct recovered_file *file, long number, struct tape_place place) {
    for (size_t i = 0; i < file->format->layout.block_size; i++)
        file->bytes[file->record.size++] = (struct recovered_byte){place, 1, ORIGIN_LOST};
    file->missing_blocks[file->missing_block_count++] = (uint16_t)number;
    file->status = RECOVERED_DAMAGED;
}

static void join_blocks(const struct assembly *assembly, struct recovered_file *file,
                        uint8_t *data) {
    long place = assembly->first_place;
    double error_probability = 0;
    for (size_t i = 0; i < assembly->link_count; i++, place++) {
        const struct block_copies *copies = assembly->links[i].copies;
        const struct block *block = &copies->block;
        while (place < assembly->links[i].place)
            add_missing_block(file, assembly->number_step * place++, copies->takes[0].place);
        memcpy(data + file->record.size, block->data, block->header.data_size);
        memcpy(file->bytes + file->record.size, block->bytes,
               block->header.data_size * sizeof *block->bytes);
        file->record.size += block->header.data_size;
        file->status = block->status > file->status ? block->status : file->status;
        file->is_cut_short = block->is_cut_short && block->header.is_last;
        file->address_is_doubtful = file->address_is_doubtful || block->header_is_doubtful;
        error_probability += block->error_probability;
    }
    if (place <= assembly->last_place) {
        struct tape_place end = assembly->takes[0].place;
        end.seconds = assembly->takes[0].end_seconds;
        add_missing_block(file, assembly->number_step * place, end);
        file->is_cut_short = true;
    }
    /* No check covers a whole file, so only their headers say that two takes are of one. */
    if (file->status == RECOVERED_OK && assembly->link_count > 1 &&
        assembly->most_read_at_once < assembly->link_count)
        file->status = RECOVERED_REPAIRED;
    if (error_probability >= TOLERABLE_ERROR_PROBABILITY || file->address_is_doubtful)
        file->status = RECOVERED_DAMAGED;
}

/* Counts the ranges, and stores them too if there is room. */
static size_t find_doubtful(const struct recovered_file *file, float threshold,
                            struct byte_range *ranges) {
    size_t count = 0;
    for (size_t i = 0; i < file->record.size; i++) {
        if (file->bytes[i].error_probability <= threshold)
            continue;
        bool starts_range = i == 0 || file->bytes[i - 1].error_probability <= threshold;
        count += starts_range ? 1 : 0;
        if (ranges != NULL)
            ranges[count - 1] = (struct byte_range){starts_range ? i : ranges[count - 1].first, i};
    }
    return count;
}

bool catalogue_list_doubtful(struct recovered_file *file) {
    free(file->doubtful);
    file->doubtful = NULL;
    file->doubtful_count = 0;
    if (file->status != RECOVERED_DAMAGED)
        return true;
    /* If no byte is unsure enough to list, the fault may be in any of them. */
    bool lists_all =
        file->address_is_doubtful || find_doubtful(file, LISTED_ERROR_PROBABILITY, NULL) == 0;
    float threshold = lists_all ? -1 : LISTED_ERROR_PROBABILITY;
    file->doubtful = calloc(find_doubtful(file, threshold, NULL) + 1, sizeof *file->doubtful);
    if (file->doubtful != NULL)
        file->doubtful_count = find_doubtful(file, threshold, file->doubtful);
    return file->doubtful != NULL;
}

/* Mending changes the slots, so the file has a copy of its own. */
static bool copy_unsure_blocks(const struct assembly *assembly, struct recovered_file *file) {
    file->unsure_blocks = calloc(assembly->link_count, sizeof *file->unsure_blocks);
    if (file->unsure_blocks == NULL)
        return false;
    size_t offset = 0;
    long place = assembly->first_place;
    for (const struct link *link = assembly->links; link < assembly->links + assembly->link_count;
         place = link++->place + 1) {
        const struct block *block = &link->copies->block;
        offset += (size_t)(link->place - place) * file->format->layout.block_size;
        if (block->unsure.slots != NULL) {
            struct unsure_block *copy = &file->unsure_blocks[file->unsure_block_count++];
            size_t size =
                (block->unsure.size + check_width(block->unsure.check)) * sizeof(struct slot);
            *copy = block->unsure;
            copy->offset = offset;
            copy->slots = malloc(size);
            if (copy->slots == NULL)
                return false;
            memcpy(copy->slots, block->unsure.slots, size);
        }
        offset += block->header.data_size;
    }
    return true;
}

/* Takes over the assembly's takes and good blocks. */
static bool make_file(struct assembly *assembly, struct recovered_file *file) {
    const struct block_copies *named = assembly->named;
    const struct block_header *header = &named->block.header;
    size_t size = file_size(assembly);
    uint8_t *data = calloc(size + 1, 1);
    *file = (struct recovered_file){
        .format = named->format,
        .record = {.name = header->name,
                   .start = header->start,
                   .exec = header->exec,
                   .data = data,
                   .attributes = header->attributes},
        .has_address = named->block.has_header,
        .has_exec = named->has_exec || (named->block.has_header && named->format->has_exec),
        .is_oddly_numbered = assembly->is_oddly_numbered,
        .name_is_doubtful = named->block.name_is_doubtful,
        .address_is_doubtful = !named->block.has_header && !format_is_stream(named->format),
        .has_sum = named->block.has_header && named->format->layout.check == CHECK_SUM8 &&
                   named->format->layout.block_size == 0,
        .sum_on_tape = named->block.check,
        .bytes = calloc(size + 1, sizeof *file->bytes),
        .missing_blocks = calloc(count_missing(assembly) + 1, sizeof *file->missing_blocks),
    };
    if (data == NULL || file->bytes == NULL || file->missing_blocks == NULL)
        return false;
    join_blocks(assembly, file, data);
    file->takes = assembly->takes;
    file->take_count = assembly->take_count;
    assembly->takes = NULL;
    file->good_blocks = assembly->good_blocks;
    file->good_block_count = assembly->good_block_count;
    assembly->good_blocks = NULL;
    return file->status != RECOVERED_DAMAGED ||
           (copy_unsure_blocks(assembly, file) && catalogue_list_doubtful(file));
}

/* A block counts once for each pass under the head, in however many channels it was heard. */
static void count_blocks(const struct block_copies *copies, struct recovered_tape *tape) {
    bool is_good = copies->block.status != RECOVERED_DAMAGED;
    if (copies->format->layout.block_size == 0 || (!is_good && !copies->block.has_header))
        return;
    for (size_t i = 0; i < copies->take_count; i++) {
        bool is_new = true;
        for (size_t j = 0; j < i; j++)
            is_new = is_new && !takes_coincide(&copies->takes[i], &copies->takes[j]);
        *(is_good ? &tape->good_blocks : &tape->bad_blocks) += is_new ? 1 : 0;
    }
}

static bool make_files(const struct block_store *store, bool keeps_loaders,
                       struct assemblies *assemblies, struct recovered_tape *tape,
                       struct tape_error *error) {
    tape->files = calloc(assemblies->count + 1, sizeof *tape->files);
    if (tape->files == NULL)
        return tape_fail_memory(error);
    size_t bytes = 0;
    for (size_t i = 0; i < assemblies->count; i++) {
        struct assembly *assembly = &assemblies->items[i];
        if (omission_applies(assembly->named, store, keeps_loaders))
            continue;
        bytes += file_size(assembly);
        if (bytes > MOST_STORED_BYTES) {
            return tape_fail(error,
                             "the recordings' files come to more than %d MiB; decode them in parts",
                             MOST_STORED_BYTES / 1024 / 1024);
        }
        struct recovered_file *file = &tape->files[tape->file_count++];
        if (!make_file(assembly, file))
            return tape_fail_memory(error);
        tape->bad_blocks += file->missing_block_count;
    }
    return true;
}

bool catalogue_build(const struct block_store *store, bool keeps_loaders,
                     struct recovered_tape *tape, struct tape_error *error) {
    catalogue_free(tape);
    for (size_t i = 0; i < store->count; i++)
        count_blocks(&store->items[i], tape);
    struct assemblies assemblies;
    bool done = assemblies_build(store, &assemblies) && omissions_list_unread(store, tape)
                    ? make_files(store, keeps_loaders, &assemblies, tape, error)
                    : tape_fail_memory(error);
    assemblies_free(&assemblies);
    return done;
}

void catalogue_free(struct recovered_tape *tape) {
    for (size_t i = 0; i < tape->file_count; i++) {
        struct recovered_file *file = &tape->files[i];
        free((void *)file->record.data);
        free(file->bytes);
        free(file->doubtful);
        for (size_t j = 0; j < file->unsure_block_count; j++)
            free(file->unsure_blocks[j].slots);
        free(file->unsure_blocks);
        free(file->takes);
        free(file->missing_blocks);
        free(file->good_blocks);
    }
    free(tape->files);
    free(tape->unread);
    tape->unread = NULL;
    tape->files = NULL;
    tape->file_count = tape->unread_count = tape->good_blocks = tape->bad_blocks = 0;
}
