/* BASIC's tokens: the text of one line to its bytes, and back. */
#include "libtape/program/basic.h"

#include "libtape/base/array.h"
#include "libtape/program/text.h"

#include <stdio.h>
#include <string.h>

enum { FIRST_TOKEN = 0x80, TOKEN_DATA = 0x83, TOKEN_REM = 0x8E, TOKEN_PRINT = 0x97 };
enum { TOKEN_GOTO = 0x88, TOKEN_GOSUB = 0x8C };
enum {
    TOKEN_NEW = 0x9C,
    TOKEN_EQUALS = 0xAC,
    TOKEN_GO = 0xC5
}; /* NEW is the last command but GO */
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
void basic_spell(const uint8_t *tokens, size_t count, struct bytes *text) {
    struct context contexts[BASIC_MOST_TOKENS + 1] = {{0}};
    for (size_t i = 0; i < count; i++)
        contexts[i + 1] = context_after(contexts[i], tokens[i]);

    char buffer[BASIC_MOST_TOKENS * LONGEST_SPELLING + 1] = {0};
    char *start = buffer + sizeof buffer - 1;
    for (size_t i = count; i-- > 0;) {
        const bool would_be_trimmed = tokens[i] == ' ' && (i == 0 || i == count - 1);
        const bool would_join_number = i == 0 && text_is_digit((char)tokens[i]);
        start = prepend_byte(start, tokens[i], contexts[i], would_be_trimmed || would_join_number);
    }
    bytes_printf(text, "%s", start);
}

static bool is_name_character(uint8_t byte) {
    return text_is_letter((char)byte) || text_is_digit((char)byte);
}

static size_t skip_spaces(const uint8_t *tokens, size_t count, size_t at) {
    while (at < count && tokens[at] == ' ')
        at++;
    return at;
}

static bool is_command(uint8_t byte) {
    return (byte >= FIRST_TOKEN && byte <= TOKEN_NEW) || byte == TOKEN_GO;
}

/* Whether a command, or a variable and "=", stands at `at`. */
static bool begins_statement(const uint8_t *tokens, size_t count, size_t at) {
    if (at == count || !text_is_letter((char)tokens[at]))
        return at < count && is_command(tokens[at]);
    while (at < count && (is_name_character(tokens[at]) || tokens[at] == '$' || tokens[at] == '%'))
        at++;
    at = skip_spaces(tokens, count, at);
    if (at < count && tokens[at] == '(')
        while (at < count && tokens[at] != TOKEN_EQUALS && tokens[at] != ':')
            at++;
    return at < count && tokens[at] == TOKEN_EQUALS;
}

static size_t skip_empty_statements(const uint8_t *tokens, size_t count, size_t at) {
    while (at < count && (tokens[at] == ' ' || tokens[at] == ':'))
        at++;
    return at;
}

static bool needs_more(uint8_t last) {
    static const uint8_t commands[] = {0x81, 0x84, 0x85, 0x86, 0x87, 0x88, 0x8A, 0x8C, 0x90, 0x96};
    /* FOR, INPUT, DIM, READ, LET, GOTO, IF, GOSUB, ON and POKE; any operator or function. */
    return memchr(commands, last, sizeof commands) || (last > TOKEN_NEW && last <= TOKEN_GO) ||
           last == '(';
}

struct basic_syntax basic_examine(const uint8_t *tokens, size_t count) {
    const size_t first = skip_empty_statements(tokens, count, 0);
    struct basic_syntax syntax = {.begins_statement = begins_statement(tokens, count, first)};
    struct context context = {0};
    bool is_first = true; /* statement */
    uint8_t command = 0;  /* the latest */
    for (size_t at = 0; at < count; context = context_after(context, tokens[at++])) {
        const uint8_t byte = tokens[at];
        if (at == count - 1 && !context.quoted && !context.in_remark)
            syntax.is_unfinished =
                byte == ',' ? command != TOKEN_PRINT : is_code(context) && needs_more(byte);
        if (!is_code(context) || byte == ' ')
            continue;
        if (is_command(byte))
            command = byte;
        const size_t next = skip_spaces(tokens, count, at + 1);
        const uint8_t following = next < count ? tokens[next] : 0;
        if (byte == ':' && at > first && following != 0 && following != ':')
            syntax.has_bad_statement |= !begins_statement(tokens, count, next);
        const bool is_jump =
            following == TOKEN_GOTO || following == TOKEN_GOSUB || following == TOKEN_GO;
        syntax.has_lost_break |= text_is_digit((char)byte) && is_command(following) && !is_jump;
        is_first &= byte != ':' || at < first;
        if (next > at + 1)
            syntax.is_prose |=
                is_first && is_name_character(byte) && text_is_letter((char)following);
        else
            syntax.has_letter_in_number |= text_is_digit((char)byte) && following == 'O';
        if (byte > ' ' && byte <= '~' && !is_name_character(byte) && !strchr(".,;:()$%\"", byte))
            syntax.stray = (char)byte;
    }
    syntax.ends_in_string = context.quoted;
    return syntax;
}
