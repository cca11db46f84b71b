#include "tools/jobs/verify/routines.h"

#include <stdio.h>

#include "6502/bootstrap.h"
#include "emu/builtin.h"
#include "tools/jobs/machine/typist.h"

enum { XBUG_FIRST = 0xF000, XBUG_LAST = 0xF7FF };

static const double LONGEST_START_SECONDS = 3;
/* The command has stored the name by then, and nothing on tape comes so soon. */
static const double NAME_STORED_SECONDS = 0.05;

bool routines_are_in_rom(const struct routines *routines) {
    return routines->format->routines->are_in_rom && !routines->is_bootstrap;
}

struct code_range routines_code(const struct routines *routines) {
    const struct format_routines *facts = routines->format->routines;
    if (routines->is_bootstrap)
        return (struct code_range){BOOTSTRAP_START, BOOTSTRAP_START + sizeof bootstrap_image - 1};
    if (facts->are_in_rom)
        return (struct code_range){XBUG_FIRST, XBUG_LAST};
    return (struct code_range){facts->entry, (uint16_t)(facts->lowest_free - 1)};
}

struct routines routines_choose(const struct firmware *firmware, struct routines_wanted wanted) {
    struct routines routines = {.format = wanted.format,
                                .is_bootstrap = wanted.bootstrap,
                                .ram_size = wanted.ram_size ? wanted.ram_size : MACHINE_RAM_47K};
    const enum firmware_slot slot =
        routines_are_in_rom(&routines) ? FIRMWARE_XBUG : FIRMWARE_CASSETTE;
    const struct firmware_identity *code = wanted.bootstrap ? NULL : firmware->parts[slot].identity;
    const struct firmware_identity *monitor = firmware->parts[FIRMWARE_TANBUG].identity;
    bool fast_clock = wanted.double_speed;

    routines.xbug_unfit = code && code->double_clock && wanted.double_speed;
    if (code && !routines.xbug_unfit) {
        routines.kind = slot == FIRMWARE_XBUG ? ROUTINES_XBUG : ROUTINES_ORIGINAL;
        routines.tape_code = &firmware->parts[slot];
        fast_clock = fast_clock || code->double_clock;
        /* Another monitor may print from anywhere, and its messages would go unseen. */
        if (monitor && monitor->sha1)
            routines.monitor = &firmware->parts[FIRMWARE_TANBUG];
    }
    routines.clock_hz = fast_clock ? MACHINE_FAST_CLOCK_HZ : MACHINE_CLOCK_HZ;
    if (wanted.clock_hz)
        routines.clock_hz = wanted.clock_hz;
    return routines;
}

double routines_speed(const struct routines *routines) {
    const bool halved = routines->tape_code && routines->tape_code->identity->double_clock;
    return (double)routines->clock_hz / (halved ? MACHINE_FAST_CLOCK_HZ : MACHINE_CLOCK_HZ);
}

static void build_rom(const struct routines *routines, uint8_t rom[FIRMWARE_ROM_SIZE]) {
    struct firmware fitted = {0};
    if (routines->kind == ROUTINES_XBUG)
        fitted.parts[FIRMWARE_XBUG] = *routines->tape_code;
    if (routines->monitor)
        fitted.parts[FIRMWARE_TANBUG] = *routines->monitor;
    firmware_build_rom(&fitted, rom);
}

bool routines_start(const struct routines *routines, struct machine *machine) {
    uint8_t rom[FIRMWARE_ROM_SIZE];
    build_rom(routines, rom);
    machine_init(machine, &(struct machine_setup){.rom = rom,
                                                  .rom_size = sizeof rom,
                                                  .ram_size = routines->ram_size,
                                                  .clock_hz = routines->clock_hz});
    if (!machine_await_key_wait(machine, LONGEST_START_SECONDS))
        return false;

    const char *speed_command = routines->format->routines->speed_command;
    if (routines->is_bootstrap) {
        machine_load(machine, BOOTSTRAP_START, bootstrap_image, sizeof bootstrap_image);
    } else if (speed_command) {
        machine_type(machine, speed_command);
        machine_type(machine, "\r");
    } else if (routines->tape_code) {
        machine_load(machine, BUILTIN_LOAD, routines->tape_code->bytes, FIRMWARE_CASSETTE_SIZE);
    } else {
        machine_load(machine, BUILTIN_LOAD, builtin_cassette.bytes, builtin_cassette.size);
    }
    return machine_await_key_wait(machine, LONGEST_START_SECONDS);
}

void routines_settle_name(struct machine *machine, const struct record_name *name) {
    machine_run_for(machine, NAME_STORED_SECONDS);
    if (name)
        machine_load(machine, BUILTIN_FILE_NAME, name->bytes, name->length);
}

const char *routines_kind_name(enum routines_kind kind) {
    static const char *const NAMES[] = {[ROUTINES_BUILT_IN] = "built-in",
                                        [ROUTINES_ORIGINAL] = "original",
                                        [ROUTINES_XBUG] = "xbug"};
    return NAMES[kind];
}

struct routines_text routines_describe(const struct routines *routines, bool dumping) {
    struct routines_text out;
    const char *clock = routines->clock_hz == MACHINE_FAST_CLOCK_HZ ? ", at 1.5 MHz" : "";
    const char *monitor =
        routines->monitor ? routines->monitor->identity->title : "the built-in monitor";
    const char *original = dumping ? "DUMPC0" : "LOADC0";

    if (routines->kind == ROUTINES_XBUG)
        snprintf(out.text, sizeof out.text, "%s%s, under %s%s",
                 routines->tape_code->identity->sha1 ? "the real " : "",
                 routines->tape_code->identity->title, monitor, clock);
    else if (routines->kind == ROUTINES_ORIGINAL)
        snprintf(out.text, sizeof out.text, "the original %s, under %s%s", original, monitor,
                 clock);
    else if (routines->is_bootstrap)
        snprintf(out.text, sizeof out.text, "the keyed-in bootstrap%s", clock);
    else if (routines->xbug_unfit)
        snprintf(
            out.text, sizeof out.text,
            "built-in%s. Your XBUG is timed for 1.5 MHz and has no double speed; add the stock "
            "one with `microtan firmware add ROM`",
            clock);
    else if (routines_are_in_rom(routines))
        snprintf(out.text, sizeof out.text,
                 "built-in%s. To run the real XBUG: `microtan firmware add ROM`", clock);
    else
        snprintf(out.text, sizeof out.text,
                 "built-in%s. To run the original %s: `microtan firmware add TANEX-MANUAL.txt`",
                 clock, original);
    return out;
}
