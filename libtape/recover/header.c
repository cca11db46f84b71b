#include "libtape/recover/header.h"

#include "libtape/recover/extent.h"
#include "libtape/recover/layout.h"
#include "libtape/recover/list_decoder.h"

#include <math.h>
#include <string.h>

/* Steps of list decoding for a header, and places in a run at which to spend them. Each step parses
 * a header, so these keep a run of noise to a few milliseconds, yet restore one lost byte. */
enum { SEARCH_BUDGET = 40000, MOST_SEARCHES = 6 };

/* With no leader or pause to mark it, a header's length must fit all but exactly. */
#define UNMARKED_GOOD_FIT 1.0F

bool header_names_equal(const struct record_name *a, const struct record_name *b) {
    return a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

bool header_equal(const struct block_header *a, const struct block_header *b, bool compare_names) {
    return a->start == b->start && a->exec == b->exec && a->data_size == b->data_size &&
           a->number == b->number && a->is_last == b->is_last &&
           (!compare_names || header_names_equal(&a->name, &b->name));
}

struct search {
    struct extent extent;
    uint8_t plain[BLOCK_HEADER_MAX];
    size_t count;
    struct found_header best;
    float best_fit_cost;
    double best_odds, best_guess_odds, all_odds;
};

static void try_guess(void *context, const struct candidate *candidate) {
    struct search *search = context;
    const struct block_layout *layout = search->extent.layout;
    uint8_t bytes[BLOCK_HEADER_MAX];
    memcpy(bytes, search->plain, sizeof bytes);
    for (int i = 0; i < candidate->count; i++)
        bytes[layout->loose_name_size + candidate->changes[i]->position] =
            candidate->changes[i]->value;
    struct block_header header;
    size_t size = layout->read_header(bytes, search->count, &header);
    if (size == 0)
        return;
    size_t block_size = size + header.data_size + format_check_size(layout, header.data_size);
    float fit_cost =
        layout->header_check == CHECK_NONE ? extent_fit(&search->extent, block_size).cost : 0;
    double odds = candidate->odds * expf(-fit_cost);
    search->all_odds += odds;
    /* Guesses that differ only past the end of a short header are one header. */
    if (search->best_odds > 0 && header_equal(&header, &search->best.header, true)) {
        search->best_odds += odds;
    } else if (odds > search->best_guess_odds) {
        search->best_odds = search->best_guess_odds = odds;
        search->best_fit_cost = fit_cost;
        search->best.header = header;
        search->best.size = size;
        search->best.was_changed = candidate->count > 0;
    }
}

/* A length that does not fit says that one of two bytes is wrong, and only their costs say which.
 * Those of a suspect byte are not to be taken at their word. */
static void copy_with_suspects_weakened(const struct slot *slots, size_t count, struct slot *out) {
    for (size_t i = 0; i < count; i++) {
        out[i] = slots[i];
        if (slots[i].is_suspect)
            out[i].byte = soft_byte_weaken(&slots[i].byte, ERASURE_POSSIBLE);
    }
}

/* Reads the header that starts at `first`. Leaves in `fit_cost` how well its length fits. */
static bool read_at(const struct frame_run *frame_run, size_t first, size_t budget,
                    struct found_header *found, float *fit_cost) {
    const struct block_layout *layout = &frame_run->format->layout;
    struct search search = {.extent = extent_measure(frame_run, first), .best_fit_cost = INFINITY};
    search.count =
        search.extent.count < layout->longest_header ? search.extent.count : layout->longest_header;
    search.best =
        (struct found_header){HEADER_UNREADABLE, first, search.count, .error_probability = 1};
    for (size_t i = 0; i < search.count; i++)
        search.plain[i] = search.extent.slots[i].byte.values[0];
    size_t skipped =
        layout->loose_name_size < search.count ? layout->loose_name_size : search.count;
    const struct slot *slots = search.extent.slots;
    struct slot weakened[BLOCK_HEADER_MAX];
    if (layout->header_check == CHECK_NONE) {
        copy_with_suspects_weakened(slots, search.count, weakened);
        slots = weakened;
    }
    struct list_decoder list;
    if (!list_decoder_init(&list, slots + skipped, search.count - skipped, budget))
        return false;
    /* The chance that a wrong header passes: by its CRC, or by stating the same length. */
    double pass_chance = layout->header_check == CHECK_CRC16 ? 1.0 / 65536 : 1.0 / 256;
    while (list_decoder_next_round(&list, try_guess, &search) &&
           list_decoder_unvisited_odds(&list) * pass_chance >=
               NEGLIGIBLE_ERROR_PROBABILITY * search.best_odds) {
    }
    if (search.best_odds > 0) {
        search.best.error_probability =
            1 -
            search.best_odds / (search.all_odds + list_decoder_unvisited_odds(&list) * pass_chance);
    }
    list_decoder_free(&list);
    bool is_vouched_for =
        layout->header_check == CHECK_NONE && search.best_fit_cost < EXTENT_GOOD_FIT;
    search.best.state =
        search.best.error_probability < 0.5 || is_vouched_for ? HEADER_READ : HEADER_UNREADABLE;
    *found = search.best;
    *fit_cost = search.best_fit_cost;
    return true;
}

static bool reads_plainly(const struct frame_run *frame_run, size_t first) {
    const struct block_layout *layout = &frame_run->format->layout;
    uint8_t bytes[BLOCK_HEADER_MAX];
    size_t count = 0;
    for (; count < layout->longest_header && first + count < frame_run->count; count++)
        bytes[count] = frame_run->slots[first + count].byte.values[0];
    struct block_header header;
    return layout->read_header(bytes, count, &header) > 0;
}

/* A header with a check can be recognised anywhere in the run. */
static bool find_checked(const struct frame_run *frame_run, struct found_header *found) {
    int searches = 0;
    for (size_t first = 0; first < frame_run->count; first++) {
        const struct slot *slot = &frame_run->slots[first];
        bool is_likely = first == 0 || slot_is(slot, SLOT_AFTER_LEADER) ||
                         (slot->slack > 0 && first < BLOCK_HEADER_MAX);
        if (reads_plainly(frame_run, first) || (is_likely && searches++ < MOST_SEARCHES)) {
            float fit_cost = 0;
            if (!read_at(frame_run, first, SEARCH_BUDGET, found, &fit_cost))
                return false;
            if (found->state == HEADER_READ)
                return true;
        }
    }
    *found = (struct found_header){HEADER_NONE};
    return true;
}

/* Whether a leader before it, or the pause after it, shows that a header starts at `first`. */
static bool is_signposted(const struct frame_run *frame_run, size_t first) {
    const struct block_layout *layout = &frame_run->format->layout;
    size_t data = first + layout->longest_header;
    if (data < frame_run->count && slot_is(&frame_run->slots[data], SLOT_AFTER_PAUSE))
        return true;
    /* Noise in a leader can leave a frame or two, and then the real leader or pause follows. */
    for (size_t i = first + 1; i < frame_run->count && i <= data + SHORTEST_FRAGMENT; i++)
        if (slot_is(&frame_run->slots[i], SLOT_AFTER_LEADER) ||
            slot_is(&frame_run->slots[i], SLOT_AFTER_PAUSE))
            return false;
    bool lacks_pause = layout->pause_shorts > 0 && data < frame_run->count &&
                       frame_run->slots[data].slack == 0 &&
                       frame_run_count_heard(frame_run, first, data) == layout->longest_header;
    return slot_is(&frame_run->slots[first], SLOT_AFTER_LEADER) && !lacks_pause;
}

/* A row of equal bytes, such as the copies of a sum, is also a one-byte file whose sum is right. */
static bool is_uniform(const struct frame_run *frame_run, size_t first) {
    const struct slot *slots = frame_run->slots + first;
    for (size_t i = 1; i <= frame_run->format->layout.longest_header; i++)
        if (first + i < frame_run->count && slots[i].byte.values[0] != slots->byte.values[0])
            return false;
    return true;
}

/* With no check, almost any bytes parse as a header. One is believed where the length that it
 * states fits; failing that, where a leader or the pause says that a header must be. */
static bool find_unchecked(const struct frame_run *frame_run, struct found_header *found) {
    *found = (struct found_header){HEADER_NONE};
    int searches = 0;
    for (size_t first = 0; first < frame_run->count && searches < MOST_SEARCHES; first++) {
        const struct slot *slot = &frame_run->slots[first];
        bool is_sure = is_signposted(frame_run, first);
        bool is_possible = first == 0 || (slot->slack > 0 && slot_is(slot, SLOT_HEARD) &&
                                          first < BLOCK_HEADER_MAX);
        if (!is_sure && (!is_possible || is_uniform(frame_run, first)))
            continue;
        searches++;
        struct found_header candidate;
        float fit_cost = 0;
        if (!read_at(frame_run, first, is_sure ? SEARCH_BUDGET : 0, &candidate, &fit_cost))
            return false;
        if (candidate.state == HEADER_READ &&
            fit_cost < (is_sure ? EXTENT_GOOD_FIT : UNMARKED_GOOD_FIT)) {
            bool follows_another =
                found->state != HEADER_NONE &&
                frame_run_count_heard(frame_run, found->first, first) >= SHORTEST_FRAGMENT;
            *found = follows_another ? *found : candidate;
            return true;
        }
        *found = is_sure && found->state == HEADER_NONE ? candidate : *found;
    }
    return true;
}

bool header_find(const struct frame_run *frame_run, struct found_header *found) {
    const struct block_layout *layout = &frame_run->format->layout;
    bool is_recognisable = layout->header_check != CHECK_NONE || layout->mark != NULL;
    return is_recognisable ? find_checked(frame_run, found) : find_unchecked(frame_run, found);
}
