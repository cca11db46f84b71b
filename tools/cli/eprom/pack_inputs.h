/* `eprom pack`, from the command line's inputs to the folder of images. */
#pragma once

#include "tools/cli/io/input.h"
#include "tools/jobs/eprom/pack.h"

/* Zero means the default. */
struct pack_request {
    const char *folder;
    enum combo_chip chip;
    bool align, force;
};

/* Packs the call's operands and saves the result. Errors and warnings are printed here. */
enum cli_status pack_inputs(const struct pack_request *request, const struct cli_call *call,
                            const struct input_options *input_options, struct pack *pack);

/* Prints the map, which files to burn, and the room that is left. */
void pack_print(const struct pack *pack, const char *folder, FILE *stream);
