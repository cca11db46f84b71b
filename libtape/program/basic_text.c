/* A BASIC listing, as people paste or scan one. Reading it does what typing it in would do: lines
 * go in order of number, a later line replaces an earlier one, and a number alone deletes one.
 *
 * What is surely a slip of copying is a fault. What a real program might hold, such as a line that
 * is never run, is only a warning, so that any listing that we write can be read back. */
#include "libtape/base/array.h"
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The closing 0000, and the spare byte that SAVE writes and LOAD expects. */
enum { PROGRAM_END_SIZE = 3 };

/* No line that BASIC can hold is this long, even if every byte is a keyword. */
enum { LONGEST_TEXT = 8 * BASIC_MOST_TOKENS };

enum { OPENING_QUOTE = 0x201C, CLOSING_QUOTE = 0x201D };

/* A line of the file in ASCII, and its parts. */
struct line {
    struct bytes chars, tokens;
    struct bytes changes; /* what was not ASCII, for a warning */
    size_t unknown_at;    /* the first character with no ASCII form, from 1; or 0 */
    const char *text;     /* what follows the number */
    bool has_number, has_space_after_number;
    unsigned number;
    struct basic_syntax syntax;
};

static void line_free(struct line *line) {
    bytes_free(&line->chars);
    bytes_free(&line->tokens);
    bytes_free(&line->changes);
}

static void note_change(struct line *line, uint32_t character, const char *ascii) {
    char utf8[4] = {(char)(0xE0 | character >> 12), (char)(0x80 | (character >> 6 & 0x3F)),
                    (char)(0x80 | (character & 0x3F))};
    if (character < 0x800)
        utf8[1] = (char)(0xC0 | character >> 6);
    char change[32] = "an accent dropped";
    if (*ascii)
        snprintf(change, sizeof change, "%s to %s", utf8 + (character < 0x800), ascii);
    if (!line->changes.data || !strstr((const char *)line->changes.data, change))
        bytes_printf(&line->changes, "%s%s", line->changes.size ? ", " : "", change);
}

/* Whether an opening curly quote, inside a string, starts a quotation that ends inside it too. */
static bool starts_inner_quotation(const struct text *text, const char *chars) {
    bool has_closed = false;
    for (const char *c = chars; *c && c - chars < BASIC_MOST_TOKENS; c++) {
        const bool is_curly = text_original(text, c) == CLOSING_QUOTE;
        if (*c == '"' || (is_curly && has_closed))
            return has_closed;
        has_closed |= is_curly;
    }
    return false;
}

static void make_ascii(const struct text *text, const char *chars, struct line *line) {
    bool in_string = false, in_quotation = false;
    for (const char *c = chars; *c && c - chars < LONGEST_TEXT; c++) {
        const uint32_t original = text_original(text, c);
        const size_t before = line->chars.size;
        const bool is_inner_quote = in_quotation ? original == CLOSING_QUOTE
                                                 : in_string && original == OPENING_QUOTE &&
                                                       starts_inner_quotation(text, c);
        if (is_inner_quote) {
            in_quotation = !in_quotation;
            bytes_push(&line->chars, '\'');
        } else if (*c != TEXT_FOREIGN) {
            bytes_push(&line->chars, (uint8_t)*c);
        } else if (!text_append_nearest(original, &line->chars)) {
            line->unknown_at = line->unknown_at ? line->unknown_at : (size_t)(c - chars) + 1;
            bytes_push(&line->chars, TEXT_FOREIGN);
            continue;
        }
        if (line->chars.failed)
            return;
        const char *ascii = line->chars.data ? (const char *)line->chars.data + before : "";
        in_string ^= *ascii == '"';
        const bool is_plain_quote = !is_inner_quote && (*ascii == '"' || *ascii == '\'');
        if (original > 0x7F && *c != ' ' && !is_plain_quote)
            note_change(line, original, ascii);
    }
}

static void examine(const char *text, struct bytes *tokens, struct basic_syntax *syntax) {
    tokens->size = 0;
    basic_tokenise(text, tokens);
    *syntax = basic_examine(tokens->data, tokens->size);
}

/* The caller frees the line. False if memory ran out. */
static bool parse_line(const struct text *text, const char *chars, struct line *line) {
    *line = (struct line){0};
    /* A reply in a forum or a mail quotes with ">". */
    make_ascii(text, chars + strspn(chars, "> "), line);
    bytes_push(&line->chars, 0);
    if (line->chars.failed)
        return false;
    /* BASIC ignores spaces, even among a number's digits. */
    for (line->text = (const char *)line->chars.data; text_is_digit(*line->text);
         line->text = text_skip_spaces(line->text + 1)) {
        line->has_number = true;
        line->has_space_after_number = line->text[1] == ' ';
        if (line->number <= BASIC_LAST_LINE)
            line->number = line->number * 10 + (unsigned)(*line->text - '0');
    }
    examine(line->text, &line->tokens, &line->syntax);
    return !line->tokens.failed;
}

static const char *chars_of(const struct line *line) {
    return (const char *)line->chars.data;
}

/* A row of hex such as "0400 DEF0A900" starts with a keyword by chance. */
static bool is_evidence(const struct line *line) {
    const size_t digits = text_hex_length(line->text);
    return line->has_number && line->syntax.begins_statement && !line->syntax.is_prose &&
           (digits < 4 || text_starts_with(line->text, "DEFFN") || strchr(line->text, '='));
}

/* Most of the numbered lines must be statements, and they must not be lost among other text. */
static bool recognise(const struct program_reader *reader) {
    enum { LINES_SAMPLED = 2000 };
    size_t statements = 0, numbered = 0, others = 0;
    for (struct text_line place = {0};
         numbered + others < LINES_SAMPLED && text_next_line(&reader->text, &place);) {
        struct line line;
        if (!text_is_comment(place.chars) && parse_line(&reader->text, place.chars, &line)) {
            statements += is_evidence(&line);
            numbered += line.has_number;
            others += !line.has_number;
            line_free(&line);
        }
    }
    return statements > 0 && 2 * statements >= numbered && 4 * statements + 8 >= others;
}

/* What stands around a listing that was logged from a terminal, or is meant to be typed. */
static bool is_chatter(const char *chars) {
    static const char *const words[] = {"NEW", "LIST", "RUN", "OK", "READY", "READY."};
    for (size_t i = 0; i < ARRAY_COUNT(words); i++)
        if (text_starts_with(chars, words[i]) && strlen(chars) == strlen(words[i]))
            return true;
    return text_is_comment(chars) || text_is_decoration(chars);
}

/* Whether the line would be a statement if letters in its number were the digits that they look
 * like; if so, that number. */
static bool has_misread_number(const struct line *line, unsigned *number) {
    static const char lookalikes[] = "0123456789OoIl|SBZ", digits[] = "012345678900111582";
    if (line->has_number && line->syntax.begins_statement)
        return false;
    struct bytes tokens = {0};
    struct basic_syntax syntax = {0};
    const char *c = chars_of(line);
    bool has_letter = false, is_misread = false;
    *number = 0;
    for (size_t length = 1; length <= 5 && *c && strchr(lookalikes, *c); length++, c++) {
        has_letter = has_letter || !text_is_digit(*c);
        if (is_misread && text_is_letter(*c) && c[1] != ' ')
            break;
        *number = *number * 10 + (unsigned)(digits[strchr(lookalikes, *c) - lookalikes] - '0');
        examine(text_skip_spaces(c + 1), &tokens, &syntax);
        is_misread = has_letter && syntax.begins_statement && !syntax.is_prose &&
                     (line->has_number || c[1] == ' ' || text_is_digit(*c));
    }
    bytes_free(&tokens);
    return is_misread;
}

struct listing {
    struct entry {
        unsigned file_line;    /* 0 if BASIC has no line of this number */
        uint32_t offset, size; /* in `tokens` */
    } entries[BASIC_LAST_LINE + 1];
    struct bytes tokens;

    unsigned last_statement; /* the file's line that holds it */
    bool has_begun;
    unsigned previous_number, previous_file_line;
    bool previous_is_unfinished, previous_ends_in_string;
};

static void fault_wrapped(struct program_reader *reader, const struct listing *listing,
                          const struct line *line, const char *symptom) {
    reader_fault(reader, "%s %s, so it is probably the end of BASIC line %u, wrapped; join the two",
                 reader_excerpt(chars_of(line)).text, symptom, listing->previous_number);
}

/* Whether the line is to be entered. If not, it has been reported. */
static bool check_place(struct program_reader *reader, const struct listing *listing,
                        const struct line *line) {
    const struct excerpt shown = reader_excerpt(chars_of(line));
    const bool is_statement = line->has_number && line->syntax.begins_statement;
    const bool has_code_signs = strpbrk(line->text, "\"=$\\~") != NULL;
    unsigned number;
    if (has_misread_number(line, &number)) {
        reader_fault(reader, "%s has a letter in its number, which is probably %u; correct it",
                     shown.text, number);
    } else if (!listing->has_begun &&
               (!line->has_number || (!is_evidence(line) && !has_code_signs &&
                                      (!is_statement || line->syntax.is_prose)))) {
        reader_warn(reader, "%s is taken for a title, and skipped", shown.text);
    } else if (!line->has_number) {
        const bool stands_apart = reader->line.number > listing->last_statement &&
                                  reader->line.number > listing->previous_file_line + 1;
        if (stands_apart && !listing->previous_is_unfinished && !has_code_signs)
            reader_warn(reader, "%s is taken for a note after the program, and skipped",
                        shown.text);
        else
            fault_wrapped(reader, listing, line, "has no line number");
    } else if (listing->has_begun && listing->previous_is_unfinished &&
               !line->has_space_after_number && (!is_statement || line->text[0] == ':')) {
        fault_wrapped(reader, listing, line, "follows an unfinished statement");
    } else if (line->number > BASIC_LAST_LINE) {
        reader_fault(reader, "BASIC's line numbers end at %d; renumber %s", BASIC_LAST_LINE,
                     shown.text);
    } else if (listing->has_begun && !is_statement && line->text[strspn(line->text, ": ")] &&
               (!line->has_space_after_number ||
                (line->number <= listing->previous_number && listing->previous_ends_in_string))) {
        if (text_is_letter(line->text[0]) && line->number > listing->previous_number)
            return true; /* a misspelt keyword, which check_text reports */
        fault_wrapped(reader, listing, line, "cannot begin a statement");
    } else {
        return true;
    }
    return false;
}

static void check_text(struct program_reader *reader, const struct line *line) {
    const struct excerpt shown = reader_excerpt(chars_of(line));
    const struct basic_syntax *syntax = &line->syntax;
    if (line->unknown_at)
        reader_fault(reader,
                     "character %zu of %s is not one that the machine has; retype it, or give a "
                     "code as \\xNN",
                     line->unknown_at, shown.text);
    if (line->tokens.size > BASIC_MOST_TOKENS)
        reader_fault(reader, "takes %s%zu bytes, and a BASIC line holds %d; split it in two",
                     line->chars.size > LONGEST_TEXT ? "over " : "", line->tokens.size,
                     BASIC_MOST_TOKENS);
    if (line->tokens.size > 0 && memchr(line->tokens.data, 0, line->tokens.size))
        reader_fault(reader, "a BASIC line cannot hold \\x00; correct it");
    if (line->changes.size > 0)
        reader_warn(reader, "changed to the machine's characters: %s",
                    (const char *)line->changes.data);

    if (!syntax->begins_statement && line->text[strspn(line->text, ": ")])
        reader_warn(reader, "%s cannot begin a statement; look for a misspelt word or a lost \"=\"",
                    shown.text);
    else if (syntax->has_bad_statement)
        reader_warn(reader, "%s has something that is no statement after a colon", shown.text);
    else if (syntax->has_lost_break)
        reader_warn(reader,
                    "%s has a command straight after a number; a colon or a line break may be lost",
                    shown.text);
    else if (syntax->has_letter_in_number)
        reader_warn(reader, "%s has a letter O after a digit, which is probably a zero",
                    shown.text);
    else if (syntax->stray)
        reader_warn(reader, "%s has a %c outside quotes, which BASIC does not know", shown.text,
                    syntax->stray);
    else if (syntax->is_unfinished)
        reader_warn(reader, "%s ends in the middle of a statement", shown.text);
}

static void enter_line(struct program_reader *reader, struct listing *listing,
                       const struct line *line) {
    struct entry *entry = &listing->entries[line->number];
    const size_t size = line->tokens.size;
    const bool is_repeat =
        entry->file_line && size == entry->size && !listing->tokens.failed &&
        memcmp(listing->tokens.data + entry->offset, line->tokens.data, size) == 0;
    if (entry->file_line && !is_repeat)
        reader_warn(reader, "%s line %u, which is also numbered %u", size ? "replaces" : "deletes",
                    entry->file_line, line->number);
    else if (size == 0)
        reader_warn(reader,
                    "'%u' is a number alone, and is skipped; if it is the end of BASIC line %u, "
                    "wrapped, join the two",
                    line->number, listing->previous_number);
    else if (listing->has_begun && line->number < listing->previous_number && !is_repeat)
        reader_warn(reader,
                    "%s comes after BASIC line %u, and is sorted into place; check its number",
                    reader_excerpt(chars_of(line)).text, listing->previous_number);
    *entry = (struct entry){size ? reader->line.number : 0, (uint32_t)listing->tokens.size,
                            (uint32_t)size};
    if (size > 0)
        bytes_append(&listing->tokens, line->tokens.data, size);
    listing->has_begun = true;
    listing->previous_number = line->number;
    listing->previous_file_line = reader->line.number;
    listing->previous_is_unfinished = line->syntax.is_unfinished;
    listing->previous_ends_in_string = line->syntax.ends_in_string;
}

static void link_lines(struct program_reader *reader, const struct listing *listing) {
    size_t address = BASIC_START;
    for (unsigned number = 0; number <= BASIC_LAST_LINE; number++) {
        const struct entry *entry = &listing->entries[number];
        if (!entry->file_line)
            continue;
        const size_t link = address + BASIC_LINE_HEADER + entry->size + 1;
        if (link + PROGRAM_END_SIZE > BASIC_RAM_END) {
            reader->line.number = entry->file_line;
            reader_fault(reader,
                         "here the program passes BBFF, the end of any Microtan's RAM; shorten it");
            return;
        }
        const uint8_t header[] = {(uint8_t)link, (uint8_t)(link >> 8), (uint8_t)number,
                                  (uint8_t)(number >> 8)};
        program_put(reader->program, (uint32_t)address, header, sizeof header);
        program_put(reader->program, (uint32_t)(address + sizeof header),
                    listing->tokens.data + entry->offset, entry->size);
        program_put(reader->program, (uint32_t)link - 1, (const uint8_t[]){0}, 1);
        address = link;
    }
    reader->program->is_basic = address > BASIC_START;
    if (reader->program->is_basic)
        program_put(reader->program, (uint32_t)address, (const uint8_t[PROGRAM_END_SIZE]){0},
                    PROGRAM_END_SIZE);
}

static unsigned find_last_statement(const struct text *text) {
    unsigned last = 0;
    for (struct text_line place = {0}; text_next_line(text, &place);) {
        struct line line;
        if (parse_line(text, place.chars, &line) && line.has_number && line.syntax.begins_statement)
            last = place.number;
        line_free(&line);
    }
    return last;
}

static bool read_lines(struct program_reader *reader, struct listing *listing) {
    bool has_memory = true;
    while (has_memory && reader_next_line(reader)) {
        const char *chars = reader->line.chars;
        struct line line;
        has_memory = parse_line(&reader->text, chars, &line);
        if (text_starts_with(chars, BASIC_DOUBT_MARK)) {
            reader_warn(reader, "%s: check what it marks, and then remove it",
                        reader_excerpt(chars).text);
            listing->has_begun = true;
        } else if (has_memory && !is_chatter(chars_of(&line))) {
            if (check_place(reader, listing, &line)) {
                check_text(reader, &line);
                enter_line(reader, listing, &line);
            } else {
                listing->previous_is_unfinished = false;
            }
        }
        line_free(&line);
    }
    return has_memory && !listing->tokens.failed;
}

static bool read_listing(struct program_reader *reader, struct tape_error *error) {
    const unsigned last_statement = find_last_statement(&reader->text);
    if (last_statement == 0)
        return reader_fail(reader, error,
                           "holds no BASIC: no line is a number and then a statement; is it the "
                           "right file?");
    struct listing *listing = calloc(1, sizeof *listing);
    if (!listing)
        return tape_fail_memory(error);
    listing->last_statement = last_statement;
    const bool has_memory = read_lines(reader, listing);
    if (has_memory)
        link_lines(reader, listing);
    bytes_free(&listing->tokens);
    free(listing);
    return has_memory || tape_fail_memory(error);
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
