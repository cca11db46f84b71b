#include "tools/host/serial/port.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "tools/host/serial/termios_line.h"

struct port {
    struct sp_port *device; /* NULL for a pseudo-terminal */
    int descriptor;
    bool hardware_flow;
};

/* libserialport's own waits spin after a hang-up, so both kinds of port wait here. */
static short await(const struct port *port, short event, double seconds) {
    struct pollfd watch = {.fd = port->descriptor, .events = event};
    return poll(&watch, 1, (int)ceil(seconds * 1000)) > 0 ? watch.revents : 0;
}

static ssize_t moved_or_gone(ssize_t moved, short events) {
    const bool failed = moved < 0 && errno != EAGAIN && errno != EINTR;
    if (moved > 0)
        return moved;
    return failed || (events & (POLLHUP | POLLERR | POLLNVAL)) ? -1 : 0;
}

static ssize_t port_read(void *context, uint8_t *data, size_t size, double seconds) {
    const struct port *port = context;
    const short events = await(port, POLLIN, seconds);
    if (!events)
        return 0;
    return moved_or_gone(port->device ? sp_nonblocking_read(port->device, data, size)
                                      : read(port->descriptor, data, size),
                         events);
}

static ssize_t port_write(void *context, const uint8_t *data, size_t size, double seconds) {
    const struct port *port = context;
    const short events = await(port, POLLOUT, seconds);
    if (!events)
        return 0;
    return moved_or_gone(port->device ? sp_nonblocking_write(port->device, data, size)
                                      : write(port->descriptor, data, size),
                         events);
}

static bool port_set_line(void *context, struct line line) {
    static const enum sp_parity parities[] = {SP_PARITY_NONE, SP_PARITY_ODD, SP_PARITY_EVEN,
                                              SP_PARITY_MARK, SP_PARITY_SPACE};
    const struct port *port = context;
    if (!port->device)
        return termios_set_line(port->descriptor, line);
    return sp_set_baudrate(port->device, (int)line.baud) == SP_OK &&
           sp_set_bits(port->device, line.framing.data_bits) == SP_OK &&
           sp_set_parity(port->device, parities[line.framing.parity]) == SP_OK &&
           sp_set_stopbits(port->device, line.framing.stop_bits) == SP_OK;
}

static bool port_is_held(void *context) {
    const struct port *port = context;
    enum sp_signal signals;
    return port->device && port->hardware_flow && sp_get_signals(port->device, &signals) == SP_OK &&
           (!(signals & SP_SIG_CTS) || sp_output_waiting(port->device) > 0);
}

static double port_now(void *context) {
    (void)context;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

struct transport port_transport(struct port *port) {
    return (struct transport){port, port_read, port_write, port_set_line, port_is_held, port_now};
}

static bool explain(const char *path, int cause, struct tape_error *error) {
    struct stat file;
    const struct group *group = stat(path, &file) == 0 ? getgrgid(file.st_gid) : NULL;
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return tape_fail(error,
                         "%s is busy; close the program that has it open, such as another terminal "
                         "or ModemManager",
                         path);
    if (cause == EACCES && group && (file.st_mode & S_IWGRP))
        return tape_fail(error,
                         "%s: no permission; join its group with `sudo usermod -aG %s $USER`, then "
                         "log in again",
                         path, group->gr_name);
    if (cause == EACCES)
        return tape_fail(error, "%s: no permission to read and write it; ask its owner", path);
    if (cause == ENOTTY)
        return tape_fail(error, "%s is not a serial port; `microtan ports` lists them", path);
    return tape_fail(error, "%s: %s; is the adapter plugged in? `microtan ports` lists the ports",
                     path, strerror(cause));
}

/* The lock is the one that other terminal programs take. */
static bool lock(const struct port *port) {
    return flock(port->descriptor, LOCK_EX | LOCK_NB) == 0;
}

static bool open_device(struct port *port, const struct port_settings *settings) {
    const bool rts = port->hardware_flow || settings->rts == PORT_SIGNAL_ON;
    return sp_open(port->device, SP_MODE_READ_WRITE) == SP_OK &&
           sp_get_port_handle(port->device, &port->descriptor) == SP_OK && lock(port) &&
           sp_set_flowcontrol(port->device, SP_FLOWCONTROL_NONE) == SP_OK &&
           sp_set_dtr(port->device, settings->dtr == PORT_SIGNAL_ON ? SP_DTR_ON : SP_DTR_OFF) ==
               SP_OK &&
           sp_set_rts(port->device, rts ? SP_RTS_ON : SP_RTS_OFF) == SP_OK;
}

static bool open_terminal(struct port *port, const char *path) {
    port->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return port->descriptor >= 0 && lock(port) && termios_make_raw(port->descriptor);
}

/* Sets errno on failure. */
static bool open_either(struct port *port, const char *path, const struct port_settings *settings) {
    struct stat file;
    if (stat(path, &file) != 0)
        return false;
    if (!S_ISCHR(file.st_mode)) {
        errno = ENOTTY;
        return false;
    }
    /* libserialport follows no links, and /dev/serial/by-id holds nothing else. */
    char *real_path = realpath(path, NULL);
    if (real_path && sp_get_port_by_name(real_path, &port->device) != SP_OK)
        port->device = NULL;
    free(real_path);
    /* libserialport 0.1.1 puts the RTS/CTS flag in the wrong word, where it does nothing. */
    return (port->device ? open_device(port, settings) : open_terminal(port, path)) &&
           termios_set_hardware_flow(port->descriptor, port->hardware_flow);
}

struct port *port_open(const char *path, const struct port_settings *settings,
                       struct tape_error *error) {
    struct port *port = malloc(sizeof *port);
    if (!port) {
        tape_fail_memory(error);
        return NULL;
    }
    *port = (struct port){.descriptor = -1, .hardware_flow = settings->flow == PORT_HARDWARE_FLOW};
    if (open_either(port, path, settings))
        return port;
    explain(path, errno, error);
    port->hardware_flow = false; /* any output that is waiting belongs to another program */
    port_close(port);
    return NULL;
}

void port_close(struct port *port) {
    if (!port)
        return;
    if (port_is_held(port))
        sp_flush(port->device, SP_BUF_OUTPUT); /* or closing would wait for it */
    if (port->device) {
        sp_close(port->device);
        sp_free_port(port->device);
    } else if (port->descriptor >= 0) {
        close(port->descriptor);
    }
    free(port);
}
