#include "tools/host/serial/term.h"

#include <math.h>
#include <termios.h>
#include <unistd.h>

#include "tools/host/descriptor.h"
#include "tools/jobs/serial/ascii.h"

enum { QUIT_KEY = 0x1D, NO_KEY = -1, END_OF_KEYS = -2 };

static const double turn_seconds = 0.02;
static const double closing_quiet_seconds = 1;

struct term {
    struct teletype teletype;
    bool interactive;
    int last_typed;
};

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

static void converse(struct term *term) {
    struct keying *keying = &term->teletype.keying;
    while (!keying->link->broken) {
        const int key = term->interactive ? read_key_from_terminal() : read_key_from_file(term);
        if (key == END_OF_KEYS)
            break;
        if (key == NO_KEY)
            keying_listen(keying, turn_seconds, turn_seconds);
        else if (key <= ASCII_MASK)
            teletype_press(&term->teletype, (uint8_t)key, term->interactive && !key_is_waiting());
    }
    if (!term->interactive)
        keying_listen(keying, closing_quiet_seconds, INFINITY);
}

bool term_run(struct link *link, const struct teletype_options *options, struct tape_error *error) {
    struct term term = {0};
    teletype_init(&term.teletype, link, options);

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
