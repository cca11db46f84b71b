#include <stdio.h>
#include <string.h>

#include "tools/cli/firmware/files.h"
#include "tools/cli/firmware/inventory.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/firmware.h"

struct add_settings {
    struct cli_address at;
    bool force;
};

static const struct cli_option add_options[] = {
    {"at", 0, CLI_ADDRESS, CLI_FIELD(struct add_settings, at), .value = "ADDR",
     .help = "take FILE for a ROM that starts here, even if it is not recognised"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct add_settings, force),
     .help = "replace a stored file that differs"},
    {0},
};

static enum cli_status add_file(const char *path, const struct add_settings *settings) {
    struct tape_error error;
    struct firmware found = {0};
    if (!firmware_read_file(path, settings->at.given ? &settings->at.value : NULL, &found, &error))
        return cli_refuse(&error);
    if (found.note[0] != '\0')
        cli_note("%s: %s", path, found.note);

    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        struct firmware_stored stored;
        if (!firmware_has(&found, slot))
            continue;
        if (!firmware_store(&found.parts[slot], settings->force, &stored, &error))
            return cli_refuse(&error);
        inventory_print_line(found.parts[slot].identity,
                             stored.was_there ? "already there" : "added", stored.path);
    }
    return CLI_OK;
}

static enum cli_status run_add(const struct cli_call *call) {
    const struct add_settings *settings = call->settings;
    if (settings->at.given && call->operand_count > 1)
        return cli_error(CLI_BAD_INPUT, "--at places one ROM image; add the files one at a time");
    enum cli_status status = CLI_OK;
    for (size_t i = 0; i < call->operand_count; i++) {
        if (add_file(call->operands[i], settings) != CLI_OK)
            status = CLI_BAD_INPUT;
    }
    return status;
}

static const struct command add = {
    .name = "add",
    .summary = "keep a copy of the original routines or ROMs for later use",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = CLI_UNLIMITED,
    .description =
        "Finds LOADC0 and DUMPC0, TANBUG, XBUG and BASIC in each FILE by their hashes, and stores "
        "them in your data folder. FILE is a binary of one ROM or of several, a hex file, a "
        "recording, or the text of the TANEX manual, whose scanning errors are mended.",
    .examples = {{"microtan firmware add tanex-manual.txt", "Take LOADC0 from the manual"},
                 {"microtan firmware add microtan.rom", "Add every ROM in a 16 KiB image"},
                 {"microtan firmware add my-xbug.bin --at F000", "Add a ROM that we do not know"}},
    .options = add_options,
    .settings_size = sizeof(struct add_settings),
    .run = run_add,
};

struct list_settings {
    struct firmware_options firmware;
    bool json;
};

static const struct cli_option list_options[] = {
    {"json", 0, CLI_FLAG, CLI_FIELD(struct list_settings, json), .help = "print the list as JSON"},
    {0},
};

static enum cli_status run_list(const struct cli_call *call) {
    const struct list_settings *settings = call->settings;
    struct tape_error error;
    struct inventory inventory;
    if (!inventory_take(&inventory, settings->firmware.path, &error))
        return cli_refuse(&error);
    enum cli_status status = CLI_OK;
    if (!settings->json)
        inventory_print(&inventory);
    else if (!cli_print_json(inventory_json(&inventory)))
        status = CLI_BAD_INPUT;
    inventory_free(&inventory);
    return status;
}

static const struct command list = {
    .name = "list",
    .summary = "show the firmware that is found, and which of it is used",
    .description = "Looks at --firmware, then the folders in MICROTAN_FIRMWARE, then your data "
                   "folder. The first place to have a part supplies it.",
    .examples = {{"microtan firmware list", "See which routines `verify` would run"}},
    .options = list_options,
    .groups = {{&firmware_option_group, CLI_FIELD(struct list_settings, firmware)}},
    .settings_size = sizeof(struct list_settings),
    .run = run_list,
};

const struct command command_firmware = {
    .name = "firmware",
    .summary = "add or list the original routines and ROMs",
    .description = "The original firmware is not ours to ship, so routines of our own are built "
                   "in. Once you add the originals, verify, dump and run use them instead.",
    .examples = {{"microtan firmware add tanex-manual.txt", "Take LOADC0 from the manual"},
                 {"microtan firmware list", "See what has been found"}},
    .subcommands = (const struct command *const[]){&add, &list, NULL},
};
