#include "tools/cli/eprom/card.h"

#include "tools/host/socket_files.h"

static const struct cli_option options_table[] = {
    {"combo", 0, CLI_FOLDER, CLI_FIELD(struct card_options, folder), .value = "DIR",
     .help = "fit a Combo module, with the socket images that `eprom pack` wrote in this folder"},
    {"combo-base", 0, CLI_ADDRESS, CLI_FIELD(struct card_options, base), .value = "ADDR",
     .help = "its address: BD00 (the default), BD08, BD80 or BD88"},
    {"combo-ram", 0, CLI_FLAG, CLI_FIELD(struct card_options, ram),
     .help = "its chips are 6116 RAM; what is written to them is not saved"},
    {"combo-protect", 0, CLI_FLAG, CLI_FIELD(struct card_options, write_protect),
     .help = "set its write-protect switch"},
    {0},
};

const struct cli_group card_option_group = {.title = "Combo module", .options = options_table};

bool card_base(struct cli_address option, uint16_t *base, struct tape_error *error) {
    *base = option.given ? option.value : COMBO_DEFAULT_BASE;
    return combo_is_base(*base) ||
           tape_fail(error,
                     "a Combo module cannot be at %04X; its links choose BD00, BD08, BD80 or BD88",
                     *base);
}

bool card_load(const struct card_options *options, struct combo *combo, struct tape_error *error) {
    struct combo_setup setup = {.chip = options->ram ? COMBO_6116 : COMBO_2716,
                                .write_protect = options->write_protect};
    if (!card_base(options->base, &setup.base, error))
        return false;
    if (options->folder)
        return socket_files_read(options->folder, setup, combo, error);
    combo_init(combo, &setup);
    return true;
}
