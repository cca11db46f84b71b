#include "tools/jobs/master/master.h"

#include "libtape/audio/writer.h"
#include "libtape/base/array.h"
#include "libtape/formats/acorn/uef_writer.h"
#include "libtape/formats/turbo/turbo.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define GAP_SECONDS 1.0
#define CLOSING_SILENCE_SECONDS 0.5

/* Long enough to type the next load command while the tape runs on. */
#define TYPING_LEADER_SECONDS 10.0

void master_add(struct master *master, struct master_entry entry) {
    if (array_reserve(&master->entries, &master->capacity, master->count + 1, sizeof entry))
        master->entries[master->count++] = entry;
    else
        master->failed = true;
}

void master_free(struct master *master) {
    free(master->entries);
    *master = (struct master){0};
}

/* A Microtan's loader takes noise in a silence for a start bit, so the tone runs on unbroken from
 * one of its records to the next. */
static bool is_joined_to_previous(const struct master *master, size_t index) {
    return index > 0 && index < master->count &&
           master->entries[index - 1].format->family == FAMILY_MICROTAN &&
           master->entries[index].format->family == FAMILY_MICROTAN;
}

static struct tape_timing timing_of(const struct master *master, size_t index) {
    const double usual_leader =
        is_joined_to_previous(master, index) ? TYPING_LEADER_SECONDS : FORMAT_LEADER_SECONDS;
    return (struct tape_timing){
        .leader_seconds = master->leader_seconds > 0 ? master->leader_seconds : usual_leader,
        .trailer_seconds = FORMAT_TRAILER_SECONDS,
        .speed = master->speed > 0 ? master->speed : 1,
    };
}

static double silence_after(const struct master *master, size_t index) {
    if (index + 1 == master->count)
        return CLOSING_SILENCE_SECONDS;
    return is_joined_to_previous(master, index + 1) ? 0 : GAP_SECONDS;
}

/* Turbo writes a whole program at once: this entry and those that continue it. */
static bool write_turbo(const struct master *master, size_t index, struct pulses *pulses,
                        struct tape_error *error) {
    const struct master_entry *first = &master->entries[index];
    struct program program = {.has_entry = first->starts_itself,
                              .entry = (uint16_t)first->record.exec};
    for (size_t i = index; i < master->count && (i == index || master->entries[i].continues); i++) {
        const struct record *record = &master->entries[i].record;
        if (!program_put(&program, record->start, record->data, record->size))
            return tape_fail(error, "%zu bytes at %04X run past FFFF", record->size, record->start);
    }
    const struct turbo_options options = {master->via, first->record.name,
                                          timing_of(master, index)};
    return turbo_write(&program, &options, pulses, error);
}

static bool write_entry(struct master *master, size_t index, struct pulses *pulses,
                        struct tape_error *error) {
    struct master_entry *entry = &master->entries[index];
    const bool is_turbo = entry->format->listener != NULL;
    if (is_turbo && entry->continues) {
        entry->start_seconds = entry[-1].start_seconds;
        return true;
    }
    const struct tape_timing timing = timing_of(master, index);
    entry->start_seconds = pulses_seconds(pulses);
    entry->leader_seconds = timing.leader_seconds;
    return is_turbo ? write_turbo(master, index, pulses, error)
                    : format_write(entry->format, &entry->record, &timing, pulses, error);
}

bool master_render(struct master *master, struct pulses *pulses, struct tape_error *error) {
    for (size_t i = 0; i < master->count; i++) {
        if (!write_entry(master, i, pulses, error))
            return false;
        pulses_add_silence(pulses, silence_after(master, i));
    }
    master->seconds = pulses_seconds(pulses);
    return !(master->failed || pulses->failed) || tape_fail_memory(error);
}

static bool save_image(const struct master *master, const char *path,
                       const struct output_policy *policy, struct tape_error *error) {
    struct uef_writer writer = uef_writer_start();
    bool saved = true;
    for (size_t i = 0; saved && i < master->count; i++) {
        const struct master_entry *entry = &master->entries[i];
        const struct tape_timing timing = timing_of(master, i);
        saved = uef_writer_add_record(&writer, entry->format, &entry->record, &timing, error);
        uef_writer_add_gap(&writer, silence_after(master, i));
    }
    if (saved)
        saved = writer.image.failed
                    ? tape_fail_memory(error)
                    : output_file_save(path, policy, writer.image.data, writer.image.size, error);
    bytes_free(&writer.image);
    return saved;
}

bool master_is_image_path(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".uef") == 0;
}

bool master_can_save(const char *path, const struct sound_options *sound,
                     const struct output_policy *policy, struct tape_error *error) {
    return output_file_check(path, policy, error) &&
           (master_is_image_path(path) ||
            audio_can_save(path, sound ? sound->file.bits : 0, error));
}

bool master_save(struct master *master, const char *path, const struct sound_options *sound,
                 const struct output_policy *policy, struct tape_error *error) {
    struct pulses pulses = {0};
    const bool saved =
        master_render(master, &pulses, error) &&
        (master_is_image_path(path) ? save_image(master, path, policy, error)
                                    : sound_save(&pulses, path, sound, policy, error));
    pulses_free(&pulses);
    return saved;
}
