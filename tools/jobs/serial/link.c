#include "tools/jobs/serial/link.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_BURST = 1024, LONGEST_BACKLOG = 65536 };

static const double cancellation_interval = 0.1;
static const double longest_hold = 10;
/* How long a USB adapter, or an emulator on a busy computer, may sit on a byte. */
static const double adapter_delay = 0.3;

static const char hung_up[] =
    "the port has gone; was the adapter unplugged, or the emulator stopped?";
static const char held[] =
    "the port will not send, as its CTS input is off; check that wire (pin 8 of a 9-pin plug), or "
    "use --flow none";

static bool is_usable(struct link *link) {
    const struct link_observer *observer = &link->observer;
    if (!link->broken && observer->cancelled && observer->cancelled(observer->context))
        link->broken = "interrupted";
    return !link->broken;
}

bool link_set_line(struct link *link, struct line line, struct tape_error *error) {
    link->line = line;
    return link->transport.set_line(link->transport.context, line) ||
           link_fail(link, error, "this port cannot be set to %s", line_name(line).text);
}

double link_now(const struct link *link) {
    return link->transport.now(link->transport.context);
}

bool link_is_held(const struct link *link) {
    return link->transport.is_held && link->transport.is_held(link->transport.context);
}

double link_wire_seconds(const struct link *link, size_t count) {
    return (double)count * line_character_seconds(link->line);
}

void link_write(struct link *link, const uint8_t *data, size_t size) {
    link->wire_free_at = fmax(link->wire_free_at, link_now(link)) + link_wire_seconds(link, size);
    const double deadline = link->wire_free_at + longest_hold;
    while (size > 0 && is_usable(link)) {
        const ssize_t written =
            link->transport.write(link->transport.context, data, size, cancellation_interval);
        if (written < 0) {
            link->broken = hung_up;
            return;
        }
        if (written == 0 && link_now(link) > deadline)
            link->broken = held;
        data += written;
        size -= (size_t)written;
    }
}

void link_put(struct link *link, uint8_t byte) {
    link_write(link, &byte, 1);
}

double link_deadline(const struct link *link, double seconds) {
    return fmax(link->wire_free_at, link_now(link)) + link_wire_seconds(link, 1) + seconds;
}

int link_get_by(struct link *link, double deadline) {
    while (link->input_next == link->input_size) {
        if (!is_usable(link))
            return LINK_TIMEOUT;
        const double left = fmax(deadline - link_now(link), 0);
        const ssize_t size =
            link->transport.read(link->transport.context, link->input, sizeof link->input,
                                 fmin(left, cancellation_interval));
        if (size < 0)
            link->broken = hung_up;
        if (size <= 0 && left == 0)
            return LINK_TIMEOUT;
        link->input_next = 0;
        link->input_size = size > 0 ? (size_t)size : 0;
    }
    return link->input[link->input_next++];
}

int link_get(struct link *link, double seconds) {
    return link_get_by(link, link_deadline(link, seconds));
}

size_t link_gather(struct link *link, double quiet, uint8_t *data, size_t size) {
    size_t count = 0;
    for (int byte; count < size && (byte = link_get(link, quiet)) != LINK_TIMEOUT;)
        data[count++] = (uint8_t)byte;
    return count;
}

void link_drain(struct link *link, double quiet) {
    uint8_t ignored[LONGEST_BURST];
    link_gather(link, quiet, ignored, sizeof ignored);
}

void link_discard(struct link *link) {
    for (size_t i = 0; i < LONGEST_BACKLOG && link_get_by(link, 0) != LINK_TIMEOUT; i++)
        continue;
}

void link_flush(struct link *link) {
    const double end = link->wire_free_at + adapter_delay;
    while (!link->broken && link_now(link) < end)
        link_get_by(link, end);
}

void link_note(const struct link *link, const char *format, ...) {
    if (!link->observer.note || link->broken)
        return;
    char message[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    link->observer.note(link->observer.context, message);
}

void link_progress(const struct link *link, size_t done, size_t total) {
    if (link->observer.progress)
        link->observer.progress(link->observer.context, done, total);
}

bool link_fail(const struct link *link, struct tape_error *error, const char *format, ...) {
    if (link->broken)
        return tape_fail(error, "%s", link->broken);
    if (link_is_held(link))
        return tape_fail(error, "%s", held);
    struct tape_error reason;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    return tape_fail(error, "%s", reason.message);
}
