/* The image of each of a Combo module's sockets, as the files socket-01.bin to socket-16.bin. */
#pragma once

#include "emu/combo.h"
#include "libtape/base/error.h"

#include <limits.h>

struct socket_path {
    char text[PATH_MAX];
};

/* `socket` counts from 1, as on the card. */
struct socket_path socket_files_path(const char *folder, unsigned socket);

/* Where the map lies beside them. */
struct socket_path socket_files_map_path(const char *folder);

/* Sets up the card with a chip for each file in the folder; there must be one at least. Unless the
 * setup asks for RAM, the size of the files decides its kind of chip. */
bool socket_files_read(const char *folder, struct combo_setup setup, struct combo *combo,
                       struct tape_error *error);
