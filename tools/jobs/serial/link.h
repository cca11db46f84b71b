/* A conversation over a transport: bytes out, and bytes in with a time limit.
 *
 * Time limits count from the moment when the last byte written has left the wire. That is worked
 * out from the rate, because a pty and some USB adapters report it too early.
 *
 * A hang-up or a cancellation breaks the link for good: from then on writes do nothing and reads
 * time out at once. So a protocol need not test for it; its retries run out, and link_fail gives
 * the true reason. */
#pragma once

#include "tools/jobs/serial/transport.h"

enum { LINK_TIMEOUT = -1 };

/* How long to wait for an answer that ought to come at once. It allows for a busy computer. */
#define LINK_PATIENCE 1.5

/* How the user follows and stops the work. Any member may be NULL. */
struct link_observer {
    void *context;
    void (*note)(void *context, const char *message);
    void (*progress)(void *context, size_t done, size_t total);
    bool (*cancelled)(void *context);
};

/* Set `transport` and `observer`, leave the rest zero, and call link_set_line first. */
struct link {
    struct transport transport;
    struct link_observer observer;
    struct line line;
    unsigned retries; /* the protocols count here whatever they have to repeat */

    const char *broken; /* the reason, or NULL */
    double wire_free_at;
    uint8_t input[256];
    size_t input_next, input_size;
};

/* False if the port does not have these settings. */
bool link_set_line(struct link *link, struct line line, struct tape_error *error);

double link_now(const struct link *link);

/* Whether hardware flow control is holding the output back. */
bool link_is_held(const struct link *link);

/* The time that `count` characters take on the wire. */
double link_wire_seconds(const struct link *link, size_t count);

void link_write(struct link *link, const uint8_t *data, size_t size);
void link_put(struct link *link, uint8_t byte);

/* The moment `seconds` after all output has left and one character has had time to come back. */
double link_deadline(const struct link *link, double seconds);

/* The next byte, or LINK_TIMEOUT. A byte that is already waiting is returned even after the
 * deadline, so a loop that skips bytes needs a limit of its own. */
int link_get_by(struct link *link, double deadline);
int link_get(struct link *link, double seconds);

/* Reads until `quiet` seconds pass with nothing, or `size` bytes have come. */
size_t link_gather(struct link *link, double quiet, uint8_t *data, size_t size);

/* Throws input away until `quiet` seconds pass with none, or the far end proves endless. */
void link_drain(struct link *link, double quiet);

/* Throws away the input that has come so far. */
void link_discard(struct link *link);

/* Waits until the output has surely left the port, so that its settings may be changed. */
void link_flush(struct link *link);

void link_note(const struct link *link, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void link_progress(const struct link *link, size_t done, size_t total);

/* As tape_fail, except that a broken link or a port held by CTS takes the blame. */
bool link_fail(const struct link *link, struct tape_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
