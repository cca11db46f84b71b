#include "tools/host/socket_files.h"

#include "libtape/base/bytes.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

struct socket_path socket_files_path(const char *folder, unsigned socket) {
    struct socket_path path;
    snprintf(path.text, sizeof path.text, "%s/socket-%02u.bin", folder, socket);
    return path;
}

struct socket_path socket_files_map_path(const char *folder) {
    struct socket_path path;
    snprintf(path.text, sizeof path.text, "%s/map.json", folder);
    return path;
}

/* The first image decides the kind of chip, as the card's links are common to all the sockets. */
static bool fit_chip(const char *path, unsigned socket, bool is_first, struct combo *combo,
                     struct tape_error *error) {
    struct bytes image = {0};
    if (!bytes_read_file(&image, path, COMBO_LARGEST_CHIP, error))
        return false;
    if (is_first && combo->setup.chip == COMBO_2716 && image.size == combo_chip_size(COMBO_2732))
        combo->setup.chip = COMBO_2732;

    const size_t chip_size = combo_chip_size(combo->setup.chip);
    const bool fitted =
        (image.size == chip_size && combo_insert(combo, socket, image.data, image.size)) ||
        tape_fail(error,
                  "%s: has %zu bytes, not %zu; every image must be a whole chip of one kind: 2048 "
                  "bytes for a 2716 or 6116, 4096 for a 2732",
                  path, image.size, chip_size);
    bytes_free(&image);
    return fitted;
}

bool socket_files_read(const char *folder, struct combo_setup setup, struct combo *combo,
                       struct tape_error *error) {
    struct stat status;
    if (stat(folder, &status) != 0)
        return tape_fail(error, "%s: cannot open it: %s", folder, strerror(errno));
    if (setup.chip != COMBO_6116)
        setup.chip = COMBO_2716;
    combo_init(combo, &setup);

    unsigned count = 0;
    for (unsigned socket = 1; socket <= COMBO_SOCKETS; socket++) {
        const struct socket_path path = socket_files_path(folder, socket);
        if (stat(path.text, &status) == 0 &&
            !fit_chip(path.text, socket, count++ == 0, combo, error))
            return false;
    }
    return count > 0 ||
           tape_fail(error,
                     "%s: is not a folder of socket images; name them socket-01.bin to "
                     "socket-16.bin, as `microtan eprom pack` does",
                     folder);
}
