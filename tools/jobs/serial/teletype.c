#include "tools/jobs/serial/teletype.h"

#include "libtape/program/text.h"
#include "tools/jobs/serial/ascii.h"

enum { MOST_UNANSWERED = 3 };

static void show(void *context, uint8_t byte) {
    struct teletype *teletype = context;
    teletype->options.show(teletype->options.context, byte);
    teletype->unanswered = 0;
}

void teletype_init(struct teletype *teletype, struct link *link,
                   const struct teletype_options *options) {
    *teletype =
        (struct teletype){.options = *options, .keying = {link, options->pace, show, teletype}};
}

void teletype_press(struct teletype *teletype, uint8_t typed, bool is_live) {
    struct keying *keying = &teletype->keying;
    const uint8_t key = typed == ASCII_BS             ? ASCII_DEL
                        : teletype->options.keep_case ? typed
                                                      : (uint8_t)text_upper((char)typed);
    if (is_live) {
        link_put(keying->link, key);
        return;
    }
    /* A far end that has stopped echoing is not waited for until it speaks again. */
    keying->pace = teletype->options.pace;
    if (teletype->unanswered >= MOST_UNANSWERED)
        keying->pace.echo_seconds = 0;
    /* A machine that echoes, and missed the start of a line, was still busy with the last. */
    const bool may_repeat = teletype->has_echoed && !keying->within_line;
    enum keying_result result = keying_press(keying, key);
    if (result == KEYING_NO_ECHO && may_repeat)
        result = keying_press(keying, key);
    teletype->has_echoed = result == KEYING_DONE;
    teletype->unanswered += result == KEYING_NO_ECHO;
}
