#include "libtape/formats/acorn/inf.h"

#include "libtape/formats/acorn/bbc.h"
#include "libtape/program/text.h"

#include <string.h>

struct word {
    char text[64];
    size_t length;
    bool is_quoted;
};

/* An overlong word is cut, and is then too long for any field. */
static struct word take_word(const char **line) {
    const char *at = text_skip_spaces(*line);
    struct word word = {.is_quoted = *at == '"'};
    const char stop = word.is_quoted ? '"' : ' ';
    for (at += word.is_quoted; *at && *at != stop;) {
        char character = *at++;
        if (word.is_quoted && character == '%' && text_hex_length(at) >= 2) {
            character = (char)text_hex_value(at, 2);
            at += 2;
        }
        if (word.length + 1 < sizeof word.text)
            word.text[word.length++] = character;
    }
    *line = *at ? at + 1 : at;
    return word;
}

static bool parse_address(struct word word, uint32_t *address) {
    if (word.length < 1 || word.length > 8 || text_hex_length(word.text) != word.length)
        return false;
    *address = text_hex_value(word.text, word.length);
    if (word.length == 6 && *address >> 16 == 0xff) /* a disc shows FFFF1900 as FF1900 */
        *address |= 0xff000000;
    return true;
}

/* A first word of TAPE marks a name on tape, unless it is the name itself: that is so if the line
 * reads no other way, or if the next word is as long as only an address would be. */
static bool starts_with_tape_mark(const char *line) {
    const struct word mark = take_word(&line);
    const struct word name = take_word(&line);
    const struct word load = take_word(&line);
    uint32_t address = 0;
    const bool name_is_address = !name.is_quoted && parse_address(name, &address) &&
                                 (name.length >= 6 || name.length == load.length);
    return !mark.is_quoted && strcmp(mark.text, "TAPE") == 0 && !name_is_address &&
           parse_address(load, &address) && parse_address(take_word(&line), &address);
}

static bool parse_line(const char *name, const char *line, struct record *record,
                       struct tape_error *error) {
    const bool is_marked = starts_with_tape_mark(line);
    if (is_marked)
        take_word(&line);
    const struct word file = take_word(&line);
    if (!parse_address(take_word(&line), &record->start) ||
        !parse_address(take_word(&line), &record->exec))
        return tape_fail(
            error,
            "%s: is not a line such as `GAME FFFF1900 FFFF8023`; mend it, or give --at instead",
            name);
    /* "$." is a disc's root folder, and no part of the name. */
    const size_t skipped =
        !is_marked && !file.is_quoted && strncmp(file.text, "$.", 2) == 0 ? 2 : 0;
    if (file.length - skipped > BBC_LONGEST_NAME)
        return tape_fail(error, "%s: a name on tape has at most %d characters; shorten it", name,
                         BBC_LONGEST_NAME);
    record->name = (struct record_name){.length = file.length - skipped};
    memcpy(record->name.bytes, file.text + skipped, record->name.length);
    return true;
}

bool inf_read(const char *name, const uint8_t *data, size_t size, struct record *record,
              struct tape_error *error) {
    struct text text;
    if (!text_decode(data, size, &text, error))
        return false;
    struct text_line line = {0};
    const bool is_read = text_next_line(&text, &line)
                             ? parse_line(name, line.chars, record, error)
                             : tape_fail(error, "%s: the file is empty; give --at instead", name);
    text_free(&text);
    return is_read;
}
