#include "tools/jobs/machine/start.h"

#include "emu/builtin.h"
#include "tools/jobs/machine/typist.h"
#include "tools/jobs/snapshot/snapshot.h"

#include <stdio.h>

/* Long enough for a banner at 110 baud, and for BASIC to count the RAM. */
static const double PROMPT_SECONDS = 5;

enum { BASIC_COLD_START = 0xE2ED, BASIC_END_POINTER = 0x009C };

void start_machine(struct machine *machine, const struct firmware *firmware,
                   struct machine_setup setup, bool for_tape) {
    uint8_t rom[FIRMWARE_ROM_SIZE];
    firmware_build_rom(firmware, rom);
    setup.rom = rom;
    setup.rom_size = sizeof rom;
    setup.clock_hz = setup.clock_hz ? setup.clock_hz : firmware_clock_hz(firmware);
    machine_init(machine, &setup);
    const struct firmware_place place = firmware_place(FIRMWARE_CASSETTE);
    if (for_tape && firmware_has(firmware, FIRMWARE_CASSETTE))
        machine_load(machine, place.address, firmware->parts[FIRMWARE_CASSETTE].bytes, place.size);
    else if (for_tape)
        machine_load(machine, builtin_cassette.address, builtin_cassette.bytes,
                     builtin_cassette.size);
}

static bool check_fit(const struct machine *machine, const struct program *program,
                      struct tape_error *error) {
    const struct program_segment span = program_span(program);
    if (span.end < machine->ram_size)
        return true;
    return tape_fail(error, "it lies at %04X-%04X, but RAM ends at %04zX; %s", span.start, span.end,
                     machine->ram_size - 1,
                     span.end < MACHINE_RAM_47K ? "give the machine more with --ram"
                                                : "a ROM image goes in with --rom");
}

static void load(struct machine *machine, const struct program *program) {
    struct program_segment segment = {0};
    while (program_next_segment(program, &segment))
        machine_load(machine, segment.start, segment.data, segment.size);
}

static void resume_snapshot(struct machine *machine, const struct program *program) {
    const struct program_snapshot *snapshot = &program->snapshot;
    for (size_t cell = 0; cell < DISPLAY_CELLS; cell++)
        machine->chunky[cell] = snapshot->chunky[cell / 8] >> cell % 8 & 1;
    struct snapshot_store stores[SNAPSHOT_MOST_DEVICE_STORES];
    const size_t count = snapshot_device_stores(snapshot, stores);
    for (size_t i = 0; i < count; i++)
        machine_write(machine, stores[i].address, stores[i].value);
    machine->chunky_on = snapshot->chunky_on;
    machine->cpu.a = snapshot->a;
    machine->cpu.x = snapshot->x;
    machine->cpu.y = snapshot->y;
    machine->cpu.s = snapshot->s;
    machine->cpu.p = snapshot->p;
    machine_jump(machine, program->entry);
}

/* Leaves the processor about to run the instruction at `address`. The G command is best, as it
 * lets Esc stop the program; but a key would end a serial console, and a ROM may be no monitor. */
static void enter(struct machine *machine, uint16_t address, bool at_prompt) {
    if (at_prompt && !machine->acia.modem.dcd) {
        char command[sizeof "GFFFF\r"];
        (void)snprintf(command, sizeof command, "G%X\r", address);
        machine_type(machine, command);
        const uint64_t limit = machine->cpu.clock + machine_clocks(machine, 1);
        while (machine->cpu.pc != address && machine->cpu.clock < limit)
            machine_step(machine);
    }
    machine_jump(machine, address);
}

static bool needs_basic(const struct program *program) {
    return program->is_snapshot ? snapshot_holds_basic(program) : program->is_basic;
}

static void start_basic(struct machine *machine, const struct program *program, bool run) {
    enter(machine, BASIC_COLD_START, true);
    machine_type(machine, "\r\r"); /* takes the default memory size and line width */
    machine_await_key_wait(machine, PROMPT_SECONDS);
    load(machine, program);
    const uint16_t end = program_span(program).end;
    machine_load(machine, BASIC_END_POINTER, (const uint8_t[]){(uint8_t)end, (uint8_t)(end >> 8)},
                 2);
    machine_type(machine, run ? "RUN\r" : "CLEAR\r");
}

uint16_t start_address(const struct program *program) {
    if (program->has_entry)
        return program->entry;
    struct program_segment segment = {0};
    while (program_next_segment(program, &segment))
        if (segment.start >= PROGRAM_USER_RAM)
            return segment.start;
    return program_span(program).start;
}

bool start_program(struct machine *machine, const struct program *program, bool run,
                   struct tape_error *error) {
    if (!check_fit(machine, program, error))
        return false;
    if (needs_basic(program) && machine_peek(machine, BASIC_COLD_START) == 0xFF)
        return tape_fail(error, "it needs BASIC, which is not built in; give the BASIC ROMs with "
                                "--rom, or install them with `microtan firmware add`");
    const bool at_prompt = machine_await_key_wait(machine, PROMPT_SECONDS);
    if (program->is_snapshot) {
        load(machine, program);
        if (run)
            resume_snapshot(machine, program);
        else
            machine_reset(machine);
    } else if (program->is_basic) {
        start_basic(machine, program, run);
    } else {
        if (run)
            enter(machine, start_address(program), at_prompt);
        load(machine, program); /* only now, as the monitor writes to the screen and the stack */
    }
    return true;
}
