#include "tools/cli/decode/mending.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/address.h"
#include "libtape/recover/block_store.h"
#include "tools/cli/messages.h"
#include "tools/jobs/decode/mended.h"

#define FORM "write ADDR=XX in hex, such as 44C=A9, or 44C=A9008D for a run of bytes"

static bool parse_values(const char *text, size_t length, uint32_t address,
                         struct given_bytes *given, struct tape_error *error) {
    const char *start = text, *end = text + length;
    text += *text == '$' || *text == '&' ? 1 : strncmp(text, "0x", 2) == 0 ? 2 : 0;
    const size_t digits = end - text == 1 ? 1 : 2;
    do {
        text += strspn(text, " ");
        char pair[3] = "";
        if (text + digits <= end)
            memcpy(pair, text, digits);
        if (!isxdigit((uint8_t)pair[0]) || !isxdigit((uint8_t)pair[digits - 1]))
            return tape_fail(error, "'%.*s' is not whole bytes; " FORM, (int)length, start);
        if (given->count == MENDING_MOST_BYTES)
            return tape_fail(error, "it takes at most %d bytes; for more, edit the saved file",
                             MENDING_MOST_BYTES);
        given->items[given->count++] =
            (struct byte_setting){address++, (uint8_t)strtoul(pair, NULL, 16)};
        text += digits;
    } while (text + strspn(text, " ") < end);
    return true;
}

static bool parse_given(const char *text, void *field, struct tape_error *error) {
    do {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ","), address_length = strcspn(text, "=,");
        char address_text[16] = "";
        if (address_length == length || address_length >= sizeof address_text)
            return tape_fail(error, "'%.*s' is not an address and a byte; " FORM, (int)length,
                             text);
        memcpy(address_text, text, address_length);
        uint32_t address;
        if (!address_parse(address_text, UINT32_MAX, &address, error) ||
            !parse_values(text + address_length + 1, length - address_length - 1, address, field,
                          error))
            return false;
        text += length;
    } while (*text++ == ',');
    return true;
}

static const struct cli_option option_table[] = {
    {"set", 0, CLI_CUSTOM, CLI_FIELD(struct mending_options, given), .value = "ADDR=XX,...",
     .help = "take these bytes for a damaged file's, and try its check again; may be repeated",
     .parse = parse_given},
    {"file", 0, CLI_INTEGER, CLI_FIELD(struct mending_options, file), .value = "N",
     .help = "the file that --set is for (default: the only damaged one)", .minimum = 1,
     .maximum = MOST_STORED_BLOCKS},
    {0},
};

const struct cli_group mending_option_group = {.title = "Mending", .options = option_table};

bool mending_check(const struct mending_options *options, struct tape_error *error) {
    return options->file == 0 || options->given.count > 0 ||
           tape_fail(error, "--file says which file --set is for; to take one file from a "
                            "recording, use `microtan convert --file`");
}

static bool choose_file(const struct recovered_tape *tape, long number, size_t *index,
                        struct tape_error *error) {
    size_t damaged = 0;
    *index = number > 0 ? (size_t)number - 1 : 0;
    for (size_t i = 0; number == 0 && i < tape->file_count; i++) {
        if (tape->files[i].status == RECOVERED_DAMAGED) {
            *index = i;
            damaged++;
        }
    }
    if (damaged > 1)
        return tape_fail(error, "%zu files are damaged; say with --file which one --set is for",
                         damaged);
    return *index < tape->file_count ||
           tape_fail(error,
                     "there is no file %zu to mend, as %zu were found; list them without --set",
                     *index + 1, tape->file_count);
}

bool mending_apply(const struct mending_options *options, struct scan *scan,
                   struct tape_error *error) {
    if (options->given.count == 0)
        return true;
    size_t index;
    if (!choose_file(scan->tape, options->file, &index, error))
        return false;
    struct recovered_file *file = &scan->tape->files[index];
    struct mend_outcome outcome;
    struct tape_error cause;
    if (!mend_file(file, options->given.items, options->given.count, &outcome, &cause))
        return tape_fail(error, "%s: file %zu: %s", scan_name(scan, file->takes[0].place.recording),
                         index + 1, cause.message);
    mended_explain(index + 1, file, &outcome, &cli_remarks);
    return true;
}
