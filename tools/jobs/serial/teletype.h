/* The user's end of a serial console: keys go down the line, and what comes back is passed on. */
#pragma once

#include "tools/jobs/serial/keying.h"

struct teletype_options {
    struct keying_pace pace;
    bool keep_case; /* otherwise letters go as capitals, the only kind that the monitor knows */
    void (*show)(void *context, uint8_t byte); /* is given all that comes back, as 7-bit bytes */
    void *context;
};

/* It points into itself, so it must not be copied. */
struct teletype {
    struct teletype_options options;
    struct keying keying; /* for keying_listen, between keys */
    bool has_echoed;      /* the last paced key */
    int unanswered;
};

void teletype_init(struct teletype *teletype, struct link *link,
                   const struct teletype_options *options);

/* A key that `is_live`, having just been struck, goes at once. Any other, as from a paste, is
 * paced, since the Microtan has no type-ahead. Backspace goes as Delete. */
void teletype_press(struct teletype *teletype, uint8_t typed, bool is_live);
