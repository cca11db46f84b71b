/* An emulated Microtan on the far end of a link, in the machine's own time, with a cable that can
 * be made to misbehave. A minute of it takes a fraction of a second, and the same on every run.
 *
 *     struct rig *rig = rig_new(&(struct machine_setup){.acia = ACIA_W65C51N});
 *     session_send(&rig->link, ...);
 *     rig_free(rig);
 */
#pragma once

#include "emu/machine.h"
#include "tests/support/support.h"
#include "tools/jobs/serial/session.h"

enum rig_direction { RIG_TO_MACHINE, RIG_TO_HOST };
enum { RIG_DROP = -1 };

/* The chance of each mishap, for each byte in either direction. */
struct rig_noise {
    double drop, corrupt, insert;
    double stall; /* holds up that direction for as much as three seconds */
};

struct rig_lane {
    struct bytes queue;
    size_t next;
    double stalled_until;
};

struct rig {
    struct machine machine;
    struct link link;

    struct rig_noise noise;
    struct support_random random;
    /* If not NULL, sees each byte, and returns it, another, or RIG_DROP. */
    int (*tamper)(struct rig *rig, enum rig_direction direction, uint8_t byte);
    int tamperings;    /* for `tamper` to count with */
    double cut_at;     /* if not 0, the cable is pulled at this time... */
    double hang_up_at; /* ...or the port disappears */
    bool ignores_rate; /* as MAME's pty does */
    bool hardware_flow;
    uint32_t slowest_baud; /* a lower rate silently becomes this, as in an FTDI chip... */
    bool admits_limits;    /* ...or is refused, as is a second stop bit, as by a CP2101 */

    struct rig_lane lanes[2];
};

/* Connects the cable and lets the machine start. `setup` may be NULL. */
struct rig *rig_new(const struct machine_setup *setup);

/* With the real TANBUG 2.3 and BASIC. Skips the test if they are not there. */
struct rig *rig_new_with_real_rom(enum acia_variant variant);

/* With a monitor that has no serial console, as TANBUG 1 has none. */
struct rig *rig_new_without_console(const struct machine_setup *setup);

void rig_free(struct rig *rig);

/* Makes a new link, as a new run of the program would, on a cable that is whole again. */
void rig_reconnect(struct rig *rig);

double rig_seconds(const struct rig *rig);

/* Random bytes at `address`. The program lasts until the next call. */
struct program *rig_random_program(uint64_t seed, uint16_t address, size_t size);

bool rig_holds(const struct rig *rig, const struct program *program);

/* These fail the test if the transfer fails or its bytes are wrong. `options` may be NULL. */
struct session_report rig_assert_sends(struct rig *rig, const struct program *program,
                                       const struct session_options *options);
struct session_report rig_assert_receives(struct rig *rig, uint16_t first, uint16_t last,
                                          const struct session_options *options);
