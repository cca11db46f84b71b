#include "tools/cli/encode/encoding.h"
#include "tools/cli/eprom/card.h"
#include "tools/cli/eprom/unpack.h"
#include "tools/cli/io/input.h"
#include "tools/cli/io/output.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/range.h"
#include "tools/host/socket_files.h"
#include "tools/jobs/eprom/pack.h"
#include "tools/jobs/eprom/reader.h"
#include "tools/jobs/load/prepare.h"

#include <string.h>

/* Zero means the default. */
struct pack_request {
    const char *folder;
    enum combo_chip chip;
    bool align, force;
};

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
    prepare_for_loading(path, &program, &cli_remarks);
    warn_of_placing(path, &program);

    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    char stem[MAP_NAME_SIZE];
    snprintf(stem, sizeof stem, "%.*s", (int)strcspn(file, ".@"), file);
    struct tape_error error;
    if (!pack_add(pack, &program, program.name[0] ? program.name : stem, &error))
        return cli_error(CLI_BAD_INPUT, "%s: %s", path, error.message);
    return CLI_OK;
}

/* Packs the call's operands and saves the result. Errors and warnings are printed here. */
static enum cli_status pack_inputs(const struct pack_request *request, const struct cli_call *call,
                                   const struct input_options *input_options, struct pack *pack) {
    struct tape_error error;
    struct input_options options = *input_options;
    options.several = call->operand_count > 1;
    pack_init(pack, request->chip, request->align);
    for (size_t i = 0; i < call->operand_count; i++) {
        char buffer[PATH_MAX];
        const char *file = input_file_name(call->operands[i], buffer, sizeof buffer);
        if (!socket_files_can_save(request->folder,
                                   &(struct output_policy){request->force, &file, 1}, &error))
            return cli_refuse(&error);
        const enum cli_status status = add_input(call->operands[i], &options, pack);
        if (status != CLI_OK)
            return status;
    }
    return socket_files_save(pack, request->folder,
                             &(struct output_policy){.force = request->force}, &error)
               ? CLI_OK
               : cli_refuse(&error);
}

/* Prints the map, which files to burn, and the room that is left. */
static void print_map(const struct map *map, FILE *stream) {
    int width = (int)strlen("Program");
    for (size_t i = 0; i < map->count; i++)
        if ((int)strlen(map->pieces[i].name) > width)
            width = (int)strlen(map->pieces[i].name);

    fprintf(stream, "%-*s  Bytes  Sockets  EPROM start  EPROM end  RAM start  Run\n", width,
            "Program");
    for (const struct map_piece *piece = map->pieces; piece < map->pieces + map->count; piece++) {
        const unsigned first = map_socket(map, piece->eprom_start);
        const unsigned last = map_socket(map, piece->eprom_end);
        char sockets[24];
        snprintf(sockets, sizeof sockets, first == last ? "%u" : "%u-%u", first, last);
        fprintf(stream, "%-*s  %5zu  %-7s  %04X         %04X       %04X", width, piece->name,
                map_piece_size(piece), sockets, piece->eprom_start, piece->eprom_end,
                piece->ram_start);
        if (piece->has_entry)
            fprintf(stream, "       G%X", piece->entry);
        fputc('\n', stream);
    }
}

static void pack_print(const struct pack *pack, const char *folder, FILE *stream) {
    const unsigned sockets = pack_sockets_used(pack);
    print_map(&pack->map, stream);
    fprintf(stream, "\n%u x %s, with %zu bytes to spare: %s", sockets,
            map_chip_names[pack->map.chip], sockets * combo_chip_size(pack->map.chip) - pack->used,
            socket_files_path(folder, 1).text);
    if (sockets > 1)
        fprintf(stream, " to %s", socket_files_path(folder, sockets).text);
    fputc('\n', stream);
}

struct pack_settings {
    struct pack_request request;
    bool json;
    struct input_options input;
};

static const struct cli_option pack_options[] = {
    {"output", 'o', CLI_FOLDER, CLI_FIELD(struct pack_settings, request.folder), .value = "DIR",
     .help = "the folder for the images and their map", .required = true},
    {"chip", 0, CLI_CHOICE, CLI_FIELD(struct pack_settings, request.chip), .value = "TYPE",
     .help = "the chips that the card is linked for (default 2716)", .choices = map_chip_names},
    {"align", 0, CLI_FLAG, CLI_FIELD(struct pack_settings, request.align),
     .help = "start each program on a chip of its own"},
    {"json", 0, CLI_FLAG, CLI_FIELD(struct pack_settings, json), .help = "print the map as JSON"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct pack_settings, request.force),
     .help = "replace the images that are already in the folder"},
    {0},
};

static enum cli_status run_pack(const struct cli_call *call) {
    const struct pack_settings *settings = call->settings;
    struct pack pack;
    const enum cli_status status = pack_inputs(&settings->request, call, &settings->input, &pack);
    if (status != CLI_OK)
        return status;
    if (settings->json)
        return cli_print_json(map_to_json(&pack.map)) ? CLI_OK : CLI_BAD_INPUT;
    pack_print(&pack, settings->request.folder, stdout);
    return CLI_OK;
}

static const struct command pack_command = {
    .name = "pack",
    .summary = "lay programs out as an image for each socket",
    .operands = "INPUT...",
    .min_operands = 1,
    .max_operands = MAP_MOST_PIECES,
    .description =
        "Puts the programs one after another on the card, and writes socket-01.bin and so on, each "
        "a whole chip, ready for an EPROM programmer. Prints the map, with the three answers that "
        "the card's driver asks for, and keeps it as map.json.",
    .examples = {{"microtan eprom pack samples/hello.hex game.bin@400 -o card",
                  "Pack two programs into 2716s"}},
    .options = pack_options,
    .groups = {{&input_option_group, CLI_FIELD(struct pack_settings, input)}},
    .settings_size = sizeof(struct pack_settings),
    .run = run_pack,
};

struct unpack_settings {
    struct unpack_request request;
    struct range_option range;
    struct cli_address at;
};

static const struct cli_option unpack_options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct unpack_settings, request.output), .value = "PATH",
     .help = "the folder for the programs; with --range, the one file", .required = true},
    {"to", 0, CLI_CUSTOM, CLI_FIELD(struct unpack_settings, request.to), .value = "TYPE",
     .help = "the type of file to write, such as hex, bas or sheet (default bin; with --range, by "
             "extension)",
     .parse = output_parse_format},
    {"range", 0, CLI_CUSTOM, CLI_FIELD(struct unpack_settings, range), .value = "FIRST-LAST",
     .help = "take these addresses of the card, and use no map", .parse = range_option_parse},
    {"at", 0, CLI_ADDRESS, CLI_FIELD(struct unpack_settings, at), .value = "ADDR",
     .help = "where that range belongs in RAM"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct unpack_settings, request.force),
     .help = "replace existing files"},
    {0},
};

static enum cli_status run_unpack(const struct cli_call *call) {
    const struct unpack_settings *settings = call->settings;
    struct unpack_request request = settings->request;
    request.folder = call->operands[0];
    if (settings->range.given != settings->at.given)
        return cli_error(CLI_BAD_INPUT, "--range and --at go together: they are the EPROM start "
                                        "and end, and the RAM start");
    return settings->range.given ? unpack_range(&request, settings->range.first,
                                                settings->range.last, settings->at.value)
                                 : unpack_all(&request);
}

static const struct command unpack_command = {
    .name = "unpack",
    .summary = "take programs back out of socket images",
    .operands = "DIR",
    .min_operands = 1,
    .max_operands = 1,
    .description = "Reads socket-01.bin and so on from DIR, checks each program against map.json, "
                   "and writes it. For chips that have no map, give --range and --at.",
    .examples = {{"microtan eprom unpack card -o programs", "Get back all that was packed"},
                 {"microtan eprom unpack old-card --range 800-1BFF --at 400 -o game.hex",
                  "Take one program from an old card's chips"}},
    .options = unpack_options,
    .settings_size = sizeof(struct unpack_settings),
    .run = run_unpack,
};

struct reader_settings {
    struct output_request output;
    struct cli_address base;
    struct format format;
};

static const struct cli_option reader_options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct reader_settings, output.path), .value = "FILE",
     .help = "a tape (.wav), a sheet to key in (.txt), or any other program file",
     .required = true},
    {"to", 0, CLI_CUSTOM, CLI_FIELD(struct reader_settings, output.to), .value = "TYPE",
     .help = "the type of file to write, such as hex, bas or sheet (default: by extension, and hex "
             "for -)",
     .parse = output_parse_format},
    {"format", 0, CLI_CUSTOM, CLI_FIELD(struct reader_settings, format), .value = "FORMAT",
     .help = "the tape format (default loadc0)", .parse = tape_carrier_parse,
     .list_choices = tape_carrier_names},
    {"base", 0, CLI_ADDRESS, CLI_FIELD(struct reader_settings, base), .value = "ADDR",
     .help = "the card's address: BD00 (the default), BD08, BD80 or BD88"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct reader_settings, output.force),
     .help = "replace an existing file"},
    {0},
};

static bool save_reader(const struct program *reader, const struct output_request *output,
                        const struct format *format, struct tape_error *error) {
    if (output->to || !output_is_tape(output->path)) {
        if (format)
            return tape_fail(error, "--format is for a tape, such as reader.wav");
        if (!output_save(output, reader, error))
            return false;
        output_announce(output, reader);
        return true;
    }
    struct master master = {.format = format ? format : master_default_format(reader, 1)};
    const bool saved =
        master_add_program(&master, reader, (struct master_input){.path = output->path}, error) &&
        master_save(&master, output->path, NULL, &(struct output_policy){.force = output->force},
                    error);
    if (saved)
        master_print(stderr, &master, output->path, false);
    master_free(&master);
    return saved;
}

static enum cli_status run_reader(const struct cli_call *call) {
    const struct reader_settings *settings = call->settings;
    struct tape_error error;
    uint16_t base;
    if (!card_base(settings->base, &base, &error))
        return cli_refuse(&error);
    struct program reader;
    eprom_reader(base, &reader);
    if (!save_reader(&reader, &settings->output, format_if_given(&settings->format), &error))
        return cli_refuse(&error);
    cli_note("Once it is loaded, type G%X and answer its three questions.", reader.entry);
    return CLI_OK;
}

static const struct command reader_command = {
    .name = "reader",
    .summary = "write the 6502 program that copies from the card to RAM",
    .description = "The reader lives at 0146-01E5, beside LOADC0 and clear of your programs. It "
                   "asks for the EPROM start, the EPROM end and the RAM start, as the map gives "
                   "them.",
    .examples = {{"microtan eprom reader --base BD80 -o reader.wav",
                  "Make a tape of the reader for a card at BD80"}},
    .options = reader_options,
    .settings_size = sizeof(struct reader_settings),
    .run = run_reader,
};

const struct command command_eprom = {
    .name = "eprom",
    .summary = "put programs on the Combo EPROM module, or take them off",
    .description =
        "The TUG Combo module holds sixteen EPROMs or RAMs outside the Microtan's "
        "memory map. A small program copies any part of them into RAM. Writing to 6116 "
        "RAM could not be checked against the card's document, which lacks that routine.",
    .examples = {{"microtan eprom pack samples/hello.hex -o card", "Make images for a programmer"},
                 {"microtan eprom reader -o reader.wav", "Make a tape of the copying program"}},
    .subcommands =
        (const struct command *const[]){&pack_command, &unpack_command, &reader_command, NULL},
};
