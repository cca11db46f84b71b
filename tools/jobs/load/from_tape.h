/* Takes a program from what the decoder found on a recording. `name` is the recording's. */
#pragma once

#include "libtape/program/program.h"
#include "libtape/recover/recovered.h"
#include "tools/jobs/remarks.h"

enum take_outcome {
    TAKE_DONE,
    TAKE_DAMAGED,    /* the program is not all there */
    TAKE_UNSUITABLE, /* what was asked for is not one program */
};

struct take_request {
    const char *name;
    size_t number; /* of the file, from 1; 0 takes the whole tape, which must hold one program */
    /* Given a flag for each address, a damaged file is taken too, and the flags of its doubtful
     * bytes are set. May be NULL. */
    bool *doubtful;
    const struct remarks *remarks;
};

/* `program` starts empty. */
enum take_outcome take_program(const struct recovered_tape *tape,
                               const struct take_request *request, struct program *program,
                               struct tape_error *error);

/* Sets the flag at the address of each of the file's doubtful bytes. */
void take_flag_doubtful(const struct recovered_file *file, bool *doubtful);

/* A warning for each stretch of the recording that is like data and gave no file. */
void take_warn_of_unread(const char *name, const struct recovered_tape *tape,
                         const struct remarks *remarks);
