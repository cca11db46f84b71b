#include "tools/cli/eprom/unpack.h"

#include "libtape/base/output_file.h"
#include "tools/cli/io/output.h"
#include "tools/cli/messages.h"
#include "tools/host/socket_files.h"
#include "tools/jobs/eprom/map.h"

#include <unistd.h>
#include <zlib.h>

/* The card in a folder, and that folder's files, which no output may replace. */
struct source {
    const struct unpack_request *request;
    struct combo card;
    struct socket_path paths[COMBO_SOCKETS + 1];
    const char *inputs[COMBO_SOCKETS + 1];
};

static bool open_source(const struct unpack_request *request, struct source *source,
                        struct tape_error *error) {
    source->request = request;
    for (unsigned i = 0; i <= COMBO_SOCKETS; i++) {
        source->paths[i] =
            i ? socket_files_path(request->folder, i) : socket_files_map_path(request->folder);
        source->inputs[i] = source->paths[i].text;
    }
    return socket_files_read(request->folder, (struct combo_setup){0}, &source->card, error);
}

static struct output_request output_to(const struct source *source, const char *path) {
    return (struct output_request){path, source->request->to, source->request->force,
                                   source->inputs, COMBO_SOCKETS + 1};
}

static bool check_fitted(const struct source *source, const struct map_piece *piece,
                         struct tape_error *error) {
    const size_t chip_size = combo_chip_size(source->card.setup.chip);
    if (piece->eprom_end >= COMBO_SOCKETS * chip_size)
        return tape_fail(error, "%s: with these chips the card ends at 7FFF, so it has no %04X",
                         source->request->folder, piece->eprom_end);
    for (size_t index = piece->eprom_start / chip_size; index <= piece->eprom_end / chip_size;
         index++)
        if (!source->card.fitted[index])
            return tape_fail(error, "%s: is missing, and part of %04X-%04X is in that socket",
                             source->paths[index + 1].text, piece->eprom_start, piece->eprom_end);
    return true;
}

static bool add_piece(const struct source *source, const struct map_piece *piece,
                      struct program *program) {
    program->has_entry = piece->has_entry;
    program->entry = piece->entry;
    snprintf(program->name, sizeof program->name, "%.*s", PROGRAM_NAME_SIZE - 1, piece->name);
    return program_put(program, piece->ram_start, source->card.memory + piece->eprom_start,
                       map_piece_size(piece));
}

enum cli_status unpack_range(const struct unpack_request *request, uint16_t first, uint16_t last,
                             uint16_t ram_start) {
    const struct map_piece piece = {
        .eprom_start = first, .eprom_end = last, .ram_start = ram_start};
    struct tape_error error;
    struct source source;
    struct program program = {0};
    if (!open_source(request, &source, &error) || !check_fitted(&source, &piece, &error))
        return cli_refuse(&error);
    if (!add_piece(&source, &piece, &program))
        return cli_error(CLI_BAD_INPUT, "%zu bytes at %04X would run past FFFF; give a lower --at",
                         map_piece_size(&piece), ram_start);
    const struct output_request output = output_to(&source, request->output);
    return output_save(&output, &program, &error) ? CLI_OK : cli_refuse(&error);
}

static bool read_map(const struct source *source, struct map *map, struct tape_error *error) {
    const char *path = source->paths[0].text;
    if (access(path, F_OK) != 0)
        return tape_fail(error,
                         "%s: is missing; without it, say what to take with --range FIRST-LAST "
                         "and --at ADDR, the answers that you would give the card's driver",
                         path);
    struct bytes json = {0};
    const bool read = bytes_read_file(&json, path, MAP_FILE_LIMIT, error) &&
                      map_parse(path, json.data, json.size, map, error);
    bytes_free(&json);
    return read;
}

static enum cli_status check_pieces(const struct source *source, const struct map *map) {
    enum cli_status status = CLI_OK;
    for (const struct map_piece *piece = map->pieces; piece < map->pieces + map->count; piece++) {
        struct tape_error error;
        if (!check_fitted(source, piece, &error))
            return cli_refuse(&error);
        const uint8_t *data = source->card.memory + piece->eprom_start;
        if (crc32_z(0, data, map_piece_size(piece)) != piece->crc32)
            status = cli_error(CLI_FAILED,
                               "%s: %s, at %04X-%04X from socket %u, is not as it was packed; read "
                               "the chips again, or take it as it is with --range and --at",
                               source->request->folder, piece->name, piece->eprom_start,
                               piece->eprom_end, map_socket(map, piece->eprom_start));
    }
    return status;
}

/* Goes through the output files: only checking that each may be written, or writing it. */
static bool visit_outputs(const struct source *source, const struct map *map, bool write,
                          struct tape_error *error) {
    const struct program_format *to = source->request->to;
    const bool each_piece = !to || to == &program_format_binary;
    for (size_t next = 0; next < map->count;) {
        const struct map_piece *first = &map->pieces[next];
        struct program program = {0};
        do
            add_piece(source, &map->pieces[next++], &program);
        while (!each_piece && next < map->count && map->pieces[next].program == first->program);

        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%02u-%s.%04X%s", source->request->output, first->program,
                 first->name, first->ram_start, to ? to->extensions[0] : ".bin");
        const struct output_request output = output_to(source, path);
        if (write ? !output_save(&output, &program, error) : !output_format(&output, error))
            return false;
        if (write)
            puts(path);
    }
    return true;
}

enum cli_status unpack_all(const struct unpack_request *request) {
    struct tape_error error;
    struct source source;
    struct map map = {0};
    if (!open_source(request, &source, &error) || !read_map(&source, &map, &error))
        return cli_refuse(&error);
    const enum cli_status status = check_pieces(&source, &map);
    if (status != CLI_OK)
        return status;
    const bool written = output_file_make_folder(request->output, &error) &&
                         visit_outputs(&source, &map, false, &error) &&
                         visit_outputs(&source, &map, true, &error);
    return written ? CLI_OK : cli_refuse(&error);
}
