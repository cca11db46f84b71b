/* Typing a whole text into a machine, and checking its echo. */
#pragma once

#include "libtape/base/bytes.h"
#include "tools/jobs/serial/echo_check.h"
#include "tools/jobs/serial/keying.h"

/* Ten times the largest BASIC program that a Microtan holds, with room to spare for UTF-16. */
enum { SEND_TEXT_LIMIT = 1 << 20 };

/* Appends the keys for a text file in any encoding: each line, less spaces at either end, and then
 * Return. With `raw` the bytes are the keys. `name` is for messages. */
bool send_text_keys(const char *name, const struct bytes *file, bool raw, struct bytes *keys,
                    struct tape_error *error);

struct send_text_report {
    bool checked; /* false if nothing at all came back */
    struct echo_losses losses;
    size_t retyped; /* lines whose first key had no echo, and was typed again... */
    unsigned first_retyped_line;
};

/* Types the keys; `keying->heard` may be NULL. False if it had to stop. Lost keys do not stop it,
 * and are in the report. */
bool send_text(const struct keying *keying, const struct bytes *keys,
               struct send_text_report *report, struct tape_error *error);
