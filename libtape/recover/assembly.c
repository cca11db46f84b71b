#include "libtape/recover/assembly.h"

#include "libtape/base/array.h"
#include "libtape/recover/header.h"

#include <stdlib.h>
#include <string.h>

struct sighting {
    const struct block_copies *copies;
    const struct recovered_take *take;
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
}

void assemblies_free(struct assemblies *assemblies) {
    for (size_t i = 0; i < assemblies->count; i++)
        free_assembly(&assemblies->items[i]);
    free(assemblies->items);
    *assemblies = (struct assemblies){0};
}

/* Does nothing if the assembly has a block of that number. */
static bool add_link(struct assembly *assembly, struct link link) {
    size_t at = assembly->link_count;
    while (at > 0 && assembly->links[at - 1].number > link.number)
        at--;
    if (at > 0 && assembly->links[at - 1].number == link.number)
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

static bool is_same_file(const struct block_copies *a, const struct block_copies *b) {
    return a->format == b->format && a->format->layout.block_size > 0 && a->block.has_header &&
           b->block.has_header && header_names_equal(&a->block.header.name, &b->block.header.name);
}

static bool are_neighbours(const struct sighting *a, const struct sighting *b) {
    return a->copies->format == b->copies->format &&
           a->take->place.recording == b->take->place.recording &&
           a->take->place.channel == b->take->place.channel;
}

static bool comes_after(const struct sighting *next, const struct sighting *last) {
    const struct block_header *before = &last->copies->block.header;
    unsigned number = next->copies->block.header.number;
    return are_neighbours(last, next) && is_same_file(last->copies, next->copies) &&
           !before->is_last && number > before->number &&
           number - before->number <= MOST_MISSING_IN_A_ROW;
}

/* A whole block with no header takes its number from the next, if just one is missing before
 * that. */
static bool fills_gap_before(const struct sighting *orphan, const struct sighting *next,
                             unsigned missing_number) {
    const struct block *block = &orphan->copies->block;
    size_t block_size = orphan->copies->format->layout.block_size;
    float seconds = orphan->take->end_seconds - orphan->take->place.seconds;
    return !block->has_header && block_size > 0 && block->header.data_size == block_size &&
           are_neighbours(orphan, next) && next->copies->block.has_header &&
           next->copies->block.header.number == missing_number + 1 &&
           next->take->place.seconds - orphan->take->end_seconds < seconds;
}

/* Makes a assembly of one take from the first sightings. Returns how many it used, or 0 on failure.
 */
static size_t follow_take(const struct sighting *sightings, size_t count,
                          struct assembly *assembly) {
    size_t used = count > 1 && fills_gap_before(sightings, sightings + 1, 0) ? 1 : 0;
    const struct sighting *last = &sightings[used];
    *assembly = (struct assembly){.named = last->copies};
    bool done =
        add_take(assembly, sightings->take) &&
        add_link(assembly, (struct link){last->copies, last->copies->block.header.number}) &&
        (used == 0 || add_link(assembly, (struct link){sightings->copies, 0}));
    for (used++; done && used < count; used++) {
        const struct sighting *next = &sightings[used];
        unsigned wanted = last->copies->block.header.number + 1;
        if (used + 1 < count && fills_gap_before(next, next + 1, wanted) &&
            comes_after(next + 1, last)) {
            done = add_link(assembly, (struct link){next->copies, wanted});
        } else if (comes_after(next, last)) {
            done =
                add_link(assembly, (struct link){next->copies, next->copies->block.header.number});
            last = next;
        } else {
            break;
        }
    }
    if (done)
        assembly->takes[0].end_seconds = last->take->end_seconds;
    return done ? used : 0;
}

static bool ends_before(const struct assembly *a, const struct assembly *b) {
    const struct link *last = &a->links[a->link_count - 1];
    return last->copies->block.header.is_last && last->number < b->links[b->link_count - 1].number;
}

static bool can_join(const struct assembly *a, const struct assembly *b) {
    if (!is_same_file(a->named, b->named))
        return a->named == b->named;
    if (ends_before(a, b) || ends_before(b, a) ||
        a->named->block.header.start != b->named->block.header.start ||
        abs((int)a->links[0].number - (int)b->links[0].number) > MOST_MISSING_IN_A_ROW)
        return false;
    for (size_t i = 0, j = 0; i < a->link_count && j < b->link_count;) {
        const struct link *first = &a->links[i];
        const struct link *second = &b->links[j];
        if (first->number == second->number && first->copies != second->copies)
            return false;
        i += first->number <= second->number ? 1 : 0;
        j += second->number <= first->number ? 1 : 0;
    }
    return true;
}

/* Takes over the assembly. */
static bool add_assembly(struct assemblies *assemblies, struct assembly *assembly) {
    for (size_t i = 0; i < assemblies->count; i++) {
        struct assembly *old = &assemblies->items[i];
        if (can_join(old, assembly)) {
            bool done = add_take(old, assembly->takes);
            for (size_t j = 0; done && j < assembly->link_count; j++)
                done = add_link(old, assembly->links[j]);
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

bool assemblies_build(const struct block_store *store, struct assemblies *assemblies) {
    *assemblies = (struct assemblies){0};
    size_t count = 0;
    struct sighting *sightings = list_sightings(store, &count);
    bool done = sightings != NULL;
    for (size_t next = 0; done && next < count;) {
        struct assembly assembly;
        size_t used = follow_take(sightings + next, count - next, &assembly);
        if (used == 0)
            free_assembly(&assembly);
        done = used > 0 && add_assembly(assemblies, &assembly);
        next += used;
    }
    free(sightings);
    for (size_t i = 0; done && i < assemblies->count; i++) {
        qsort(assemblies->items[i].takes, assemblies->items[i].take_count,
              sizeof(struct recovered_take), by_time);
    }
    if (done && assemblies->count > 0)
        qsort(assemblies->items, assemblies->count, sizeof(struct assembly), by_first_take);
    return done;
}
