#include "tools/jobs/eprom/pack.h"

#include "libtape/base/safe_text.h"
#include "tools/host/socket_files.h"

#include <cJSON.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

void pack_init(struct pack *pack, enum combo_chip chip, bool align) {
    *pack = (struct pack){.map.chip = chip, .align = align};
    memset(pack->memory, 0xFF, sizeof pack->memory);
}

unsigned pack_sockets_used(const struct pack *pack) {
    const size_t chip_size = combo_chip_size(pack->map.chip);
    return (unsigned)((pack->used + chip_size - 1) / chip_size);
}

bool pack_add(struct pack *pack, const struct program *program, const char *name,
              struct tape_error *error) {
    struct map *map = &pack->map;
    const size_t chip_size = combo_chip_size(map->chip);
    size_t next = pack->align ? pack_sockets_used(pack) * chip_size : pack->used;
    const size_t room = COMBO_SOCKETS * chip_size - next;
    if (program_size(program) > room)
        return tape_fail(error, "its %zu bytes do not fit the %zu left in sixteen %ss; %s",
                         program_size(program), room, map_chip_names[map->chip],
                         map->chip == COMBO_2732 ? "leave a program out"
                                                 : "leave a program out, or use --chip 2732");
    if (program_segment_count(program) > MAP_MOST_PIECES - map->count)
        return tape_fail(error,
                         "a map holds %d runs of bytes, and this would make more; join them with "
                         "`microtan convert --fill`",
                         MAP_MOST_PIECES);

    struct map_piece piece = {.program = map->count ? map->pieces[map->count - 1].program + 1 : 1,
                              .has_entry = program->has_entry,
                              .entry = program->entry};
    safe_text_file_name(piece.name, sizeof piece.name, (const uint8_t *)name, strlen(name));
    if (!piece.name[0])
        snprintf(piece.name, sizeof piece.name, "program");
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        memcpy(pack->memory + next, segment.data, segment.size);
        piece.eprom_start = (uint16_t)next;
        next += segment.size;
        piece.eprom_end = (uint16_t)(next - 1);
        piece.ram_start = segment.start;
        piece.crc32 = (uint32_t)crc32_z(0, segment.data, segment.size);
        map->pieces[map->count++] = piece;
    }
    pack->used = next;
    return true;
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

bool pack_can_save(const char *folder, const struct output_policy *policy,
                   struct tape_error *error) {
    if (access(folder, F_OK) != 0)
        return true;
    for (unsigned socket = 1; socket <= COMBO_SOCKETS; socket++)
        if (!output_file_check(socket_files_path(folder, socket).text, policy, error))
            return false;
    return output_file_check(socket_files_map_path(folder).text, policy, error);
}

/* The map goes first and comes back last, so a folder that has one is whole. */
bool pack_save(const struct pack *pack, const char *folder, const struct output_policy *policy,
               struct tape_error *error) {
    const struct socket_path map_path = socket_files_map_path(folder);
    bool well = output_file_make_folder(folder, error) && pack_can_save(folder, policy, error) &&
                remove_if_there(map_path.text, error);
    for (unsigned socket = 1; well && socket <= COMBO_SOCKETS; socket++)
        well = save_socket(pack, folder, socket, policy, error);
    return well && save_map(&pack->map, map_path.text, policy, error);
}
