#include "tools/host/serial/port.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "tools/host/descriptor.h"
#include "tools/host/pacer.h"
#include "tools/host/serial/termios_line.h"

struct port {
    int descriptor;         /* our own, which holds the lock and is waited on */
    struct sp_port *device; /* NULL for a pseudo-terminal */
    bool hardware_flow;

    bool is_ours; /* it was not busy, and these are how it was found */
    struct termios found_settings;
    int found_signals; /* -1 if it has none */
};

/* A port that has gone is always ready, moves nothing, and has no settings. */
static ssize_t moved_or_gone(const struct port *port, ssize_t moved) {
    struct termios settings;
    if (moved > 0)
        return moved;
    const bool failed = moved < 0 && errno != EAGAIN && errno != EINTR;
    return failed || tcgetattr(port->descriptor, &settings) != 0 ? -1 : 0;
}

/* libserialport's own waits spin after a hang-up, so both kinds of port wait here. */
static ssize_t port_read(void *context, uint8_t *data, size_t size, double seconds) {
    const struct port *port = context;
    if (!descriptor_await(port->descriptor, DESCRIPTOR_READ, seconds))
        return 0;
    return moved_or_gone(port, port->device ? sp_nonblocking_read(port->device, data, size)
                                            : read(port->descriptor, data, size));
}

static ssize_t port_write(void *context, const uint8_t *data, size_t size, double seconds) {
    const struct port *port = context;
    if (!descriptor_await(port->descriptor, DESCRIPTOR_WRITE, seconds))
        return 0;
    return moved_or_gone(port, port->device ? sp_nonblocking_write(port->device, data, size)
                                            : write(port->descriptor, data, size));
}

/* A driver gives no error for what its chip lacks, but most report what they set instead. A rate
 * that termios cannot name reads as 0. */
static bool took_line(const struct port *port, struct line line) {
    uint32_t baud = 0;
    uint8_t stop_bits = 0;
    return termios_get_line(port->descriptor, &baud, &stop_bits) &&
           (baud == 0 || baud == line.baud) && stop_bits == line.framing.stop_bits;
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
           sp_set_stopbits(port->device, line.framing.stop_bits) == SP_OK && took_line(port, line);
}

static bool port_is_held(void *context) {
    const struct port *port = context;
    enum sp_signal signals;
    return port->device && port->hardware_flow && sp_get_signals(port->device, &signals) == SP_OK &&
           (!(signals & SP_SIG_CTS) || sp_output_waiting(port->device) > 0);
}

static double port_now(void *context) {
    (void)context;
    return pacer_now();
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

/* minicom and cu leave a file that holds their process id. */
static bool has_lock_file(const char *device, const char *folder) {
    char path[PATH_MAX], digits[16] = "";
    snprintf(path, sizeof path, "%s/LCK..%s", folder ? folder : "/var/lock",
             strrchr(device, '/') + 1);
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const pid_t owner = fgets(digits, sizeof digits, file) ? (pid_t)strtol(digits, NULL, 10) : 0;
    fclose(file);
    return owner > 0 && (kill(owner, 0) == 0 || errno == EPERM);
}

/* screen marks the terminal as exclusive, which stops anyone but root from opening it. */
static bool is_exclusive(int descriptor) {
    int exclusive = 0;
#ifdef TIOCGEXCL
    ioctl(descriptor, TIOCGEXCL, &exclusive);
#else
    (void)descriptor;
#endif
    return exclusive != 0;
}

/* Takes the lock that picocom and tio take, and notes the port's state. It changes nothing. */
static bool claim(struct port *port, const char *device, const char *lock_folder) {
    if (has_lock_file(device, lock_folder)) {
        errno = EBUSY;
        return false;
    }
    port->descriptor = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0 || tcgetattr(port->descriptor, &port->found_settings) != 0 ||
        flock(port->descriptor, LOCK_EX | LOCK_NB) != 0)
        return false;
    if (is_exclusive(port->descriptor)) {
        errno = EBUSY;
        return false;
    }
    if (ioctl(port->descriptor, TIOCMGET, &port->found_signals) != 0)
        port->found_signals = -1;
    port->is_ours = true;
    return true;
}

/* From version 0.1.2 the library takes the same lock for itself. */
static bool open_library(struct port *port) {
    if (sp_open(port->device, SP_MODE_READ_WRITE) == SP_OK)
        return true;
    return errno == EWOULDBLOCK && flock(port->descriptor, LOCK_UN) == 0 &&
           sp_open(port->device, SP_MODE_READ_WRITE) == SP_OK;
}

static bool open_device(struct port *port, const struct port_settings *settings) {
    const bool rts = port->hardware_flow || settings->rts == PORT_SIGNAL_ON;
    return open_library(port) && sp_set_flowcontrol(port->device, SP_FLOWCONTROL_NONE) == SP_OK &&
           sp_set_dtr(port->device, settings->dtr == PORT_SIGNAL_ON ? SP_DTR_ON : SP_DTR_OFF) ==
               SP_OK &&
           sp_set_rts(port->device, rts ? SP_RTS_ON : SP_RTS_OFF) == SP_OK;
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
    char device[PATH_MAX];
    if (!realpath(path, device) || !claim(port, device, settings->lock_folder))
        return false;
    if (sp_get_port_by_name(device, &port->device) != SP_OK)
        port->device = NULL;
    /* libserialport 0.1.1 can neither set nor clear RTS/CTS, and fails on a port that has it. */
    return termios_make_raw(port->descriptor) &&
           termios_set_hardware_flow(port->descriptor, false) &&
           (!port->device || open_device(port, settings)) &&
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
    port_close(port);
    return NULL;
}

static void restore(const struct port *port) {
    tcsetattr(port->descriptor, TCSANOW, &port->found_settings);
    if (port->found_signals < 0)
        return;
    int on = port->found_signals & (TIOCM_DTR | TIOCM_RTS);
    int off = on ^ (TIOCM_DTR | TIOCM_RTS);
    ioctl(port->descriptor, TIOCMBIS, &on);
    ioctl(port->descriptor, TIOCMBIC, &off);
}

void port_close(struct port *port) {
    if (!port)
        return;
    if (port_is_held(port))
        sp_flush(port->device, SP_BUF_OUTPUT); /* or closing would wait for it */
    if (port->is_ours)
        restore(port);
    if (port->device) {
        sp_close(port->device);
        sp_free_port(port->device);
    }
    if (port->descriptor >= 0)
        close(port->descriptor);
    free(port);
}
