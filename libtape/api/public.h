/* What the two halves of microtan/tape.h share. */
#pragma once

#include <stdio.h>

#include "libtape/formats/format.h"
#include "libtape/program/program.h"
#include "microtan/tape.h"

/* Users see only `file`, and only through a pointer, so it can grow at its end. */
struct published_file {
    struct microtan_file file;
    const struct format *format;
    struct record record;
    char name[SAFE_TEXT_SIZE(RECORD_NAME_MAX)];
    bool *doubtful;
};

/* The file as a program, which the caller frees. NULL if it is damaged or has no address. */
struct program *published_program(const struct published_file *file, struct tape_error *error);

/* Carries an error across the interface, and returns `succeeded`. `error` may be NULL. */
static inline bool public_result(bool succeeded, const struct tape_error *cause,
                                 struct microtan_tape_error *error) {
    if (!succeeded && error)
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    return succeeded;
}
