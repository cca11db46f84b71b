/* The records of a tape, and the tone and silence around them. */
#include "libtape/master/master.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SHORTEST_TONE_SECONDS 0.01 /* as 0 would ask for the default */
#define GAP_SECONDS 1.0
#define CLOSING_SILENCE_SECONDS 0.5

/* Long enough to type the next load command while the tape runs on. */
#define TYPING_LEADER_SECONDS 10.0

void master_add(struct master *master, struct tape_entry entry) {
    uint8_t *copy = malloc(entry.record.size + 1);
    if (copy == NULL ||
        !array_reserve(&master->entries, &master->capacity, master->count + 1, sizeof entry)) {
        free(copy);
        master->failed = true;
        return;
    }
    if (entry.record.size > 0)
        memcpy(copy, entry.record.data, entry.record.size);
    entry.record.data = copy;
    master->entries[master->count++] = entry;
}

void master_free(struct master *master) {
    for (size_t i = 0; i < master->count; i++)
        free((void *)master->entries[i].record.data);
    free(master->entries);
    bytes_free(&master->warnings);
    *master = (struct master){0};
}

static bool is_joined_to_previous(const struct master *master, size_t index) {
    return index > 0 && master->entries[index - 1].format->needs_unbroken_tone &&
           master->entries[index].format->needs_unbroken_tone;
}

/* Whether the entry is a lone block that follows on from the one before, as within a file. */
static bool is_further_block(const struct master *master, size_t index) {
    return index < master->count && master->entries[index].record.block != NULL &&
           master->entries[index].continues;
}

static void set_timing(const struct master *master, size_t index) {
    struct tape_entry *entry = &master->entries[index];
    const double usual_leader =
        is_joined_to_previous(master, index) ? TYPING_LEADER_SECONDS : FORMAT_LEADER_SECONDS;
    const uint32_t usual_clock = entry->format->clock_hz;
    entry->timing = (struct tape_timing){
        .leader_seconds = master->leader_seconds > 0 ? master->leader_seconds : usual_leader,
        .trailer_seconds = FORMAT_TRAILER_SECONDS,
        .speed =
            master->clock_hz > 0 && usual_clock > 0 ? (double)master->clock_hz / usual_clock : 1,
    };
    if (index + 1 == master->count)
        entry->silence_after_seconds = CLOSING_SILENCE_SECONDS;
    else
        entry->silence_after_seconds = is_joined_to_previous(master, index + 1) ? 0 : GAP_SECONDS;

    const double half_pause = entry->format->layout.seconds_between_blocks / 2;
    if (is_further_block(master, index))
        entry->timing.leader_seconds = fmax(half_pause, SHORTEST_TONE_SECONDS);
    if (is_further_block(master, index + 1)) {
        entry->timing.trailer_seconds = fmax(half_pause, SHORTEST_TONE_SECONDS);
        entry->silence_after_seconds = 0;
    }
}

/* How many entries, from `first` on, the machine takes in one load. */
static size_t load_size(const struct master *master, size_t first) {
    size_t end = first + 1;
    while (master->entries[first].format->joins_pieces && end < master->count &&
           master->entries[end].continues)
        end++;
    return end - first;
}

bool master_render(struct master *master, struct pulses *pulses, struct tape_error *error) {
    for (size_t first = 0, count = 0; first < master->count; first += count) {
        count = load_size(master, first);
        const double start_seconds = pulses_seconds(pulses);
        for (size_t i = first; i < first + count; i++) {
            set_timing(master, i);
            master->entries[i].start_seconds = start_seconds;
        }
        const struct tape_entry *load = &master->entries[first];
        if (load->format->write != NULL
                ? !load->format->write(load, count, pulses, error)
                : !format_write(load->format, &load->record, &load->timing, pulses, error))
            return false;
        pulses_add_silence(pulses, load[count - 1].silence_after_seconds);
    }
    master->seconds = pulses_seconds(pulses);
    return !(master->failed || pulses->failed) || tape_fail_memory(error);
}

bool master_write_image(struct master *master, const struct image_type *type, struct bytes *out,
                        struct tape_error *error) {
    /* Rendering checks the records and sets their timing. */
    struct pulses pulses = {0};
    const bool is_written = master_render(master, &pulses, error) &&
                            type->write(master->entries, master->count, out, error);
    pulses_free(&pulses);
    return is_written && (!out->failed || tape_fail_memory(error));
}
