/* A BASIC listing. Reading it does what typing it in would do: lines go in order of number, a
 * later line replaces an earlier one, and a number alone deletes one. */
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"

#include <stdlib.h>
#include <string.h>

enum { PROGRAM_END_SIZE = 3 };

/* The text of each BASIC line, by its number. */
struct lines {
    struct text_line by_number[BASIC_LAST_LINE + 1];
    unsigned highest;
};

/* BASIC ignores spaces, even among a number's digits. Returns what follows the number. */
static const char *parse_number(const char *chars, unsigned *number) {
    for (*number = 0; text_is_digit(*chars); chars = text_skip_spaces(chars + 1))
        if (*number <= BASIC_LAST_LINE)
            *number = *number * 10 + (unsigned)(*chars - '0');
    return chars;
}

static bool is_statement(const char *chars) {
    unsigned number;
    const char *text = parse_number(chars, &number);
    return text != chars && (text_is_letter(text[0]) || (text[0] && strchr("?:\\", text[0]))) &&
           (text_hex_length(text) != strlen(text));
}

static bool recognise(const struct program_reader *reader) {
    size_t statements = 0, others = 0;
    for (struct text_line line = {0}; text_next_line(&reader->text, &line);) {
        statements += is_statement(line.chars);
        others += !text_is_digit(line.chars[0]) && !text_is_comment(line.chars);
    }
    return statements > 0 && statements + 2 >= others;
}

/* What stands around a listing that was logged from a terminal, or is meant to be typed. */
static bool is_chatter(const char *chars) {
    for (const char *const *word = (const char *const[]){"NEW", "LIST", "RUN", "OK", NULL}; *word;
         word++)
        if (text_starts_with(chars, *word) && strlen(chars) == strlen(*word))
            return true;
    return text_is_comment(chars);
}

/* Notes the current line in `lines`, under its BASIC number. */
static bool enter_line(struct program_reader *reader, struct lines *lines,
                       struct tape_error *error) {
    const char *chars = reader->line.chars;
    if (!text_is_digit(chars[0]))
        return is_chatter(chars) ||
               reader_fail(reader, error,
                           "has no line number; give it one, or join it to the line before");
    const char *foreign = strchr(chars, TEXT_FOREIGN);
    if (foreign)
        return reader_fail(reader, error,
                           "character %td is not plain ASCII; retype it, or give its code as \\xNN",
                           foreign - chars + 1);
    unsigned number;
    const char *text = parse_number(chars, &number);
    if (number > BASIC_LAST_LINE)
        return reader_fail(reader, error, "BASIC's line numbers end at %d; renumber the line",
                           BASIC_LAST_LINE);
    struct text_line *line = &lines->by_number[number];
    if (line->chars && strcmp(line->chars, text) != 0)
        reader_warn(reader, "%s line %u, which is also numbered %u", *text ? "replaces" : "deletes",
                    line->number, number);
    *line = (struct text_line){*text ? text : NULL, reader->line.number};
    if (number > lines->highest)
        lines->highest = number;
    return true;
}

static bool append_line(const struct program_reader *reader, unsigned number, struct bytes *image,
                        struct tape_error *error) {
    const size_t start = image->size;
    bytes_push_le(image, 0, 2);
    bytes_push_le(image, number, 2);
    basic_tokenise(reader->line.chars, image);
    bytes_push(image, 0);
    if (image->failed)
        return tape_fail_memory(error);

    const size_t count = image->size - start - BASIC_LINE_HEADER - 1;
    const size_t link = BASIC_START + image->size;
    if (count > BASIC_MOST_TOKENS)
        return reader_fail(reader, error,
                           "takes %zu bytes, and a BASIC line holds %d; split it in two", count,
                           BASIC_MOST_TOKENS);
    if (memchr(image->data + start + BASIC_LINE_HEADER, 0, count))
        return reader_fail(reader, error, "a BASIC line cannot hold \\x00; correct it");
    if (link + PROGRAM_END_SIZE > BASIC_RAM_END)
        return reader_fail(
            reader, error,
            "here the program passes BBFF, the end of any Microtan's RAM; shorten it");
    image->data[start] = (uint8_t)link;
    image->data[start + 1] = (uint8_t)(link >> 8);
    return true;
}

static bool link_lines(struct program_reader *reader, const struct lines *lines,
                       struct bytes *image, struct tape_error *error) {
    for (unsigned number = 0; number <= lines->highest; number++) {
        reader->line = lines->by_number[number];
        if (reader->line.chars && !append_line(reader, number, image, error))
            return false;
    }
    reader->line = (struct text_line){0};
    if (image->size == 0)
        return true;
    /* The closing 0000, and the spare byte that SAVE writes and LOAD expects. */
    bytes_fill(image, 0, PROGRAM_END_SIZE);
    reader->program->is_basic = true;
    return image->failed ? tape_fail_memory(error)
                         : reader_store(reader, BASIC_START, image->data, image->size, error);
}

static bool read_listing(struct program_reader *reader, struct tape_error *error) {
    struct lines *lines = calloc(1, sizeof *lines);
    if (!lines)
        return tape_fail_memory(error);
    bool read = true;
    while (read && reader_next_line(reader))
        read = enter_line(reader, lines, error);

    struct bytes image = {0};
    read = read && link_lines(reader, lines, &image, error);
    bytes_free(&image);
    free(lines);
    return read;
}

static bool write_listing(const struct program *program, struct bytes *out,
                          struct tape_error *error) {
    const struct program_segment basic = basic_segment(program);
    if (basic.size == 0 || (!program->is_basic && basic_program_size(basic.data, basic.size) == 0))
        return tape_fail(error, "there is no BASIC program at 0401 to list; if the input is "
                                "tokenised BASIC, give --at 401");
    return basic_list(basic.data, basic.size, out, error);
}

const struct program_format program_format_basic = {
    .id = "bas",
    .title = "BASIC text",
    .extensions = (const char *const[]){".bas", NULL},
    .is_text = true,
    .recognise = recognise,
    .read = read_listing,
    .write = write_listing,
    .caveat = basic_leaves_bytes_out,
};
