/* Connects the machine of tools/jobs/machine to the files and the pseudo-terminal that `run` names.
 */
#pragma once

#include "libtape/base/output_file.h"
#include "tools/cli/eprom/card.h"
#include "tools/cli/options/firmware.h"
#include "tools/jobs/machine/recorder.h"
#include "tools/jobs/machine/script.h"

struct emulation_range {
    uint16_t first, last;
};

/* NULL or zero leaves a thing out, or at its default. */
struct emulation_options {
    struct firmware_options firmware;
    const char *rom;
    size_t ram_size;
    uint32_t clock_hz; /* by default, what the ROMs are timed for */
    bool keypad;
    enum acia_variant acia;
    struct card_options card;

    const char *type, *during, *then; /* with escapes, as typist_add_escaped takes them */
    const char *tape;
    double wind; /* seconds of the tape to pass over */
    const char *pty;

    const char *record, *png, *trace;
    struct emulation_range traced;
    struct output_policy policy;
};

struct emulation {
    struct emulation_options options;
    char rom_name[96];
    struct machine machine;
    struct combo combo;

    struct script script;
    struct typist typist;
    struct audio_source *tape;
    struct deck deck;
    struct recorder recorder;
    struct output_file trace;
    struct pty_bridge *bridge;
};

/* Switches the machine on, but runs nothing. Refuses now any output that could not be written. */
struct emulation *emulation_open(const struct emulation_options *options, struct tape_error *error);

/* Starts the trace and the script. Unless `plays_tape`, the tape is left for a person to play. */
void emulation_begin(struct emulation *emulation, bool plays_tape);

/* Runs the machine, as fast as it can, until the clock reaches `until`. False if the tape could
 * not be read or the trace not written; emulation_finish then tells why. */
bool emulation_advance(struct emulation *emulation, uint64_t until);

/* Stops the tape and takes it back to where it started. False if it cannot be read again. */
bool emulation_rewind(struct emulation *emulation);

/* Writes the output files. The recording is left out if the machine made no sound. */
bool emulation_finish(struct emulation *emulation, struct tape_error *error);

/* Drops any output that is not finished. Accepts NULL. */
void emulation_close(struct emulation *emulation);
