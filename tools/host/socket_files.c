#include "tools/host/socket_files.h"

#include "libtape/base/bytes.h"

#include <cJSON.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static bool remove_if_there(const char *path, struct tape_error *error) {
    return unlink(path) == 0 || errno == ENOENT ||
           tape_fail(error, "%s: cannot remove it: %s", path, strerror(errno));
}

static bool save_socket(const struct pack *pack, const char *folder, unsigned socket,
                        const struct output_policy *policy, struct tape_error *error) {
    const size_t chip_size = combo_chip_size(pack->map.chip);
    const struct socket_path path = socket_files_path(folder, socket);
    if (socket > pack_sockets_used(pack))
        return remove_if_there(path.text, error);
    return output_file_save(path.text, policy, pack->memory + (socket - 1) * chip_size, chip_size,
                            error);
}

static bool save_map(const struct map *map, const char *path, const struct output_policy *policy,
                     struct tape_error *error) {
    cJSON *json = map_to_json(map);
    char *text = cJSON_Print(json);
    cJSON_Delete(json);
    if (!text)
        return tape_fail_memory(error);
    const size_t length = strlen(text);
    text[length] = '\n';
    const bool saved = output_file_save(path, policy, text, length + 1, error);
    cJSON_free(text);
    return saved;
}

bool socket_files_can_save(const char *folder, const struct output_policy *policy,
                           struct tape_error *error) {
    if (access(folder, F_OK) != 0)
        return true;
    for (unsigned socket = 1; socket <= COMBO_SOCKETS; socket++)
        if (!output_file_check(socket_files_path(folder, socket).text, policy, error))
            return false;
    return output_file_check(socket_files_map_path(folder).text, policy, error);
}

/* The map goes first and comes back last, so a folder that has one is whole. */
bool socket_files_save(const struct pack *pack, const char *folder,
                       const struct output_policy *policy, struct tape_error *error) {
    const struct socket_path map_path = socket_files_map_path(folder);
    bool well = output_file_make_folder(folder, error) &&
                socket_files_can_save(folder, policy, error) &&
                remove_if_there(map_path.text, error);
    for (unsigned socket = 1; well && socket <= COMBO_SOCKETS; socket++)
        well = save_socket(pack, folder, socket, policy, error);
    return well && save_map(&pack->map, map_path.text, policy, error);
}
