#include "tools/jobs/serial/send_text.h"

#include <string.h>

#include "libtape/program/text.h"

enum {
    TRIES_OF_FIRST_KEY = 8,
    TRIES_OF_VERY_FIRST_KEY = 2,
    MOST_UNANSWERED = 4,
    TRANSCRIPT_LIMIT = 16 * SEND_TEXT_LIMIT
};

static const double closing_quiet_seconds = 0.3;
static const double closing_seconds = 5; /* for a program that goes on printing */

static bool append_lines(const char *name, const struct text *text, struct bytes *keys,
                         struct tape_error *error) {
    if (!text->is_plausible || text->is_cut)
        return tape_fail(error, "%s is not text; leave out --text to send a program file", name);
    unsigned number = 1;
    for (size_t at = 0; at < text->size; number++) {
        const char *line = text->lines + at;
        const size_t length = strlen(line);
        at += length + 1;
        if (strchr(line, TEXT_FOREIGN))
            return tape_fail(error,
                             "%s: line %u has a character that is not printable ASCII; replace it, "
                             "or use --raw to send the bytes as they are",
                             name, number);
        if (length == 0 && at == text->size)
            break; /* what follows the last line's ending is no line */
        bytes_append(keys, line, length);
        bytes_push(keys, '\r');
    }
    return true;
}

bool send_text_keys(const char *name, const struct bytes *file, bool raw, struct bytes *keys,
                    struct tape_error *error) {
    if (file->size == 0)
        return tape_fail(error, "%s is empty", name);
    struct text text = {0};
    if (raw)
        bytes_append(keys, file->data, file->size);
    const bool read = raw || (text_decode(file->data, file->size, &text, error) &&
                              append_lines(name, &text, keys, error));
    text_free(&text);
    return read && (!keys->failed || tape_fail_memory(error));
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

static bool type_keys(struct keying *keying, const struct bytes *keys,
                      struct send_text_report *report, struct tape_error *error) {
    struct link *link = keying->link;
    unsigned line = 1;
    for (size_t i = 0, unanswered = 0; i < keys->size; i++) {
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

bool send_text(const struct keying *keying, const struct bytes *keys,
               struct send_text_report *report, struct tape_error *error) {
    struct transcript transcript = {.caller = keying};
    struct keying recording = {keying->link, keying->pace, record, &transcript};
    *report = (struct send_text_report){0};
    link_discard(keying->link);
    const bool typed = type_keys(&recording, keys, report, error) && finish(&recording, error) &&
                       (!transcript.bytes.failed || tape_fail_memory(error));
    report->checked = typed && transcript.bytes.size > 0;
    if (report->checked)
        report->losses =
            echo_check(keys->data, keys->size, transcript.bytes.data, transcript.bytes.size);
    bytes_free(&transcript.bytes);
    return typed;
}
