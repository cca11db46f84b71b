/* Typing a whole text into a machine, and checking its echo. */
#pragma once

#include "libtape/base/bytes.h"
#include "tools/jobs/serial/echo_check.h"
#include "tools/jobs/serial/keying.h"

/* Ten times the largest BASIC program that a Microtan holds, with room to spare for UTF-16. */
enum { SEND_TEXT_LIMIT = 1 << 20 };

enum send_text_machine { SEND_TEXT_MICROTAN, SEND_TEXT_BBC };

struct send_text_options {
    enum send_text_machine machine;
    bool raw; /* the bytes of the file are the keys */
};

struct send_text_script {
    struct bytes keys;
    unsigned first_basic_line;   /* of a listing for the Microtan, from 1; 0 if there is none */
    unsigned first_changed_line; /* with a character, such as a curly quote, that was replaced */
    size_t unechoed;             /* keys at the end that follow a command to stop echoing */
};

/* Makes the keys for a text file in any encoding: each line, less spaces at either end, and then
 * Return. A listing for the Microtan is put into plain capitals, and a line that the machine could
 * not take is refused. `name` is for messages. The caller frees `script->keys`, even after a
 * failure. */
bool send_text_prepare(const char *name, const struct bytes *file, struct send_text_options options,
                       struct send_text_script *script, struct tape_error *error);

struct send_text_report {
    bool checked; /* false if nothing at all came back */
    struct echo_losses losses;
    size_t retyped; /* lines whose first key had no echo, and was typed again... */
    unsigned first_retyped_line;
};

/* Types the keys; `keying->heard` may be NULL. False if it had to stop, as when a listing
 * would go to the monitor. Lost keys do not stop it,
 * and are in the report. */
bool send_text(const struct keying *keying, const struct send_text_script *script,
               struct send_text_report *report, struct tape_error *error);
