#include "tools/cli/options/tape.h"

#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/registry.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/model.h"

/* XBUG waits for 3072 cycles of unbroken tone before it listens for a name. */
#define XBUG_LEAST_LEADER_SECONDS 1.3

static bool parse_format(const char *text, void *field, struct tape_error *error) {
    return registry_find(text, field, error);
}

static bool parse_via(const char *text, void *field, struct tape_error *error) {
    struct format *via = field;
    return (registry_find(text, via, error) && via->family == FAMILY_MICROTAN && !via->listener) ||
           tape_fail(error,
                     "'%s' cannot carry the turbo loader; use loadc0, xbug-cuts or xbug-fast",
                     text);
}

static bool parse_name(const char *text, void *field, struct tape_error *error) {
    struct cli_list *names = field;
    if (names->count == CLI_LIST_CAPACITY)
        return tape_fail(error, "at most %d names can be given", CLI_LIST_CAPACITY);
    names->items[names->count++] = text;
    return true;
}

static const char *const formats[] = {"loadc0",  "xbug-cuts",   "xbug-fast",    "turbo", "bbc-1200",
                                      "bbc-300", "raw-300-8N2", "raw-1200-8N1", NULL};
static const char *const carriers[] = {"loadc0", "xbug-cuts", "xbug-fast", NULL};

static const struct cli_option options_table[] = {
    {"format", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, format), .value = "FORMAT",
     .help = "the tape format, of which raw takes any framing (default loadc0)", .choices = formats,
     .parse = parse_format},
    {"name", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, names), .value = "NAME",
     .help = "the name on tape (default: from the input); repeat it to name each of several inputs",
     .parse = parse_name},
    {"via", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, via), .value = "FORMAT",
     .help = "the format that brings in turbo's loader (default loadc0)", .choices = carriers,
     .parse = parse_via},
    {"run", 0, CLI_FLAG, CLI_FIELD(struct encode_options, run),
     .help = "make a turbo tape start its last program once it has loaded"},
    {"entry", 0, CLI_ADDRESS, CLI_FIELD(struct encode_options, entry), .value = "ADDR",
     .help = "where the program starts (default: as its file says, or at its first byte)"},
    {"leader", 0, CLI_REAL, CLI_FIELD(struct encode_options, leader_seconds), .value = "SECONDS",
     .help = "the steady tone before each record (default 5, or 10 where you type during it)",
     .minimum = 0.01, .maximum = 600},
    {"clock", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, clock_hz), .value = "MHZ",
     .help = "the clock of a Microtan with stock routines, which sets the speed (default 0.75)",
     .choices = model_clock_names, .parse = model_parse_clock},
    {"ram", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, ram_size), .value = "KIB",
     .help = "warn of bytes beyond this much RAM (default 8)", .choices = model_ram_names,
     .parse = model_parse_ram},
    {"verify", 0, CLI_FLAG, CLI_FIELD(struct encode_options, verify),
     .help = "load the tape in the emulated Microtan, and compare its memory"},
    {0},
};

const struct cli_group encode_option_group = {.title = "Tape", .options = options_table};

const struct format *encode_format(const struct encode_options *options) {
    return options->format.name[0] ? &options->format : &format_loadc0;
}

const struct format *encode_first_format(const struct encode_options *options) {
    if (!encode_format(options)->listener)
        return encode_format(options);
    return options->via.name[0] ? &options->via : &format_loadc0;
}

static void warn_of_options(const struct encode_options *options) {
    const struct format *first = encode_first_format(options);
    if (options->names.count > 0 && !first->make_name)
        cli_warning("%s has no names, so --name is not used", first->name);
    if (first->family == FAMILY_MICROTAN && first->make_name && options->leader_seconds > 0 &&
        options->leader_seconds < XBUG_LEAST_LEADER_SECONDS)
        cli_warning("XBUG needs %.1f s of leader, and will pass over this tape",
                    XBUG_LEAST_LEADER_SECONDS);
}

bool encode_check_options(const struct encode_options *options, size_t input_count,
                          struct tape_error *error) {
    const struct format *format = encode_format(options);
    if (options->via.name[0] && !format->listener)
        return tape_fail(error, "--via is for turbo tapes; add --format turbo");
    if (options->run && !format->listener)
        return tape_fail(error, "only a turbo tape can start a program; add --format turbo, or "
                                "leave out --run");
    if (options->verify && format->family != FAMILY_MICROTAN)
        return tape_fail(error,
                         "--verify uses an emulated Microtan, which cannot load %s; check the "
                         "tape with `microtan decode`",
                         format->name);
    if (options->clock_hz > 0 && format->family != FAMILY_MICROTAN)
        return tape_fail(error, "--clock is the Microtan's, and does not apply to %s",
                         format->name);
    if (options->names.count > 1 && options->names.count != input_count)
        return tape_fail(error,
                         "there are %zu names for %zu input%s; give --name once, or once for "
                         "each",
                         options->names.count, input_count, input_count == 1 ? "" : "s");
    warn_of_options(options);
    return true;
}
