#include "tools/jobs/decode/remaster.h"

#include "libtape/base/array.h"
#include "libtape/formats/block_order.h"

#include <stdlib.h>

/* A record or a lone block, and what it is sorted by. */
struct item {
    struct tape_place place;
    size_t file, rank;
    struct tape_entry entry;
    const struct recovered_block *block; /* NULL for a record */
    bool is_in_place;                    /* a block that keeps its own time */
};

struct plan {
    const struct recovered_tape *tape;
    bool is_copy;
    const char *name;
    struct master *master;
    struct item *items;
    size_t count, capacity;
};

static void add_item(struct plan *plan, struct item item) {
    if (array_reserve(&plan->items, &plan->capacity, plan->count + 1, sizeof item))
        plan->items[plan->count++] = item;
    else
        plan->master->failed = true;
}

static int by_place(const void *a, const void *b) {
    const struct item *first = a;
    const struct item *second = b;
    if (first->place.recording != second->place.recording)
        return first->place.recording - second->place.recording;
    if (first->place.seconds != second->place.seconds)
        return first->place.seconds < second->place.seconds ? -1 : 1;
    if (first->file != second->file)
        return first->file < second->file ? -1 : 1;
    return (first->rank > second->rank) - (first->rank < second->rank);
}

/* A turbo program with gaps comes back as a file for each piece. Only a new program has a loader
 * before it, and that takes several seconds. */
static bool continues_previous(const struct recovered_tape *tape, size_t index) {
    const double longest_gap = 2;
    if (index == 0 || index >= tape->file_count)
        return false;
    const struct recovered_file *before = &tape->files[index - 1];
    const struct recovered_file *file = &tape->files[index];
    return file->format->joins_pieces && file->format == before->format &&
           file->takes[0].place.recording == before->takes[0].place.recording &&
           file->takes[0].place.seconds < before->takes[0].end_seconds + longest_gap;
}

/* Whether a machine that reads on through the tape would meet the blocks in the order it wants. */
static bool loads_as_it_stands(const struct recovered_file *file) {
    unsigned wanted = 0;
    for (size_t i = 0; i < file->good_block_count; i++) {
        const struct block_header *header = &file->good_blocks[i].header;
        if (header->number == wanted && header->is_last)
            return true;
        wanted += header->number == wanted ? 1 : 0;
    }
    return false;
}

static bool goes_by_blocks(const struct plan *plan, const struct recovered_file *file) {
    return file->good_block_count > 0 &&
           (file->status == RECOVERED_DAMAGED || file->is_oddly_numbered ||
            (plan->is_copy && loads_as_it_stands(file)));
}

static void plan_blocks(struct plan *plan, size_t index) {
    const struct recovered_file *file = &plan->tape->files[index];
    const bool is_in_place = plan->is_copy || file->is_oddly_numbered;
    for (size_t i = 0; i < file->good_block_count; i++) {
        const struct recovered_block *block = &file->good_blocks[i];
        const struct block_header *header = &block->header;
        const struct record record = {.start = header->start,
                                      .data = block->data,
                                      .size = header->data_size,
                                      .block = header};
        const bool counts_down = block->format->layout.order->number_step < 0;
        add_item(plan, (struct item){is_in_place ? block->take.place : file->takes[0].place,
                                     index,
                                     counts_down ? ~header->number : header->number,
                                     {.format = block->format, .record = record},
                                     block,
                                     is_in_place});
    }
    if (file->status == RECOVERED_DAMAGED)
        bytes_printf(&plan->master->warnings,
                     "file %zu is damaged, so only its good blocks are in %s\n", index + 1,
                     plan->name);
}

/* Plans the program that starts at file `first`, if it is whole, and returns the file after it. */
static size_t plan_program(struct plan *plan, size_t first) {
    const struct recovered_tape *tape = plan->tape;
    size_t end = first + 1;
    while (continues_previous(tape, end))
        end++;
    for (size_t i = first; i < end; i++) {
        if (tape->files[i].status == RECOVERED_DAMAGED) {
            bytes_printf(&plan->master->warnings, "file %zu is damaged, so %s is left out of %s\n",
                         i + 1, end - first > 1 ? "its whole program" : "it", plan->name);
            return end;
        }
    }
    for (size_t i = first; i < end; i++) {
        const struct recovered_file *file = &tape->files[i];
        const struct tape_entry entry = {.format = file->format,
                                         .record = file->record,
                                         .starts_itself = file->has_exec && file->format->can_start,
                                         .continues = i > first};
        add_item(plan, (struct item){tape->files[first].takes[0].place, i, .entry = entry});
    }
    return end;
}

/* Whether a block comes after the one before with no new leader. */
static bool follows_on(const struct item *before, const struct item *item) {
    if (!before->block || before->block->header.is_last)
        return false;
    if (!item->is_in_place)
        return before->file == item->file;
    return before->place.recording == item->place.recording &&
           item->place.seconds - before->block->take.end_seconds <=
               item->block->format->layout.order->longest_pause_seconds;
}

void remaster(struct master *master, const struct recovered_tape *tape, bool is_copy,
              const char *name) {
    struct plan plan = {tape, is_copy, name, master};
    for (size_t next = 0; next < tape->file_count;) {
        if (goes_by_blocks(&plan, &tape->files[next]))
            plan_blocks(&plan, next++);
        else
            next = plan_program(&plan, next);
    }
    if (plan.count > 0)
        qsort(plan.items, plan.count, sizeof *plan.items, by_place);
    for (size_t i = 0; i < plan.count; i++) {
        struct item *item = &plan.items[i];
        if (i > 0 && item->block && by_place(item - 1, item) == 0)
            continue; /* another take of the same block */
        if (i > 0 && item->block)
            item->entry.continues = follows_on(item - 1, item);
        master_add(master, item->entry);
    }
    free(plan.items);
}
