#include "libtape/recover/assembly.h"

#include "libtape/base/array.h"
#include "libtape/demod/segment.h"
#include "libtape/formats/block_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The blocks of a 64 KiB file, less one. No higher number can have been counted up from 0. */
enum { MOST_MISSING_IN_A_ROW = 255 };

/* Longer than the tone between two blocks, and shorter than any leader. */
#define SHORTEST_LEADER_SECONDS 1.0

/* One pass of one block under the head, in one channel. */
struct sighting {
    const struct block_copies *copies;
    const struct recovered_take *take;
};

/* The sightings that are not yet in a take, and the one before them, which may be NULL. */
struct queue {
    const struct sighting *before, *items;
    size_t count;
};

static int compare_times(const struct tape_place *a, const struct tape_place *b) {
    if (a->recording != b->recording)
        return a->recording - b->recording;
    if (a->seconds != b->seconds)
        return a->seconds < b->seconds ? -1 : 1;
    return a->channel - b->channel;
}

static int by_channel_then_time(const void *a, const void *b) {
    const struct tape_place *first = &((const struct sighting *)a)->take->place;
    const struct tape_place *second = &((const struct sighting *)b)->take->place;
    return first->channel != second->channel ? first->channel - second->channel
                                             : compare_times(first, second);
}

static int by_time(const void *a, const void *b) {
    return compare_times(&((const struct recovered_take *)a)->place,
                         &((const struct recovered_take *)b)->place);
}

static int by_block_time(const void *a, const void *b) {
    return by_time(&((const struct recovered_block *)a)->take,
                   &((const struct recovered_block *)b)->take);
}

static int by_first_take(const void *a, const void *b) {
    const struct assembly *first = a;
    const struct assembly *second = b;
    int order = by_time(first->takes, second->takes);
    uint32_t starts[2] = {first->named->block.header.start, second->named->block.header.start};
    return order != 0 ? order : (starts[0] > starts[1]) - (starts[0] < starts[1]);
}

static void free_assembly(struct assembly *assembly) {
    free(assembly->links);
    free(assembly->takes);
    free(assembly->good_blocks);
}

void assemblies_free(struct assemblies *assemblies) {
    for (size_t i = 0; i < assemblies->count; i++)
        free_assembly(&assemblies->items[i]);
    free(assemblies->items);
    *assemblies = (struct assemblies){0};
}

/* Does nothing if the assembly has a block in that place. */
static bool add_link(struct assembly *assembly, struct link link) {
    size_t at = assembly->link_count;
    while (at > 0 && assembly->links[at - 1].place > link.place)
        at--;
    if (at > 0 && assembly->links[at - 1].place == link.place)
        return true;
    if (!array_reserve(&assembly->links, &assembly->link_capacity, assembly->link_count + 1,
                       sizeof link))
        return false;
    memmove(assembly->links + at + 1, assembly->links + at,
            (assembly->link_count++ - at) * sizeof link);
    assembly->links[at] = link;
    return true;
}

static bool add_take(struct assembly *assembly, const struct recovered_take *take) {
    if (!array_reserve(&assembly->takes, &assembly->take_capacity, assembly->take_count + 1,
                       sizeof *take))
        return false;
    assembly->takes[assembly->take_count++] = *take;
    return true;
}

static bool add_good_block(struct assembly *assembly, const struct recovered_block *block) {
    if (!array_reserve(&assembly->good_blocks, &assembly->good_block_capacity,
                       assembly->good_block_count + 1, sizeof *block))
        return false;
    assembly->good_blocks[assembly->good_block_count++] = *block;
    return true;
}

static const struct block_header *header_of(const struct sighting *sighting) {
    return &sighting->copies->block.header;
}

static const struct block_order *order_of(const struct block_copies *copies) {
    return copies->format->layout.order;
}

static bool is_orphan(const struct block_copies *copies) {
    return !copies->block.has_header && !format_is_stream(copies->format);
}

static bool is_same_file(const struct block_copies *a, const struct block_copies *b) {
    const struct block_order *order = order_of(a);
    return order != NULL && order == order_of(b) && !is_orphan(a) && !is_orphan(b) &&
           (order->same_file == NULL || order->same_file(&a->block.header, &b->block.header));
}

static bool share_a_track(const struct sighting *a, const struct sighting *b) {
    return a->take->place.recording == b->take->place.recording &&
           a->take->place.channel == b->take->place.channel;
}

/* How long a full block of this kind lasts. */
static double block_seconds(const struct sighting *sighting) {
    const struct format *format = sighting->copies->format;
    return (double)format->layout.block_size * frame_shortest_chips(&format->frame) *
           format->frame.short_seconds / sighting->take->quality.speed;
}

/* Counted from where `last` would have ended, if it is cut short. */
static double pause_between(const struct sighting *last, const struct sighting *next) {
    return next->take->place.seconds -
           fmax(last->take->end_seconds, last->take->place.seconds + block_seconds(last));
}

static bool may_continue(const struct sighting *last, const struct sighting *next) {
    return share_a_track(last, next) && is_same_file(last->copies, next->copies) &&
           !header_of(last)->is_last;
}

static long distance(const struct sighting *last, const struct sighting *next, int number_step) {
    return number_step == 0
               ? 1
               : ((long)header_of(next)->number - (long)header_of(last)->number) * number_step;
}

static bool comes_after(const struct sighting *next, const struct sighting *last, int number_step) {
    const long places = distance(last, next, number_step);
    if (!may_continue(last, next) || places < 1 || places > MOST_MISSING_IN_A_ROW)
        return false;
    const double pause = order_of(last->copies)->longest_pause_seconds;
    return pause_between(last, next) <=
           pause + (double)(places - 1) * (block_seconds(last) + pause);
}

/* There is no room on the tape for a block between the two. */
static bool are_back_to_back(const struct sighting *last, const struct sighting *next) {
    return comes_after(next, last, 0) && pause_between(last, next) < block_seconds(last);
}

/* A whole block with no header takes its number from the next, if just one is missing before
 * that. */
static bool fills_gap_before(const struct sighting *orphan, const struct sighting *next,
                             long missing_number) {
    const struct block_order *order = order_of(orphan->copies);
    const float seconds = orphan->take->end_seconds - orphan->take->place.seconds;
    return is_orphan(orphan->copies) && order != NULL && order->number_step > 0 &&
           header_of(orphan)->data_size == orphan->copies->format->layout.block_size &&
           share_a_track(orphan, next) && order == order_of(next->copies) &&
           !is_orphan(next->copies) && header_of(next)->number == missing_number + 1 &&
           next->take->place.seconds - orphan->take->end_seconds < seconds;
}

/* Odd numbers cannot show that a block is the first, so that rests on what comes before it. */
static bool may_start_earlier(const struct queue *queue) {
    const struct sighting *first = queue->items;
    const struct sighting *before = queue->before;
    if (before == NULL || !share_a_track(before, first))
        return first->take->place.seconds < SHORTEST_LEADER_SECONDS;
    return may_continue(before, first) ||
           (is_orphan(before->copies) && pause_between(before, first) < block_seconds(first));
}

/* Two blocks that count down may be only a tape that was wound back, unless they end a file. */
static bool counts_down(const struct queue *queue) {
    const struct sighting *items = queue->items;
    if (queue->count < 2 || !comes_after(items + 1, items, -1))
        return false;
    return header_of(items + 1)->is_last
               ? are_back_to_back(items, items + 1)
               : queue->count > 2 && comes_after(items + 2, items + 1, -1);
}

/* A whole file, back to back, whose numbers are all one, or all differ and do not end with the
 * highest. Neither can come of lost blocks, a tape wound back or a save begun again. */
static bool is_scrambled(const struct queue *queue) {
    const struct sighting *items = queue->items;
    size_t count = 1;
    while (count < queue->count && count <= MOST_MISSING_IN_A_ROW &&
           are_back_to_back(items + count - 1, items + count))
        count++;
    const struct block_header *last = header_of(items + count - 1);
    if (count < 2 || !last->is_last || may_start_earlier(queue))
        return false;
    size_t equal_pairs = 0;
    bool ends_with_highest = true;
    for (size_t i = 0; i < count; i++) {
        ends_with_highest = ends_with_highest && header_of(items + i)->number <= last->number;
        for (size_t j = 0; j < i; j++)
            equal_pairs += header_of(items + i)->number == header_of(items + j)->number;
    }
    return equal_pairs == count * (count - 1) / 2 || (equal_pairs == 0 && !ends_with_highest);
}

static int choose_number_step(const struct queue *queue) {
    const struct block_order *order = order_of(queue->items->copies);
    if (order == NULL || is_orphan(queue->items->copies))
        return 0;
    if (!order->allows_odd_numbers)
        return order->number_step;
    const bool is_backwards = counts_down(queue);
    const struct sighting *last = queue->items;
    while (is_backwards && last + 1 < queue->items + queue->count &&
           comes_after(last + 1, last, -1))
        last++;
    if (is_backwards && header_of(last)->is_last)
        return -1;
    if (is_scrambled(queue))
        return 0;
    return is_backwards ? -1 : order->number_step;
}

/* `header` is the block's own, or the one that it must have had. */
static bool add_sighting(struct assembly *assembly, const struct sighting *sighting, long place,
                         const struct block_header *header) {
    const struct block_copies *copies = sighting->copies;
    const bool is_kept = order_of(copies) != NULL && assembly->named->block.has_header &&
                         copies->block.status != RECOVERED_DAMAGED;
    const struct recovered_block block = {copies->format, *header, copies->block.data,
                                          *sighting->take};
    assembly->most_read_at_once += sighting->take->needed_help ? 0 : 1;
    return add_link(assembly, (struct link){copies, place}) &&
           (!is_kept || add_good_block(assembly, &block));
}

static bool add_orphan(struct assembly *assembly, const struct sighting *orphan, long place) {
    struct block_header header = assembly->named->block.header;
    header.number = (unsigned)place;
    header.data_size = header_of(orphan)->data_size;
    header.is_last = false;
    return add_sighting(assembly, orphan, place, &header);
}

/* Says where the file begins and ends, as far as one take shows. */
static void set_extent(struct assembly *assembly, const struct queue *queue) {
    const struct block_order *order = order_of(assembly->named);
    const struct link *last = &assembly->links[assembly->link_count - 1];
    const int step = assembly->number_step;
    assembly->first_place = assembly->links[0].place;
    assembly->last_place = last->place + (step != 0 && !last->copies->block.header.is_last);
    if (order == NULL || is_orphan(assembly->named))
        return;
    assembly->is_oddly_numbered =
        step != order->number_step || (step > 0 && assembly->first_place > MOST_MISSING_IN_A_ROW);
    if (assembly->is_oddly_numbered)
        assembly->first_place -= may_start_earlier(queue) ? 1 : 0;
    else if (step > 0)
        assembly->first_place = 0;
}

/* Makes an assembly of one take from the head of the queue. Returns how many sightings it used, or
 * 0 when memory runs out. */
static size_t follow_take(const struct queue *queue, struct assembly *assembly) {
    const struct sighting *first = queue->items;
    const struct sighting *end = first + queue->count;
    const bool starts_with_orphan = queue->count > 1 && fills_gap_before(first, first + 1, 0);
    const int step = starts_with_orphan ? 1 : choose_number_step(queue);
    const struct sighting *last = starts_with_orphan ? first + 1 : first;
    long place = (long)header_of(last)->number * step;
    *assembly = (struct assembly){.named = last->copies, .number_step = step};
    bool done = add_take(assembly, first->take) &&
                add_sighting(assembly, last, place, header_of(last)) &&
                (!starts_with_orphan || add_orphan(assembly, first, 0));
    for (const struct sighting *next = last + 1; done && next < end; next++) {
        if (step > 0 && next + 1 < end && fills_gap_before(next, next + 1, place + 1) &&
            comes_after(next + 1, last, step)) {
            done = add_orphan(assembly, next, place + 1);
        } else if (comes_after(next, last, step)) {
            place += distance(last, next, step);
            done = add_sighting(assembly, next, place, header_of(next));
            last = next;
        } else {
            break;
        }
    }
    if (!done)
        return 0;
    assembly->takes[0].end_seconds = last->take->end_seconds;
    set_extent(assembly, queue);
    return (size_t)(last - first) + 1;
}

static bool ends_before(const struct assembly *a, const struct assembly *b) {
    const struct link *last = &a->links[a->link_count - 1];
    return last->copies->block.header.is_last && last->place < b->links[b->link_count - 1].place;
}

static bool can_join(const struct assembly *a, const struct assembly *b) {
    if (!is_same_file(a->named, b->named))
        return a->named == b->named;
    /* With no numbers to line them up by, takes must be the same from end to end. */
    if (a->number_step != b->number_step || (a->number_step == 0 && a->link_count != b->link_count))
        return false;
    if (ends_before(a, b) || ends_before(b, a) ||
        labs(a->links[0].place - b->links[0].place) > MOST_MISSING_IN_A_ROW)
        return false;
    for (size_t i = 0, j = 0; i < a->link_count && j < b->link_count;) {
        const struct link *first = &a->links[i];
        const struct link *second = &b->links[j];
        if (first->place == second->place && first->copies != second->copies)
            return false;
        i += first->place <= second->place ? 1 : 0;
        j += second->place <= first->place ? 1 : 0;
    }
    return true;
}

static bool join(struct assembly *file, const struct assembly *take) {
    const long lead = file->links[0].place - take->links[0].place;
    if (lead > 0)
        file->named = take->named;
    if (lead > 0 || (lead == 0 && take->first_place > file->first_place))
        file->first_place = take->first_place;
    if (take->links[take->link_count - 1].place > file->links[file->link_count - 1].place)
        file->last_place = take->last_place;
    if (take->most_read_at_once > file->most_read_at_once)
        file->most_read_at_once = take->most_read_at_once;
    bool done = add_take(file, take->takes);
    for (size_t i = 0; done && i < take->link_count; i++)
        done = add_link(file, take->links[i]);
    for (size_t i = 0; done && i < take->good_block_count; i++)
        done = add_good_block(file, &take->good_blocks[i]);
    return done;
}

/* Takes over the assembly. */
static bool add_assembly(struct assemblies *assemblies, struct assembly *assembly) {
    for (size_t i = 0; i < assemblies->count; i++) {
        if (can_join(&assemblies->items[i], assembly)) {
            bool done = join(&assemblies->items[i], assembly);
            free_assembly(assembly);
            return done;
        }
    }
    if (!array_reserve(&assemblies->items, &assemblies->capacity, assemblies->count + 1,
                       sizeof *assembly)) {
        free_assembly(assembly);
        return false;
    }
    assemblies->items[assemblies->count++] = *assembly;
    return true;
}

static struct sighting *list_sightings(const struct block_store *store, size_t *count) {
    *count = 0;
    for (size_t i = 0; i < store->count; i++)
        *count += store->items[i].take_count;
    struct sighting *sightings = calloc(*count + 1, sizeof *sightings);
    if (sightings == NULL)
        return NULL;
    struct sighting *next = sightings;
    for (size_t i = 0; i < store->count; i++)
        for (size_t j = 0; j < store->items[i].take_count; j++)
            *next++ = (struct sighting){&store->items[i], &store->items[i].takes[j]};
    qsort(sightings, *count, sizeof *sightings, by_channel_then_time);
    return sightings;
}

/* Also leaves one of the good blocks that several channels heard at once. */
static void put_in_time_order(struct assembly *assembly) {
    qsort(assembly->takes, assembly->take_count, sizeof *assembly->takes, by_time);
    struct recovered_block *blocks = assembly->good_blocks;
    if (blocks == NULL)
        return;
    qsort(blocks, assembly->good_block_count, sizeof *blocks, by_block_time);
    size_t kept = 1;
    for (size_t i = 1; i < assembly->good_block_count; i++)
        if (blocks[i].data != blocks[kept - 1].data ||
            !takes_coincide(&blocks[i].take, &blocks[kept - 1].take))
            blocks[kept++] = blocks[i];
    assembly->good_block_count = kept;
}

bool assemblies_build(const struct block_store *store, struct assemblies *assemblies) {
    *assemblies = (struct assemblies){0};
    struct queue queue = {0};
    struct sighting *sightings = list_sightings(store, &queue.count);
    bool done = sightings != NULL;
    for (queue.items = sightings; done && queue.count > 0;) {
        struct assembly assembly;
        size_t used = follow_take(&queue, &assembly);
        if (used == 0)
            free_assembly(&assembly);
        done = used > 0 && add_assembly(assemblies, &assembly);
        if (done)
            queue = (struct queue){queue.items + used - 1, queue.items + used, queue.count - used};
    }
    free(sightings);
    for (size_t i = 0; done && i < assemblies->count; i++)
        put_in_time_order(&assemblies->items[i]);
    if (done && assemblies->count > 0)
        qsort(assemblies->items, assemblies->count, sizeof(struct assembly), by_first_take);
    return done;
}
