#include "libtape/recover/assembly.h"

#include "libtape/base/array.h"
#include "libtape/recover/header.h"

#include <stdlib.h>
#include <string.h>

struct sighting {
    const struct pile *pile;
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
    const struct chain *first = a;
    const struct chain *second = b;
    int order = by_time(first->takes, second->takes);
    uint32_t starts[2] = {first->named->block.header.start, second->named->block.header.start};
    return order != 0 ? order : (starts[0] > starts[1]) - (starts[0] < starts[1]);
}

static void free_chain(struct chain *chain) {
    free(chain->links);
    free(chain->takes);
}

void chains_free(struct chains *chains) {
    for (size_t i = 0; i < chains->count; i++)
        free_chain(&chains->items[i]);
    free(chains->items);
    *chains = (struct chains){0};
}

/* Does nothing if the chain has a block of that number. */
static bool add_link(struct chain *chain, struct link link) {
    size_t at = chain->link_count;
    while (at > 0 && chain->links[at - 1].number > link.number)
        at--;
    if (at > 0 && chain->links[at - 1].number == link.number)
        return true;
    if (!array_reserve(&chain->links, &chain->link_capacity, chain->link_count + 1, sizeof link))
        return false;
    memmove(chain->links + at + 1, chain->links + at, (chain->link_count++ - at) * sizeof link);
    chain->links[at] = link;
    return true;
}

static bool add_take(struct chain *chain, const struct recovered_take *take) {
    if (!array_reserve(&chain->takes, &chain->take_capacity, chain->take_count + 1, sizeof *take))
        return false;
    chain->takes[chain->take_count++] = *take;
    return true;
}

static bool is_same_file(const struct pile *a, const struct pile *b) {
    return a->format == b->format && a->format->layout.block_size > 0 && a->block.has_header &&
           b->block.has_header && header_names_equal(&a->block.header.name, &b->block.header.name);
}

static bool are_neighbours(const struct sighting *a, const struct sighting *b) {
    return a->pile->format == b->pile->format &&
           a->take->place.recording == b->take->place.recording &&
           a->take->place.channel == b->take->place.channel;
}

static bool comes_after(const struct sighting *next, const struct sighting *last) {
    const struct block_header *before = &last->pile->block.header;
    unsigned number = next->pile->block.header.number;
    return are_neighbours(last, next) && is_same_file(last->pile, next->pile) && !before->is_last &&
           number > before->number && number - before->number <= MOST_MISSING_IN_A_ROW;
}

/* A whole block with no header takes its number from the next, if just one is missing before
 * that. */
static bool fills_gap_before(const struct sighting *orphan, const struct sighting *next,
                             unsigned missing_number) {
    const struct block *block = &orphan->pile->block;
    size_t block_size = orphan->pile->format->layout.block_size;
    float seconds = orphan->take->end_seconds - orphan->take->place.seconds;
    return !block->has_header && block_size > 0 && block->header.data_size == block_size &&
           are_neighbours(orphan, next) && next->pile->block.has_header &&
           next->pile->block.header.number == missing_number + 1 &&
           next->take->place.seconds - orphan->take->end_seconds < seconds;
}

/* Makes a chain of one take from the first sightings. Returns how many it used, or 0 on failure. */
static size_t follow_take(const struct sighting *sightings, size_t count, struct chain *chain) {
    size_t used = count > 1 && fills_gap_before(sightings, sightings + 1, 0) ? 1 : 0;
    const struct sighting *last = &sightings[used];
    *chain = (struct chain){.named = last->pile};
    bool done = add_take(chain, sightings->take) &&
                add_link(chain, (struct link){last->pile, last->pile->block.header.number}) &&
                (used == 0 || add_link(chain, (struct link){sightings->pile, 0}));
    for (used++; done && used < count; used++) {
        const struct sighting *next = &sightings[used];
        unsigned wanted = last->pile->block.header.number + 1;
        if (used + 1 < count && fills_gap_before(next, next + 1, wanted) &&
            comes_after(next + 1, last)) {
            done = add_link(chain, (struct link){next->pile, wanted});
        } else if (comes_after(next, last)) {
            done = add_link(chain, (struct link){next->pile, next->pile->block.header.number});
            last = next;
        } else {
            break;
        }
    }
    if (done)
        chain->takes[0].end_seconds = last->take->end_seconds;
    return done ? used : 0;
}

static bool ends_before(const struct chain *a, const struct chain *b) {
    const struct link *last = &a->links[a->link_count - 1];
    return last->pile->block.header.is_last && last->number < b->links[b->link_count - 1].number;
}

static bool can_join(const struct chain *a, const struct chain *b) {
    if (!is_same_file(a->named, b->named))
        return a->named == b->named;
    if (ends_before(a, b) || ends_before(b, a) ||
        a->named->block.header.start != b->named->block.header.start ||
        abs((int)a->links[0].number - (int)b->links[0].number) > MOST_MISSING_IN_A_ROW)
        return false;
    for (size_t i = 0, j = 0; i < a->link_count && j < b->link_count;) {
        const struct link *first = &a->links[i];
        const struct link *second = &b->links[j];
        if (first->number == second->number && first->pile != second->pile)
            return false;
        i += first->number <= second->number ? 1 : 0;
        j += second->number <= first->number ? 1 : 0;
    }
    return true;
}

/* Takes over the chain. */
static bool add_chain(struct chains *chains, struct chain *chain) {
    for (size_t i = 0; i < chains->count; i++) {
        struct chain *old = &chains->items[i];
        if (can_join(old, chain)) {
            bool done = add_take(old, chain->takes);
            for (size_t j = 0; done && j < chain->link_count; j++)
                done = add_link(old, chain->links[j]);
            free_chain(chain);
            return done;
        }
    }
    if (!array_reserve(&chains->items, &chains->capacity, chains->count + 1, sizeof *chain)) {
        free_chain(chain);
        return false;
    }
    chains->items[chains->count++] = *chain;
    return true;
}

static struct sighting *list_sightings(const struct piles *piles, size_t *count) {
    *count = 0;
    for (size_t i = 0; i < piles->count; i++)
        *count += piles->items[i].take_count;
    struct sighting *sightings = calloc(*count + 1, sizeof *sightings);
    if (sightings == NULL)
        return NULL;
    struct sighting *next = sightings;
    for (size_t i = 0; i < piles->count; i++)
        for (size_t j = 0; j < piles->items[i].take_count; j++)
            *next++ = (struct sighting){&piles->items[i], &piles->items[i].takes[j]};
    qsort(sightings, *count, sizeof *sightings, by_channel_then_time);
    return sightings;
}

bool chains_build(const struct piles *piles, struct chains *chains) {
    *chains = (struct chains){0};
    size_t count = 0;
    struct sighting *sightings = list_sightings(piles, &count);
    bool done = sightings != NULL;
    for (size_t next = 0; done && next < count;) {
        struct chain chain;
        size_t used = follow_take(sightings + next, count - next, &chain);
        if (used == 0)
            free_chain(&chain);
        done = used > 0 && add_chain(chains, &chain);
        next += used;
    }
    free(sightings);
    for (size_t i = 0; done && i < chains->count; i++) {
        qsort(chains->items[i].takes, chains->items[i].take_count, sizeof(struct recovered_take),
              by_time);
    }
    if (done && chains->count > 0)
        qsort(chains->items, chains->count, sizeof(struct chain), by_first_take);
    return done;
}
