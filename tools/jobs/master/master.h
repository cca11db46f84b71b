/* A master: the records that a new tape is to hold, in order, and the space around them.
 *
 *     struct master master = {0};
 *     master_add(&master, (struct master_entry){.format = &format_loadc0, .record = record});
 *     saved = master_save(&master, "tape.wav", NULL, policy, error);
 *     master_free(&master);
 */
#pragma once

#include "libtape/formats/format.h"
#include "tools/cli/options/sound.h"

/* The format and the record's data must outlast the master. */
struct master_entry {
    const struct format *format;
    struct record record;
    bool exec_is_known; /* rather than taken to be the first byte */
    bool starts_itself; /* turbo jumps to record.exec once it has loaded */
    bool continues;     /* a further piece of the previous entry's program, for turbo to join */

    double start_seconds, leader_seconds; /* set by master_render */
};

/* All zero is an empty master with the default timing. */
struct master {
    struct master_entry *entries;
    size_t count, capacity;
    bool failed; /* memory ran out; master_render reports it */

    double leader_seconds;    /* of every record */
    double speed;             /* 2 for a 1.5 MHz machine */
    const struct format *via; /* the format of turbo's loader; loadc0 by default */

    double seconds; /* the length of the tape; set by master_render */
};

void master_add(struct master *master, struct master_entry entry);
void master_free(struct master *master);

/* Appends the whole tape, with its closing silence. */
bool master_render(struct master *master, struct pulses *pulses, struct tape_error *error);

/* Whether master_save would write `path` as a UEF image. */
bool master_is_image_path(const char *path);

/* Whether master_save can write there, for refusing before long work starts. */
bool master_can_save(const char *path, const struct sound_options *sound,
                     const struct output_policy *policy, struct tape_error *error);

/* Renders the tape and writes it as UEF, FLAC or WAV, by extension. `sound` may be NULL. */
bool master_save(struct master *master, const char *path, const struct sound_options *sound,
                 const struct output_policy *policy, struct tape_error *error);
