/* Plays tapes into the rig's machine, and takes down what its loader says. */
#pragma once

#include "libtape/formats/microtan/microtan.h"
#include "tests/builtin/rig.h"

/* The zero of each field means no wear. */
struct wear {
    double speed, gain; /* a negative gain inverts */
    double noise;       /* its deviation, as a fraction of full scale */
    uint64_t seed;      /* of the noise */
};

struct outcome {
    char said[128]; /* all that was printed after the command, with | for a new line */
    bool came_back; /* to the prompt, by the end of the tape */
};

/* A file at RIG_PROGRAM, called NAME where the format has names. */
struct record tapes_record(const uint8_t *data, size_t size);

/* Appends the record, with a leader a little longer than its loader needs. */
void tapes_write(const struct format *format, const struct record *record, struct pulses *pulses);

/* What to type to load a file called NAME. */
const char *tapes_load_command(const struct format *format);

/* Types `command`, starts the tape, presses Return, and lets the tape run out. */
struct outcome tapes_play(struct machine *machine, const char *command, const struct pulses *pulses,
                          struct wear wear);
