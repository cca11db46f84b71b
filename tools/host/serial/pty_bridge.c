#include "tools/host/serial/pty_bridge.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/host/serial/termios_line.h"

struct pty_bridge {
    struct acia *acia;
    int master;
    int slave; /* held open, so that the pty keeps its settings between one user and the next */
    char *link;
};

static bool open_pty(struct pty_bridge *bridge) {
    bridge->master = posix_openpt(O_RDWR | O_NOCTTY);
    if (bridge->master < 0 || grantpt(bridge->master) != 0 || unlockpt(bridge->master) != 0 ||
        fcntl(bridge->master, F_SETFL, O_NONBLOCK) != 0)
        return false;
    bridge->slave = open(ptsname(bridge->master), O_RDWR | O_NOCTTY | O_CLOEXEC);
    return bridge->slave >= 0 && termios_make_raw(bridge->slave);
}

/* Before the new pty is made, as it may take the name that the old link points to. */
static void remove_if_dangling(const char *link) {
    struct stat file;
    if (lstat(link, &file) == 0 && stat(link, &file) != 0 && errno == ENOENT)
        unlink(link);
}

static bool make_link(struct pty_bridge *bridge, const char *link, struct tape_error *error) {
    remove_if_dangling(link);
    if (!open_pty(bridge))
        return tape_fail(error, "cannot make a pseudo-terminal: %s", strerror(errno));
    if (symlink(ptsname(bridge->master), link) != 0)
        return tape_fail(error, "cannot make the link %s: %s; choose another name", link,
                         strerror(errno));
    bridge->link = strdup(link);
    return bridge->link || tape_fail_memory(error);
}

struct pty_bridge *pty_bridge_open(const char *link, struct acia *acia, struct tape_error *error) {
    struct pty_bridge *bridge = malloc(sizeof *bridge);
    if (!bridge) {
        tape_fail_memory(error);
        return NULL;
    }
    *bridge = (struct pty_bridge){.acia = acia, .master = -1, .slave = -1};
    if (!make_link(bridge, link, error)) {
        pty_bridge_close(bridge);
        return NULL;
    }
    acia_connect(acia);
    return bridge;
}

void pty_bridge_pump(struct pty_bridge *bridge) {
    uint8_t bytes[ACIA_QUEUE_SIZE];
    const size_t backlog = acia_terminal_backlog(bridge->acia);
    const ssize_t typed =
        backlog < sizeof bytes ? read(bridge->master, bytes, sizeof bytes - backlog) : 0;

    /* After the read, so that bytes never go out with the settings from before they were written.
     */
    struct acia_terminal terminal = {0};
    if (termios_get_line(bridge->slave, &terminal.baud, &terminal.stop_bits))
        acia_set_terminal(bridge->acia, terminal);
    for (ssize_t i = 0; i < typed; i++)
        acia_terminal_send(bridge->acia, bytes[i]);

    size_t printed = 0;
    while (acia_terminal_receive(bridge->acia, &bytes[printed]))
        printed++;
    /* A full pty means that nobody is listening, and a real line loses those bytes too. */
    if (printed > 0 && write(bridge->master, bytes, printed) < 0)
        return;
}

void pty_bridge_close(struct pty_bridge *bridge) {
    if (!bridge)
        return;
    if (bridge->link)
        unlink(bridge->link);
    if (bridge->slave >= 0)
        close(bridge->slave);
    if (bridge->master >= 0)
        close(bridge->master);
    free(bridge->link);
    free(bridge);
}
