/* Takes programs back out of a folder of socket images. */
#pragma once

#include "libtape/program/file.h"
#include "tools/cli/command.h"

/* Zero means the default. */
struct unpack_request {
    const char *folder;
    const char *output;
    const struct program_format *to;
    bool force;
};

/* Writes every program in the folder's map into the folder `output`, and prints their paths: as a
 * raw binary for each piece, or in another format as a file for each program. Nothing is written
 * unless every piece has the CRC in the map; if one has not, the status is CLI_FAILED. */
enum cli_status unpack_all(const struct unpack_request *request);

/* Needs no map. Writes first-last of the card to the file `output`, as a program at `ram_start`. */
enum cli_status unpack_range(const struct unpack_request *request, uint16_t first, uint16_t last,
                             uint16_t ram_start);
