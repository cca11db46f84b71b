#include "libtape/program/basic.h"

#include "libtape/base/array.h"
#include "libtape/program/text.h"

#include <stdio.h>
#include <string.h>

enum { FIRST_TOKEN = 0x80, TOKEN_DATA = 0x83, TOKEN_REM = 0x8E, TOKEN_PRINT = 0x97 };
enum { ESCAPE_LENGTH = 4, LONGEST_SPELLING = 7 };

/* In the order of their tokens. BASIC takes the first that matches, even inside a name. */
static const char *const keywords[] = {
    "END",  "FOR",     "NEXT",  "DATA",   "INPUT", "DIM",  "READ",  "LET",    "GOTO", "RUN",
    "IF",   "RESTORE", "GOSUB", "RETURN", "REM",   "STOP", "ON",    "NULL",   "WAIT", "LOAD",
    "SAVE", "DEF",     "POKE",  "PRINT",  "CONT",  "LIST", "CLEAR", "GET",    "NEW",  "TAB(",
    "TO",   "FN",      "SPC(",  "THEN",   "NOT",   "STEP", "+",     "-",      "*",    "/",
    "^",    "AND",     "OR",    ">",      "=",     "<",    "SGN",   "INT",    "ABS",  "USR",
    "FRE",  "POS",     "SQR",   "RND",    "LOG",   "EXP",  "COS",   "SIN",    "TAN",  "ATN",
    "PEEK", "LEN",     "STR$",  "VAL",    "ASC",   "CHR$", "LEFT$", "RIGHT$", "MID$", "GO",
};

/* Where in a line a byte stands. Only code is tokenised. */
struct context {
    bool quoted, in_data, in_remark;
};

static bool is_code(struct context context) {
    return !context.quoted && !context.in_data && !context.in_remark;
}

static struct context context_after(struct context context, uint8_t byte) {
    if (context.in_remark)
        return context;
    if (byte == '"')
        context.quoted = !context.quoted;
    else if (byte == ':' && !context.quoted)
        context.in_data = false;
    else if (is_code(context))
        context = (struct context){.in_data = byte == TOKEN_DATA, .in_remark = byte == TOKEN_REM};
    return context;
}

/* The byte for what `text` starts with. Returns the number of characters that it stands for. */
static size_t next_byte(const char *text, struct context context, uint8_t *byte) {
    if (text_starts_with(text, "\\X") && text_hex_length(text + 2) >= 2) {
        *byte = (uint8_t)text_hex_value(text + 2, 2);
        return ESCAPE_LENGTH;
    }
    *byte = (uint8_t)text[0];
    if (!is_code(context))
        return 1;
    for (size_t i = 0; i < ARRAY_COUNT(keywords); i++) {
        if (text_starts_with(text, keywords[i])) {
            *byte = (uint8_t)(FIRST_TOKEN + i);
            return strlen(keywords[i]);
        }
    }
    *byte = text[0] == '?' ? TOKEN_PRINT : (uint8_t)text_upper(text[0]);
    return 1;
}

void basic_tokenise(const char *text, struct bytes *tokens) {
    struct context context = {0};
    while (*text) {
        uint8_t byte;
        text += next_byte(text, context, &byte);
        bytes_push(tokens, byte);
        context = context_after(context, byte);
    }
}

void basic_capitalise(char *line) {
    struct context context = {0};
    while (*line) {
        uint8_t byte;
        for (size_t length = next_byte(line, context, &byte); length > 0; length--, line++)
            if (is_code(context))
                *line = text_upper(*line);
        context = context_after(context, byte);
    }
}

static char *prepend(char *text, const char *spelling) {
    for (size_t i = strlen(spelling); i > 0; i--)
        *--text = spelling[i - 1];
    return text;
}

/* Puts a byte's usual spelling before `text`, or an escape if that would be read as another. */
static char *prepend_byte(char *text, uint8_t byte, struct context context, bool must_escape) {
    char spelling[LONGEST_SPELLING + 1] = {0};
    if (byte >= FIRST_TOKEN && byte < FIRST_TOKEN + ARRAY_COUNT(keywords))
        snprintf(spelling, sizeof spelling, "%s", keywords[byte - FIRST_TOKEN]);
    else if (byte >= ' ' && byte <= '~')
        spelling[0] = (char)byte;

    if (spelling[0] && !must_escape) {
        char *longer = prepend(text, spelling);
        uint8_t read_back;
        if (next_byte(longer, context, &read_back) == strlen(spelling) && read_back == byte)
            return longer;
    }
    snprintf(spelling, sizeof spelling, "\\x%02X", byte);
    return prepend(text, spelling);
}

/* Works from the right, as how a spelling is read depends on what follows it. */
static void list_line(unsigned number, const uint8_t *tokens, size_t count, struct bytes *out) {
    struct context contexts[BASIC_MOST_TOKENS + 1] = {{0}};
    for (size_t i = 0; i < count; i++)
        contexts[i + 1] = context_after(contexts[i], tokens[i]);

    char buffer[BASIC_MOST_TOKENS * LONGEST_SPELLING + 1] = {0};
    char *text = buffer + sizeof buffer - 1;
    for (size_t i = count; i-- > 0;) {
        const bool would_be_trimmed = tokens[i] == ' ' && (i == 0 || i == count - 1);
        const bool would_join_number = i == 0 && text_is_digit((char)tokens[i]);
        text = prepend_byte(text, tokens[i], contexts[i], would_be_trimmed || would_join_number);
    }
    bytes_printf(out, "%u %s\n", number, text);
}

/* As in BASIC, only the high byte of a link shows the end. */
static bool is_end(const uint8_t *data, size_t size, size_t line) {
    return size - line >= 2 && data[line + 1] == 0;
}

/* The offset of the 00 that closes the line, by its link or by a search; 0 if there is none. */
static size_t linked_close(const uint8_t *data, size_t size, size_t line) {
    const size_t text = line + BASIC_LINE_HEADER;
    if (text >= size)
        return 0;
    const size_t close = (size_t)bytes_read_le(data + line, 2) - BASIC_START - 1;
    const bool in_reach = close >= text && close < size && close - text <= BASIC_MOST_TOKENS;
    return in_reach && data[close] == 0 ? close : 0;
}

static size_t first_close(const uint8_t *data, size_t size, size_t line) {
    const size_t text = line + BASIC_LINE_HEADER;
    for (size_t at = text; at < size && at - text <= BASIC_MOST_TOKENS; at++)
        if (data[at] == 0)
            return at;
    return 0;
}

size_t basic_program_size(const uint8_t *data, size_t size) {
    size_t line = 0;
    while (!is_end(data, size, line)) {
        const size_t close = first_close(data, size, line);
        if (close == 0 || close != linked_close(data, size, line))
            return 0;
        line = close + 1;
    }
    return line > 0 ? line + 2 : 0;
}

struct program_segment basic_segment(const struct program *program) {
    struct program_segment segment = {.start = BASIC_START};
    if (program_has(program, BASIC_START))
        program_next_segment(program, &segment);
    return segment;
}

bool basic_leaves_bytes_out(const struct program *program, struct tape_error *caveat) {
    const struct program_segment basic = basic_segment(program);
    const size_t kept = basic_program_size(basic.data, basic.size);
    if (kept == 0 || program_size(program) <= kept + 1)
        return false;
    tape_fail(caveat, "holds only the BASIC at 0401-%04zX, and not the other %zu bytes",
              BASIC_START + kept - 1, program_size(program) - kept);
    return true;
}

/* LOAD links the lines again, so a wrong link alone is no fault. A link is only used to step over
 * a byte that damage has turned to 00. */
bool basic_list(const uint8_t *data, size_t size, struct bytes *text, struct tape_error *error) {
    bool sound = true;
    for (size_t line = 0; !is_end(data, size, line);) {
        const size_t start = line + BASIC_LINE_HEADER;
        if (start > size)
            return sound && tape_fail(error, "the BASIC program stops at %04zX, before its end",
                                      BASIC_START + size - 1);
        const unsigned number = bytes_read_le(data + line + 2, 2);
        const size_t first = first_close(data, size, line);
        const size_t linked = linked_close(data, size, line);
        size_t close = linked ? linked : first;
        if (sound && (close == 0 || close != first))
            sound =
                tape_fail(error, "BASIC line %u, at %04zX, is broken", number, BASIC_START + line);
        if (close == 0)
            close = size - start > BASIC_MOST_TOKENS ? start + BASIC_MOST_TOKENS : size;
        list_line(number, data + start, close - start, text);
        line = close < size ? close + 1 : size;
    }
    return text->failed ? tape_fail_memory(error) : sound;
}
