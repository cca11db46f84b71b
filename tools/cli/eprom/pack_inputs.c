#include "tools/cli/eprom/pack_inputs.h"

#include "tools/cli/messages.h"
#include "tools/host/socket_files.h"

#include <string.h>

enum { READER_FIRST = 0x0040, READER_LAST = 0x01FF, END_OF_RAM = 0xBC00 };

static void warn_of_placing(const char *path, const struct program *program) {
    bool overlaps = false;
    for (int address = READER_FIRST; address <= READER_LAST; address++)
        overlaps = overlaps || program_has(program, (uint16_t)address);
    if (overlaps)
        cli_warning("%s: has bytes in 0040-01FF, where the reader, its variables and the stack "
                    "are; copying it there may stop the copy",
                    path);
    if (program_span(program).end >= END_OF_RAM)
        cli_warning("%s: runs past BBFF, where RAM ends, so it cannot all be copied to its place",
                    path);
    if (program->is_basic)
        cli_warning("%s: is BASIC, and a copy from the card does not tell BASIC where the program "
                    "ends, as LOAD does",
                    path);
}

static enum cli_status add_input(const char *path, const struct input_options *options,
                                 struct pack *pack) {
    struct program program;
    const enum cli_status status = input_load(path, options, &program);
    if (status != CLI_OK)
        return status;
    input_fit_for_loading(path, &program);
    warn_of_placing(path, &program);

    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    char stem[MAP_NAME_SIZE];
    snprintf(stem, sizeof stem, "%.*s", (int)strcspn(file, ".@"), file);
    struct tape_error error;
    if (!pack_add(pack, &program, program.name[0] ? program.name : stem, &error))
        return cli_error(CLI_BAD_INPUT, "%s: %s", path, error.message);
    return CLI_OK;
}

enum cli_status pack_inputs(const struct pack_request *request, const struct cli_call *call,
                            const struct input_options *input_options, struct pack *pack) {
    struct tape_error error;
    struct input_options options = *input_options;
    options.several = call->operand_count > 1;
    pack_init(pack, request->chip, request->align);
    for (size_t i = 0; i < call->operand_count; i++) {
        char buffer[PATH_MAX];
        const char *file = input_file_name(call->operands[i], buffer, sizeof buffer);
        if (!pack_can_save(request->folder, &(struct output_policy){request->force, &file, 1},
                           &error))
            return cli_refuse(&error);
        const enum cli_status status = add_input(call->operands[i], &options, pack);
        if (status != CLI_OK)
            return status;
    }
    return pack_save(pack, request->folder, &(struct output_policy){.force = request->force},
                     &error)
               ? CLI_OK
               : cli_refuse(&error);
}

void pack_print(const struct pack *pack, const char *folder, FILE *stream) {
    const unsigned sockets = pack_sockets_used(pack);
    map_print(&pack->map, stream);
    fprintf(stream, "\n%u x %s, with %zu bytes to spare: %s", sockets,
            map_chip_names[pack->map.chip], sockets * combo_chip_size(pack->map.chip) - pack->used,
            socket_files_path(folder, 1).text);
    if (sockets > 1)
        fprintf(stream, " to %s", socket_files_path(folder, sockets).text);
    fputc('\n', stream);
}
