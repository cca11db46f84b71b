/* Verifies a tape that is in a file, and prints the verdict. */
#pragma once

#include <stdio.h>

#include "tools/cli/command.h"
#include "tools/jobs/verify/verify.h"

struct judgement {
    const char *tape_path;
    const char *firmware_path; /* --firmware */
    bool json;                 /* which always goes to standard output */
    FILE *out;
};

/* Supplies the request's tape, firmware and functions, and the tape's name if it has none. Prints
 * any error. */
enum cli_status judge_tape(struct judgement judgement, struct verify_request request);
