#include "tools/jobs/verify/dump.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/builtin.h"
#include "tools/jobs/machine/typist.h"
#include "tools/jobs/verify/transcript.h"

static const double TONE_STEADY = 0.05; /* seconds after Return */

/* Generous bounds, in seconds, on how long a routine that works can take. */
static const double LONGEST_BYTE = 0.1;
static const double LONGEST_PREAMBLE = 10;

enum { LIVE_STACK = 0x01E9 };

static bool is_in_use(const struct routines *routines, const struct machine *machine,
                      uint32_t address, uint8_t value) {
    if (address >= LIVE_STACK)
        return address < DISPLAY_ADDRESS;
    if (routines_are_in_rom(routines))
        return address < routines->format->routines->lowest_free;
    /* DUMPC0 may dump itself. */
    return address < BUILTIN_LOAD || machine->ram[address] != value;
}

static bool refuse_address(uint32_t address, struct tape_error *error) {
    return tape_fail(error,
                     "the program has a byte at %04X, which the machine needs while it dumps; "
                     "`microtan encode` has no such limit",
                     address);
}

static bool check_place(const struct routines *routines, const struct machine *machine,
                        const struct record *record, struct tape_error *error) {
    if (record->start + record->size > machine->ram_size)
        return tape_fail(error,
                         "the program ends at %04zX, and RAM at %04zX; `microtan encode` has no "
                         "such limit",
                         record->start + record->size - 1, machine->ram_size - 1);
    for (uint32_t offset = 0; offset < record->size; offset++) {
        if (is_in_use(routines, machine, record->start + offset, record->data[offset]))
            return refuse_address(record->start + offset, error);
    }
    return true;
}

static void put_address(struct machine *machine, uint16_t at, size_t address) {
    machine_load(machine, at, (const uint8_t[]){(uint8_t)address, (uint8_t)(address >> 8)}, 2);
}

/* The recorder starts once the tone is steady, as the manual says: setting up the 6522 makes a
 * spike. */
static void start_dumpc0(struct machine *machine, const struct record *record,
                         double leader_seconds, struct recorder *recorder) {
    char command[8];
    snprintf(command, sizeof command, "G%X\r", BUILTIN_DUMP);
    put_address(machine, BUILTIN_FIRST_ADDRESS, record->start);
    put_address(machine, BUILTIN_LAST_ADDRESS, record->start + record->size - 1);
    machine_type(machine, command);
    machine_run_for(machine, TONE_STEADY);
    recorder_start(recorder, machine);
    machine_run_for(machine, leader_seconds);
    machine_type(machine, " ");
}

static void start_xbug(const struct routines *routines, struct machine *machine,
                       const struct record *record, struct recorder *recorder) {
    char command[32];
    snprintf(command, sizeof command, "D%X,%zX,%.*s\r", record->start,
             record->start + record->size - 1,
             (int)format_typed_length(routines->format, &record->name),
             (const char *)record->name.bytes);
    machine_type(machine, command);
    routines_settle_name(machine, &record->name);
    recorder_start(recorder, machine);
}

static bool run_to_prompt(struct machine *machine, const struct record *record,
                          struct tape_error *error) {
    struct transcript transcript;
    transcript_start(&transcript, machine, false);
    machine_run_for(machine, LONGEST_PREAMBLE + LONGEST_BYTE * (double)record->size);
    transcript_stop(machine);
    if (!transcript.ended)
        return tape_fail(error, "the dump never ended; try --firmware " FIRMWARE_BUILT_IN);
    for (uint32_t offset = 0; offset < record->size; offset++) {
        if (machine->ram[record->start + offset] != record->data[offset])
            return refuse_address(record->start + offset, error);
    }
    return true;
}

/* XBUG turns its output off early in a half-cycle, and no audio rate could hold that sliver. */
static void drop_last_sliver(const struct format *format, struct recorder *recorder) {
    const double short_clocks = format->frame.short_seconds * MACHINE_CLOCK_HZ;
    struct pulses *pulses = &recorder->pulses;
    if (pulses->count > 0 &&
        pulses->runs[pulses->count - 1].seconds * recorder->clock_hz < short_clocks - 1.5)
        pulses->count--;
}

static bool dump_on(struct machine *machine, const struct routines *routines,
                    const struct record *record, double leader_seconds, struct recorder *recorder,
                    struct tape_error *error) {
    if (!routines_start(routines, machine))
        return tape_fail(error,
                         "the firmware never gave its prompt; try --firmware " FIRMWARE_BUILT_IN);
    if (!check_place(routines, machine, record, error))
        return false;

    if (routines_are_in_rom(routines))
        start_xbug(routines, machine, record, recorder);
    else
        start_dumpc0(machine, record, leader_seconds, recorder);
    /* Only now, as typing scrolls the screen, which a program may cover. */
    machine_load(machine, (uint16_t)record->start, record->data, record->size);
    const bool dumped = run_to_prompt(machine, record, error);
    machine_run_for(machine, FORMAT_TRAILER_SECONDS);
    drop_last_sliver(routines->format, recorder);
    recorder_stop(recorder, machine);
    return dumped;
}

bool dump_record(const struct routines *routines, const struct record *record,
                 double leader_seconds, struct recorder *recorder, struct tape_error *error) {
    struct machine *machine = malloc(sizeof *machine);
    if (!machine)
        return tape_fail_memory(error);
    const bool dumped = dump_on(machine, routines, record, leader_seconds, recorder, error);
    free(machine);
    return dumped && (!recorder->pulses.failed || tape_fail_memory(error));
}
