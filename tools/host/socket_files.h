/* The image of each of a Combo module's sockets, as the files socket-01.bin to socket-16.bin. */
#pragma once

#include "emu/combo.h"
#include "libtape/base/output_file.h"
#include "tools/jobs/eprom/pack.h"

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

/* Whether socket_files_save may write every file that it might. */
bool socket_files_can_save(const char *folder, const struct output_policy *policy,
                           struct tape_error *error);

/* Writes an image for each socket in use, and the map. Images of other sockets, left in the folder
 * by an earlier pack, count as files to be replaced, and are removed. */
bool socket_files_save(const struct pack *pack, const char *folder,
                       const struct output_policy *policy, struct tape_error *error);
