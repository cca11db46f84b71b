#include "tools/jobs/serial/keying.h"

#include <string.h>

#include "libtape/program/text.h"
#include "tools/jobs/serial/ascii.h"

/* BASIC is deaf for 0.2 s after Return. */
const struct keying_pace keying_microtan_pace = {.echo_seconds = LINK_PATIENCE,
                                                 .line_seconds = 0.3};

const struct keying_pace keying_bbc_pace = {.line_seconds = 0.3, .has_buffer = true};

/* How long a buffered line may wait while the machine deals with the one before. */
static const double buffered_seconds = 5;

static const char *recent_end(const struct keying *keying, size_t length) {
    return keying->recent + KEYING_LONGEST_PROMPT - length;
}

/* The next byte, or LINK_TIMEOUT at the deadline, however much is still coming. */
static int hear(struct keying *keying, double deadline) {
    const int byte = link_get_by(keying->link, deadline);
    if (byte == LINK_TIMEOUT)
        return byte;
    keying->has_heard = true;
    memmove(keying->recent, keying->recent + 1, KEYING_LONGEST_PROMPT - 1);
    keying->recent[KEYING_LONGEST_PROMPT - 1] = (char)(byte & ASCII_MASK);
    keying->heard(keying->context, byte & ASCII_MASK);
    return link_now(keying->link) > deadline + LINK_PATIENCE ? LINK_TIMEOUT : byte & ASCII_MASK;
}

/* The M command's ",A9,", after which the monitor is listening at once. */
static bool at_monitor_value(const struct keying *keying) {
    const char *end = recent_end(keying, 4);
    return end[0] == ',' && text_hex_length(end + 1) == 2 && end[3] == ',';
}

static bool at_prompt(const struct keying *keying) {
    const char *prompt = keying->pace.prompt;
    return prompt ? strcmp(recent_end(keying, strlen(prompt)), prompt) == 0
                  : at_monitor_value(keying);
}

static bool await_prompt(struct keying *keying) {
    const double deadline = link_deadline(keying->link, KEYING_PROMPT_SECONDS);
    while (!at_prompt(keying) && hear(keying, deadline) != LINK_TIMEOUT)
        continue;
    return at_prompt(keying);
}

static void await_quiet(struct keying *keying) {
    struct link *link = keying->link;
    const double deadline = link_deadline(link, KEYING_PROMPT_SECONDS);
    /* Quiet counts from the answer, however late that is. G has none. */
    if (*recent_end(keying, 1) == '\0')
        hear(keying, link_deadline(link, keying->pace.echo_seconds));
    while (!at_prompt(keying) && link_now(link) < deadline &&
           hear(keying, link_deadline(link, keying->pace.line_seconds)) != LINK_TIMEOUT)
        continue;
}

/* A machine that echoes shows, by the new line, that it has emptied its buffer. */
static void await_line_taken(struct keying *keying) {
    const double deadline = link_deadline(keying->link, buffered_seconds);
    for (int byte = 0; keying->has_heard && byte != '\r' && byte != LINK_TIMEOUT;)
        byte = hear(keying, deadline);
}

static bool await_echo(struct keying *keying, uint8_t key) {
    const double deadline = link_deadline(keying->link, keying->pace.echo_seconds);
    for (int byte; (byte = hear(keying, deadline)) != LINK_TIMEOUT;)
        if (text_upper((char)byte) == text_upper((char)key))
            return true;
    return false;
}

/* Lets the output leave the wire, and `seconds` more go by. */
static void pause_for(struct keying *keying, double seconds) {
    const double until = link_deadline(keying->link, seconds) - link_wire_seconds(keying->link, 1);
    while (hear(keying, until) != LINK_TIMEOUT)
        continue;
}

enum keying_result keying_press(struct keying *keying, uint8_t key) {
    const struct keying_pace *pace = &keying->pace;
    /* What answers Return depends on the line, but an empty one always gets a new line. */
    const bool is_echoed = key == '\r' ? !keying->within_line : key >= ' ' && key != ASCII_DEL;
    keying->within_line = key >= ' ';
    memset(keying->recent, 0, sizeof keying->recent);
    link_put(keying->link, key);

    if (pace->echo_seconds > 0 && is_echoed && !await_echo(keying, key))
        return KEYING_NO_ECHO;
    if (key == ASCII_DEL)
        hear(keying, link_deadline(keying->link, pace->echo_seconds));
    if (key == '\r' && pace->has_buffer)
        await_line_taken(keying);
    if (key < ' ' && pace->prompt && !await_prompt(keying))
        return KEYING_NO_PROMPT;
    if (key < ' ' && !pace->prompt && pace->line_seconds > 0)
        await_quiet(keying);
    pause_for(keying, pace->character_seconds);
    return KEYING_DONE;
}

void keying_listen(struct keying *keying, double quiet, double most) {
    const double end = link_now(keying->link) + most;
    while (hear(keying, link_deadline(keying->link, quiet)) != LINK_TIMEOUT &&
           link_now(keying->link) < end)
        continue;
}
