#include "tools/jobs/serial/send_text.h"

#include <string.h>

#include "libtape/program/basic.h"
#include "libtape/program/text.h"
#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/basic_console.h"

enum {
    TRIES_OF_FIRST_KEY = 8,
    TRIES_OF_VERY_FIRST_KEY = 2,
    MOST_UNANSWERED = 4,
    LONGEST_MICROTAN_LINE = 79,
    LONGEST_BBC_LINE = 238,
    FIRST_TOKEN = 0x80,
    TRANSCRIPT_LIMIT = 16 * SEND_TEXT_LIMIT
};

static const double closing_quiet_seconds = 0.3;
static const double closing_seconds = 5; /* for a program that goes on printing */

/* A number, and then a keyword or an operator. Hex for the monitor, such as 1DEF, is not. */
static bool is_basic_line(const char *line) {
    if (!text_is_digit(line[0]) || text_hex_length(line) == strlen(line))
        return false;
    struct bytes tokens = {0};
    basic_tokenise(text_skip_spaces(line + strspn(line, "0123456789")), &tokens);
    const bool is_basic = tokens.size > 0 && tokens.data[0] >= FIRST_TOKEN;
    bytes_free(&tokens);
    return is_basic || strchr(line, '=');
}

/* *FX3 or *FX3,0, however it is spaced. */
static bool stops_bbc_echo(const char *line) {
    if (!text_starts_with(line, "*FX"))
        return false;
    const char *number = text_skip_spaces(line + strlen("*FX"));
    return number[0] == '3' &&
           (number[1] == '\0' ||
            (strchr(", ", number[1]) && number[1 + strspn(number + 1, ", 0")] == '\0'));
}

/* What BASIC's line editor would drop or obey. */
static bool check_microtan_line(const char *name, unsigned number, const char *line,
                                struct tape_error *error) {
    static const char cure[] = "leave out --text, and the program goes in whole";
    if (strlen(line) > LONGEST_MICROTAN_LINE)
        return tape_fail(error,
                         "%s: line %u has %zu characters, and BASIC takes %d from the keyboard; "
                         "split it, or %s",
                         name, number, strlen(line), LONGEST_MICROTAN_LINE, cure);
    if (strchr(line, BASIC_CONSOLE_ERASE_LINE))
        return tape_fail(error,
                         "%s: line %u has an @, which erases the line when it is typed; write "
                         "CHR$(64), or %s",
                         name, number, cure);
    for (const char *escape = line; (escape = strchr(escape, '\\')); escape++)
        if (text_starts_with(escape, "\\X") && text_hex_length(escape + 2) >= 2)
            return tape_fail(error, "%s: line %u has the byte %.4s, which no key types; %s", name,
                             number, escape, cure);
    return true;
}

/* Appends a line of `text`, with the nearest ASCII for other characters if that is allowed. */
static bool append_ascii(const struct text *text, const char *line, bool may_replace,
                         struct bytes *keys) {
    for (; *line; line++) {
        if (*line != TEXT_FOREIGN)
            bytes_push(keys, (uint8_t)*line);
        else if (!may_replace || !text_append_nearest(text_original(text, line), keys))
            return false;
    }
    return true;
}

static bool append_line(const char *name, const struct text *text, struct text_line line,
                        enum send_text_machine machine, struct send_text_script *script,
                        struct tape_error *error) {
    struct bytes *keys = &script->keys;
    const size_t start = keys->size;
    if (!append_ascii(text, line.chars, script->first_basic_line > 0, keys))
        return tape_fail(error,
                         "%s: line %u has a character that is not printable ASCII; replace it, or "
                         "use --raw to send the bytes as they are",
                         name, line.number);
    if (script->first_changed_line == 0 && strchr(line.chars, TEXT_FOREIGN))
        script->first_changed_line = line.number;
    if (machine == SEND_TEXT_BBC && keys->size - start > LONGEST_BBC_LINE)
        return tape_fail(error,
                         "%s: line %u has %zu characters, and a BBC Micro takes %d; split it, or "
                         "abbreviate its keywords",
                         name, line.number, keys->size - start, LONGEST_BBC_LINE);
    if (script->first_basic_line > 0 && keys->size > start && !keys->failed) {
        char *typed = (char *)keys->data + start;
        if (!check_microtan_line(name, line.number, typed, error))
            return false;
        basic_capitalise(typed);
    }
    bytes_push(keys, '\r');
    return true;
}

static bool append_lines(const char *name, const struct text *text, enum send_text_machine machine,
                         struct send_text_script *script, struct tape_error *error) {
    if (!text->is_clean || text->is_cut)
        return tape_fail(error, "%s is not text; leave out --text to send a program file", name);
    for (struct text_line line = {0};
         machine == SEND_TEXT_MICROTAN && !script->first_basic_line && text_next_line(text, &line);)
        script->first_basic_line = is_basic_line(line.chars) ? line.number : 0;

    unsigned number = 1;
    bool is_echoed = true;
    for (size_t at = 0; at < text->size; number++) {
        const char *line = text->lines + at;
        const size_t length = strlen(line);
        at += length + 1;
        if (length == 0 && at == text->size)
            break; /* what follows the last line's ending is no line */
        if (!append_line(name, text, (struct text_line){line, number}, machine, script, error))
            return false;
        script->unechoed += is_echoed ? 0 : length + 1;
        is_echoed = is_echoed && !(machine == SEND_TEXT_BBC && stops_bbc_echo(line));
    }
    return true;
}

bool send_text_prepare(const char *name, const struct bytes *file, struct send_text_options options,
                       struct send_text_script *script, struct tape_error *error) {
    *script = (struct send_text_script){0};
    if (file->size == 0)
        return tape_fail(error, "%s is empty", name);
    struct text text = {0};
    if (options.raw)
        bytes_append(&script->keys, file->data, file->size);
    const bool read = options.raw || (text_decode(file->data, file->size, &text, error) &&
                                      append_lines(name, &text, options.machine, script, error));
    text_free(&text);
    return read && (!script->keys.failed || tape_fail_memory(error));
}

struct transcript {
    struct bytes bytes;
    const struct keying *caller;
};

static void record(void *context, uint8_t byte) {
    struct transcript *transcript = context;
    if (transcript->bytes.size < TRANSCRIPT_LIMIT)
        bytes_push(&transcript->bytes, byte);
    if (transcript->caller->heard)
        transcript->caller->heard(transcript->caller->context, byte);
}

/* A machine that is still busy with the last line drops this key, and is simply asked again.
 * Within a line a missing echo could as well mean a lost echo, so there it is only reported. */
static enum keying_result press_first_key(struct keying *keying, uint8_t key, unsigned line,
                                          struct send_text_report *report) {
    enum keying_result result = keying_press(keying, key);
    if (result == KEYING_NO_ECHO && report->retyped++ == 0)
        report->first_retyped_line = line;
    const int tries = line == 1 ? TRIES_OF_VERY_FIRST_KEY : TRIES_OF_FIRST_KEY;
    for (int try = 1; try < tries && result == KEYING_NO_ECHO; try++)
        result = keying_press(keying, key);
    return result;
}

/* BASIC passes over a line of one space, and the monitor refuses it. A real line would not do as a
 * test: the monitor obeys the last row of the screen, where a long one ends. */
static bool is_at_monitor(struct link *link) {
    link_put(link, ' ');
    link_get(link, LINK_PATIENCE);
    link_drain(link, closing_quiet_seconds);
    link_put(link, '\r');
    const int first = link_get(link, LINK_PATIENCE);
    link_drain(link, closing_quiet_seconds);
    return first != LINK_TIMEOUT && (first & ASCII_MASK) == '?';
}

static bool type_keys(struct keying *keying, const struct send_text_script *script,
                      struct send_text_report *report, struct tape_error *error) {
    struct link *link = keying->link;
    const struct bytes *keys = &script->keys;
    unsigned line = 1;
    for (size_t i = 0, unanswered = 0; i < keys->size; i++) {
        if (line == script->first_basic_line && !keying->within_line) {
            keying_listen(keying, closing_quiet_seconds, closing_seconds);
            if (is_at_monitor(link))
                return link_fail(link, error,
                                 "line %u is BASIC, but the machine is at the monitor's prompt; "
                                 "leave out --text, and `send` starts BASIC and loads the program",
                                 line);
        }
        if (i == keys->size - script->unechoed)
            keying->pace.has_buffer = false;
        const uint8_t key = keys->data[i];
        const bool starts_line = !keying->within_line;
        const enum keying_result result =
            starts_line ? press_first_key(keying, key, line, report) : keying_press(keying, key);
        if (result == KEYING_NO_PROMPT)
            return link_fail(link, error, "the prompt '%s' did not follow line %u within %d s",
                             keying->pace.prompt, line, KEYING_PROMPT_SECONDS);
        unanswered = result == KEYING_NO_ECHO ? unanswered + 1 : 0;
        if (link->broken || unanswered >= (starts_line ? 1 : MOST_UNANSWERED))
            return link_fail(link, error,
                             "no echo came at line %u; check that the machine is waiting for "
                             "input at %s, and E1 pins 3, 7 and 12. If it never echoes, pace it "
                             "with --char-delay",
                             line, line_name(link->line).text);
        line += key < ' ';
        link_progress(link, i + 1, keys->size);
    }
    return true;
}

/* Waits for the last echoes, and for whatever flow control is holding: closing would lose it. */
static bool finish(struct keying *keying, struct tape_error *error) {
    struct link *link = keying->link;
    const double deadline = link_now(link) + KEYING_PROMPT_SECONDS;
    do
        keying_listen(keying, closing_quiet_seconds, LINK_PATIENCE);
    while (link_is_held(link) && !link->broken && link_now(link) < deadline);
    keying_listen(keying, closing_quiet_seconds, closing_seconds);
    return (!link->broken && !link_is_held(link)) ||
           link_fail(link, error, "the end of the text was not sent");
}

bool send_text(const struct keying *keying, const struct send_text_script *script,
               struct send_text_report *report, struct tape_error *error) {
    struct transcript transcript = {.caller = keying};
    struct keying recording = {keying->link, keying->pace, record, &transcript};
    *report = (struct send_text_report){0};
    link_discard(keying->link);
    const bool typed = type_keys(&recording, script, report, error) && finish(&recording, error) &&
                       (!transcript.bytes.failed || tape_fail_memory(error));
    report->checked = typed && transcript.bytes.size > 0;
    if (report->checked)
        report->losses = echo_check(script->keys.data, script->keys.size - script->unechoed,
                                    transcript.bytes.data, transcript.bytes.size);
    bytes_free(&transcript.bytes);
    return typed;
}
