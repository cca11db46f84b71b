#include "tools/cli/options/tape.h"

#include "libtape/formats/registry.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/model.h"
#include "tools/cli/values.h"

enum { MOST_NAMES = 64 };

static size_t list_names(const char **names, bool only_carriers) {
    size_t count = 0;
    for (size_t i = 0; i < registry_count() && count < MOST_NAMES; i++)
        if (!only_carriers || format_is_carrier(registry_format(i)))
            names[count++] = registry_format(i)->name;
    return count;
}

const char *const *tape_format_names(void) {
    static const char *names[MOST_NAMES + 3];
    const size_t count = list_names(names, false);
    names[count] = "raw-300-8N2"; /* two examples, as any framing will do */
    names[count + 1] = "raw-1200-8N1";
    return names;
}

const char *const *tape_carrier_names(void) {
    static const char *names[MOST_NAMES + 1];
    list_names(names, true);
    return names;
}

bool tape_format_parse(const char *text, void *field, struct tape_error *error) {
    return registry_find(text, field, error);
}

bool tape_carrier_parse(const char *text, void *field, struct tape_error *error) {
    char names[256];
    cli_list_choices(tape_carrier_names(), names, sizeof names);
    return (registry_find(text, field, NULL) && format_is_carrier(field)) ||
           tape_fail(error, "a Microtan does not write '%s'; use %s", text, names);
}

static bool parse_via(const char *text, void *field, struct tape_error *error) {
    return tape_carrier_parse(text, field, error) ||
           tape_fail(error, "'%s' cannot carry the turbo loader: %s", text, error->message);
}

static bool parse_name(const char *text, void *field, struct tape_error *error) {
    struct cli_list *names = field;
    if (names->count == CLI_LIST_CAPACITY)
        return tape_fail(error, "at most %d names can be given", CLI_LIST_CAPACITY);
    names->items[names->count++] = text;
    return true;
}

static const struct cli_option options_table[] = {
    {"format", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, format), .value = "FORMAT",
     .help =
         "the tape format, of which raw takes any framing (default loadc0, or xbug-fast for BASIC)",
     .list_choices = tape_format_names, .parse = tape_format_parse},
    {"name", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, names), .value = "NAME",
     .help = "the name on tape (default: from the input); repeat it to name each of several inputs",
     .parse = parse_name},
    {"via", 0, CLI_CUSTOM, CLI_FIELD(struct encode_options, via), .value = "FORMAT",
     .help = "the format that brings in turbo's loader (default loadc0)",
     .list_choices = tape_carrier_names, .parse = parse_via},
    {"run", 0, CLI_FLAG, CLI_FIELD(struct encode_options, run),
     .help = "make a turbo or Oric tape start its last program once it has loaded"},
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

static void warn_of_options(const struct encode_options *options, const struct format *format) {
    const struct format *first = entry_first_format(
        &(struct tape_entry){.format = format, .via = format_if_given(&options->via)});
    if (options->names.count > 0 && !first->make_name)
        cli_warning("%s has no names, so --name is not used", first->name);
    if (options->leader_seconds > 0 && options->leader_seconds < first->least_leader_seconds)
        cli_warning("%s needs %.1f s of leader, and will pass over this tape", first->machine,
                    first->least_leader_seconds);
}

bool encode_check_options(const struct encode_options *options, const struct format *format,
                          size_t input_count, struct tape_error *error) {
    if (options->via.name[0] && !format->via)
        return tape_fail(error, "--via is for turbo tapes; add --format turbo");
    if (options->run && !format->can_start)
        return tape_fail(error, "on a Microtan, only a turbo tape can start a program; add "
                                "--format turbo, or leave out --run");
    if (options->verify && !format->routines)
        return tape_fail(error,
                         "--verify uses an emulated Microtan, which cannot load %s; check the "
                         "tape with `microtan decode`",
                         format->name);
    if (options->clock_hz > 0 && format->clock_hz == 0)
        return tape_fail(error, "--clock is the Microtan's, and does not apply to %s",
                         format->name);
    if (options->names.count > 1 && options->names.count != input_count)
        return tape_fail(error,
                         "there are %zu names for %zu input%s; give --name once, or once for "
                         "each",
                         options->names.count, input_count, input_count == 1 ? "" : "s");
    warn_of_options(options, format);
    return true;
}
