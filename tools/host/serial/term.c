#include "tools/host/serial/term.h"

#include <math.h>
#include <termios.h>
#include <unistd.h>

#include "libtape/program/text.h"
#include "tools/host/descriptor.h"
#include "tools/jobs/serial/ascii.h"

enum { QUIT_KEY = 0x1D, NO_KEY = -1, END_OF_KEYS = -2, MOST_UNANSWERED = 3 };

static const double turn_seconds = 0.02;
static const double closing_quiet_seconds = 1;

struct term {
    const struct term_options *options;
    struct keying keying;
    bool interactive;
    int last_typed;
    bool has_echoed; /* the last paced key */
    int unanswered;
};

static void show(void *context, uint8_t byte) {
    struct term *term = context;
    term->options->show(term->options->context, byte);
    term->unanswered = 0;
}

static bool key_is_waiting(void) {
    return descriptor_await(STDIN_FILENO, DESCRIPTOR_READ, 0);
}

static int read_byte(void) {
    uint8_t byte = 0;
    if (!key_is_waiting())
        return NO_KEY;
    return read(STDIN_FILENO, &byte, 1) == 1 ? byte : END_OF_KEYS;
}

/* An arrow or function key arrives as ESC [ ... or ESC O ..., and the ESC would break a program. */
static int read_key_from_terminal(void) {
    const int byte = read_byte();
    if (byte != ASCII_ESC || !key_is_waiting())
        return byte == QUIT_KEY ? END_OF_KEYS : byte;
    int next = read_byte();
    if (next == '[' || next == 'O')
        do
            next = read_byte();
        while (next >= ' ' && next < '@');
    return NO_KEY;
}

/* In a file, any line ending means Return. */
static int read_key_from_file(struct term *term) {
    const int byte = read_byte();
    const int previous = term->last_typed;
    if (byte >= 0)
        term->last_typed = byte;
    if (byte == '\n')
        return previous == '\r' ? NO_KEY : '\r';
    return byte;
}

static void press(struct term *term, uint8_t typed) {
    const uint8_t key = typed == ASCII_BS          ? ASCII_DEL
                        : term->options->keep_case ? typed
                                                   : (uint8_t)text_upper((char)typed);
    if (term->interactive && !key_is_waiting()) {
        link_put(term->keying.link, key);
        return;
    }
    /* A far end that has stopped echoing is not waited for until it speaks again. */
    term->keying.pace = term->options->pace;
    if (term->unanswered >= MOST_UNANSWERED)
        term->keying.pace.echo_seconds = 0;
    /* A machine that echoes, and missed the start of a line, was still busy with the last. */
    const bool may_repeat = term->has_echoed && !term->keying.within_line;
    enum keying_result result = keying_press(&term->keying, key);
    if (result == KEYING_NO_ECHO && may_repeat)
        result = keying_press(&term->keying, key);
    term->has_echoed = result == KEYING_DONE;
    term->unanswered += result == KEYING_NO_ECHO;
}

static void converse(struct term *term) {
    struct link *link = term->keying.link;
    while (!link->broken) {
        const int key = term->interactive ? read_key_from_terminal() : read_key_from_file(term);
        if (key == END_OF_KEYS)
            break;
        if (key == NO_KEY)
            keying_listen(&term->keying, turn_seconds, turn_seconds);
        else if (key <= ASCII_MASK)
            press(term, (uint8_t)key);
    }
    if (!term->interactive)
        keying_listen(&term->keying, closing_quiet_seconds, INFINITY);
}

bool term_run(struct link *link, const struct term_options *options, struct tape_error *error) {
    struct term term = {.options = options};
    term.keying = (struct keying){link, options->pace, show, &term};

    struct termios saved;
    term.interactive = tcgetattr(STDIN_FILENO, &saved) == 0;
    if (term.interactive) {
        struct termios raw = saved;
        cfmakeraw(&raw);
        raw.c_oflag = saved.c_oflag;
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    converse(&term);
    if (term.interactive)
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved);

    const struct link_observer *observer = &link->observer;
    const bool cancelled = observer->cancelled && observer->cancelled(observer->context);
    return !link->broken || cancelled || link_fail(link, error, "the link failed");
}
