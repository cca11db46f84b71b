#include "tools/jobs/serial/install.h"

#include <string.h>

#include "tools/jobs/serial/console.h"
#include "tools/jobs/serial/loader_image.h"
#include "tools/jobs/serial/xmodem.h"

enum { ATTEMPTS = 2, START_THE_LOADER = 0 };

/* The time that the monitor takes to obey G, and more. */
static const double starting_seconds = 0.1;

/* True if every byte came back. The second stop bit gives each echo time to leave, which on the
 * W65C51N it must do before the next is written. */
static bool stream(struct link *link, struct loader_piece body) {
    const struct line line = link->line;
    struct line spaced = line;
    spaced.framing.stop_bits = 2;

    /* The first byte has its top bit set, which a monitor's echo would not. So the rest goes only
     * to the bootstrap: some control characters would hang TANBUG. */
    link_drain(link, starting_seconds);
    link_put(link, body.data[0]);
    if (link_get(link, LINK_PATIENCE) != body.data[0])
        return false;
    link_set_line(link, spaced, NULL); /* a CP2101 cannot, and a 6551 does not need it */

    uint8_t echo[sizeof(struct loader_image)];
    const size_t rest = body.size - 1;
    link_write(link, body.data + 1, rest);
    const size_t echoed = link_gather(link, LINK_PATIENCE, echo, rest);
    return link_set_line(link, line, NULL) && echoed == rest &&
           memcmp(echo, body.data + 1, rest) == 0;
}

/* With a letter, since an ESC that reaches TANBUG while it prints can make it write past the
 * screen. The end shows as the monitor's new line. */
bool install_abandon_bootstrap(struct link *link) {
    link_drain(link, starting_seconds);
    for (size_t i = 0, misses = 0; i < sizeof(struct loader_image); i++) {
        link_put(link, CONSOLE_SPOILER);
        const int echo = link_get(link, LINK_PATIENCE);
        misses = echo == CONSOLE_SPOILER ? 0 : misses + 1;
        if (echo == '\r' || misses == 2)
            return true;
    }
    return false;
}

static bool fail_to_start(const struct link *link, struct tape_error *error) {
    return link_fail(link, error,
                     "the loader did not start at %s; check the cable and its ground wire (E1 pin "
                     "7), press RESET, and try a lower --baud",
                     line_name(link->line).text);
}

static bool type_piece(struct link *link, struct loader_piece piece, struct tape_error *error) {
    return console_write(link, piece.address, piece.data, piece.size, error);
}

/* One bad byte spoils the whole stream, but typing retries each byte by itself. */
static bool type_whole_loader(struct link *link, const struct loader_image *image,
                              struct tape_error *error) {
    const struct loader_piece head = loader_image_head(image);
    link_note(link, "The line is noisy, so the loader is being typed in full.");
    if (!type_piece(link, head, error) || !type_piece(link, loader_image_body(image), error))
        return false;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (!console_go(link, head.address, error))
            return false;
        link_drain(link, starting_seconds);
        if (xmodem_attention(link))
            return true;
    }
    return fail_to_start(link, error);
}

bool install_loader(struct link *link, uint32_t clock_hz, struct tape_error *error) {
    const struct loader_image image = loader_image_build(link->line, clock_hz);
    const struct loader_piece bootstrap = loader_image_bootstrap();
    const struct loader_piece head = loader_image_head(&image);

    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (!type_piece(link, bootstrap, error) || !console_go(link, bootstrap.address, error))
            return false;
        if (stream(link, loader_image_body(&image))) {
            link_put(link, START_THE_LOADER);
            link_get(link, LINK_PATIENCE);
            link_drain(link, starting_seconds); /* noise may have sent it to the monitor */
            if (xmodem_attention(link))
                return xmodem_write(link, head.address, head.data, head.size, NULL, error);
        }
        link->retries++;
        install_abandon_bootstrap(link);
        if (!console_reach_prompt(link))
            return fail_to_start(link, error);
    }
    return type_whole_loader(link, &image, error);
}
