/* Types keys down the line no faster than the far end can take them.
 *
 * A Microtan has no type-ahead, and is deaf for a while after Return. So each key waits for its
 * echo, or for a fixed delay, and each Return for a prompt, or for the line to fall quiet. */
#pragma once

#include "tools/jobs/serial/link.h"

struct keying_pace {
    double echo_seconds;      /* how long a key may wait for its echo; 0 not to wait at all */
    double character_seconds; /* after each key has left the wire, or its echo has come */
    double line_seconds;      /* of quiet after Return */
    const char *prompt;       /* if not NULL, Return waits for this instead */
    bool has_buffer; /* the far end keeps a line of type-ahead, so none may follow until it is taken
                      */
};

/* The pace that suits the Microtan's monitor and BASIC. */
extern const struct keying_pace keying_microtan_pace;

/* A line at a time, for a BBC Micro. It needs no flow control, which some adapters lack. */
extern const struct keying_pace keying_bbc_pace;

enum { KEYING_LONGEST_PROMPT = 32, KEYING_PROMPT_SECONDS = 30 };

/* Set the first four members and leave the rest zero. */
struct keying {
    struct link *link;
    struct keying_pace pace;
    void (*heard)(void *context, uint8_t byte); /* is given all that comes back, as 7-bit bytes */
    void *context;

    bool within_line, has_heard;
    char recent[KEYING_LONGEST_PROMPT + 1]; /* the last that was heard since the last key */
};

enum keying_result { KEYING_DONE, KEYING_NO_ECHO, KEYING_NO_PROMPT };

/* Types a key, and waits until the next may follow. Any control character is paced as Return is. */
enum keying_result keying_press(struct keying *keying, uint8_t key);

/* Passes on what comes, until `quiet` seconds go by with nothing or `most` seconds in all. */
void keying_listen(struct keying *keying, double quiet, double most);
