/* The tape routines for a format: the originals where the user has them, or else the built-in ones,
 * and a machine that is ready to run them. */
#pragma once

#include "emu/machine.h"
#include "libtape/formats/format.h"
#include "tools/jobs/firmware/firmware.h"

enum routines_kind { ROUTINES_BUILT_IN, ROUTINES_ORIGINAL, ROUTINES_XBUG };

struct routines {
    enum routines_kind kind;
    const struct format *format;
    uint32_t clock_hz;
    size_t ram_size;
    const struct firmware_part *tape_code; /* LOADC0 and DUMPC0, or XBUG; NULL if built in */
    const struct firmware_part *monitor;   /* NULL if built in */
    bool is_bootstrap;
    bool xbug_unfit; /* there is an XBUG, but it is timed for another speed */
};

struct routines_wanted {
    const struct format *format; /* one for which format_is_carrier holds */
    bool bootstrap;              /* the keyed-in bootstrap, in place of the format's own routines */
    bool double_speed;           /* the tape is one of a 1.5 MHz machine with stock routines */
    uint32_t clock_hz;           /* 0 for the clock that suits the tape and the routines */
    size_t ram_size;             /* 0 for the most */
};

/* The result points into `firmware`. */
struct routines routines_choose(const struct firmware *firmware, struct routines_wanted wanted);

/* Whether they are commands of the monitor, as XBUG's are, rather than code in RAM. */
bool routines_are_in_rom(const struct routines *routines);

struct code_range {
    uint16_t first, last;
};

/* Where the loader's code lies. One that is in RAM is started at its first address. */
struct code_range routines_code(const struct routines *routines);

/* The speed of tape that they expect at their clock: 1, or 2 for stock routines at 1.5 MHz. */
double routines_speed(const struct routines *routines);

/* Powers the machine on and leaves it at the prompt, with the routines in place and the speed
 * chosen. False if the monitor never asks for a key. */
bool routines_start(const struct routines *routines, struct machine *machine);

/* Call just after the Return of an F or D command. Those name a ".A" file, and BASIC calls the
 * same code with ".B", so this puts `name` in its place, unless that is NULL. */
void routines_settle_name(struct machine *machine, const struct record_name *name);

/* "built-in", "original" or "xbug". */
const char *routines_kind_name(enum routines_kind kind);

struct routines_text {
    char text[192];
};

/* Says which routines these are; with the built-in ones, also how to add the originals. `dumping`
 * names the writing half. */
struct routines_text routines_describe(const struct routines *routines, bool dumping);
