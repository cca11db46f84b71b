/* Turbo tapes: a small loader in a standard format, a pause in which the user types G146, and then
 * the program in a denser code. docs/turbo.md defines the format.
 *
 *     struct turbo_options options = {.via = &format_loadc0};
 *     if (turbo_write(&program, &options, &pulses, error))
 *         ...
 *
 * On the machine a good load ends at the program's entry point or, if it has none, at the monitor's
 * prompt (FC4B). A bad one prints TURBO_FAILURE_MESSAGE through OPCHR and ends at the prompt. */
#pragma once

#include "libtape/formats/format.h"
#include "libtape/program/program.h"

enum {
    TURBO_ENTRY = 0x0146,
    TURBO_MOST_SEGMENTS = 255,
    TURBO_LOWEST_RATE = 16000, /* samples a second; the highest tone is close to 6 kHz */
};

/* Time to type the command that starts the loader. */
#define TURBO_PAUSE_SECONDS 4.0
#define TURBO_FAILURE_MESSAGE "ERROR"

/* Its listener gives one record for each segment of the program, each with the entry point.
 * A record's time runs from the beacon at the start of the pause to the end of the last block. */
extern const struct format format_turbo;
extern const struct listener turbo_listener;

/* Zero means the default. */
struct turbo_options {
    const struct format *via;  /* of the loader: loadc0 (the default), xbug-cuts or xbug-fast */
    struct record_name name;   /* of the program, and of its loader in the formats that need one */
    struct tape_timing timing; /* any speed but 1 is refused */
};

/* Appends leader, loader, pause, program and closing tone, but no silence. The program is started
 * if it has an entry point. Refuses BASIC, and bytes where the loader works. `options` may be
 * NULL. */
bool turbo_write(const struct program *program, const struct turbo_options *options,
                 struct pulses *pulses, struct tape_error *error);

/* Whether a record in a standard format is the loader of a turbo tape. */
bool turbo_is_loader(const struct record *record);
