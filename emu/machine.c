#include "emu/machine.h"

#include "emu/builtin.h"

#include <math.h>
#include <string.h>

enum { OPEN_BUS = 0xFF, PB7 = 0x80 };

/* The four ports of the processor card, which repeat through BFF0-BFFF. */
enum {
    READ_CHUNKY_ON = 0,
    READ_KEYBOARD = 3,
    WRITE_CLEAR_KEYBOARD_INTERRUPT = 0,
    WRITE_DELAYED_NMI = 1,
    WRITE_KEYPAD_COLUMNS = 2,
    WRITE_CHUNKY_OFF = 3,
};

/* Long enough for the RTI that follows the write, so that one more instruction gets to run. */
enum { NMI_DELAY = 7 };

/* Time */

static uint64_t acia_event(const struct acia *acia) {
    if (acia->next_event == UINT64_MAX)
        return CLOCK_NEVER;
    return (acia->next_event + ACIA_TIME_PER_CLOCK - 1) / ACIA_TIME_PER_CLOCK;
}

static void advance_acia(struct acia *acia, uint64_t now) {
    const uint64_t reached = acia->now / ACIA_TIME_PER_CLOCK;
    acia_advance(acia, now > reached ? now - reached : 0);
}

/* Passes on the chips' outputs after anything that may have changed them. */
static void propagate(struct machine *machine, uint64_t now) {
    const struct via *vias = machine->vias;
    const bool irq =
        via_irq(&vias[0]) || via_irq(&vias[1]) || machine->acia.irq || machine->keyboard.interrupt;
    cpu_set_irq(&machine->cpu, irq, now);
    machine->poll.clock = 0;

    const bool level = via_port(&vias[0], VIA_B) & PB7;
    if (level != machine->tape_output_level && machine->tape_output.changed)
        machine->tape_output.changed(machine->tape_output.context, now, level);
    machine->tape_output_level = level;

    machine->next_event = clock_earlier(
        clock_earlier(via_next_event(&vias[0]), via_next_event(&vias[1])),
        clock_earlier(acia_event(&machine->acia), cassette_next_event(&machine->cassette)));
    cpu_return_by(&machine->cpu, machine->next_event);
}

/* Runs the chips' events in order, up to the processor's clock. */
static void catch_up(struct machine *machine) {
    while (machine->next_event <= machine->cpu.clock) {
        const uint64_t now = machine->next_event;
        via_advance(&machine->vias[0], now);
        via_advance(&machine->vias[1], now);
        if (acia_event(&machine->acia) <= now)
            advance_acia(&machine->acia, now);
        if (cassette_next_event(&machine->cassette) <= now) {
            cassette_step(&machine->cassette);
            via_set_c2(&machine->vias[0], VIA_B, machine->cassette.level, now);
        }
        propagate(machine, now);
    }
}

/* Leaves every chip at the processor's clock, for a caller who may look at it or change it. */
static void settle(struct machine *machine) {
    propagate(machine, machine->cpu.clock);
    catch_up(machine);
    advance_acia(&machine->acia, machine->cpu.clock);
}

/* The bus, apart from plain memory */

static uint8_t read_port(struct machine *machine, unsigned port) {
    if (port == READ_CHUNKY_ON)
        machine->chunky_on = true;
    return port == READ_KEYBOARD ? keyboard_read(&machine->keyboard) : OPEN_BUS;
}

static void write_port(struct machine *machine, unsigned port, uint8_t value) {
    if (port == WRITE_CLEAR_KEYBOARD_INTERRUPT)
        machine->keyboard.interrupt = false;
    else if (port == WRITE_DELAYED_NMI)
        cpu_pulse_nmi(&machine->cpu, machine->cpu.clock + NMI_DELAY);
    else if (port == WRITE_KEYPAD_COLUMNS)
        keyboard_write(&machine->keyboard, value);
    else if (port == WRITE_CHUNKY_OFF)
        machine->chunky_on = false;
}

static struct via *via_at(struct machine *machine, uint16_t address) {
    return &machine->vias[address >= MACHINE_SECOND_VIA];
}

/* Tape routines spend most of their time in a loop that reads the flags. The read and the jump
 * back take 7 clocks, and 4 more are too few to count in memory. So if such a loop comes round
 * with the same registers, every pass until the next event will be the same, and is skipped. */
static void skip_idle_loop(struct machine *machine, uint16_t address, uint8_t flags) {
    enum { SHORTEST_LOOP = 7, LONGEST_LOOP = 11 };
    struct cpu *cpu = &machine->cpu;
    const uint64_t state = (uint64_t)flags << 40 | (uint64_t)cpu->a << 32 | (uint64_t)cpu->x << 24 |
                           (uint64_t)cpu->y << 16 | (uint64_t)cpu->s << 8 | cpu->p;
    const uint32_t place = (uint32_t)cpu->pc << 16 | address;
    const uint64_t period = cpu->clock - machine->poll.clock;
    if (machine->poll.clock != 0 && state == machine->poll.state && place == machine->poll.place &&
        period >= SHORTEST_LOOP && period <= LONGEST_LOOP && cpu->deadline > cpu->clock) {
        const uint32_t room = (uint32_t)clock_earlier(cpu->deadline - cpu->clock - 1, UINT32_MAX);
        cpu->clock += room - room % (uint32_t)period;
    }
    machine->poll = (struct machine_poll){cpu->clock, state, place};
}

static uint8_t read_device(void *context, uint16_t address) {
    struct machine *machine = context;
    const uint64_t now = machine->cpu.clock;
    const enum via_register reg = (enum via_register)(address % VIA_REGISTERS);
    uint8_t value = OPEN_BUS;
    catch_up(machine);
    switch (address & 0xFFF0) {
    case MACHINE_FIRST_VIA:
    case MACHINE_SECOND_VIA:
        value = via_read(via_at(machine, address), reg, now);
        if (reg == VIA_IFR) { /* which changes nothing */
            skip_idle_loop(machine, address, value);
            return value;
        }
        break;
    case MACHINE_ACIA:
        advance_acia(&machine->acia, now);
        value = acia_read(&machine->acia, address);
        break;
    case MACHINE_PORTS:
        return read_port(machine, address % 4U);
    default:
        if (machine->combo && combo_answers(machine->combo, address))
            value = combo_read(machine->combo, address);
    }
    propagate(machine, now);
    return value;
}

static bool in_display(size_t address) {
    return address >= DISPLAY_ADDRESS && address < DISPLAY_ADDRESS + DISPLAY_CELLS;
}

static void write_device(void *context, uint16_t address, uint8_t value) {
    struct machine *machine = context;
    const uint64_t now = machine->cpu.clock;
    if (in_display(address)) {
        machine->ram[address] = value;
        machine->chunky[address - DISPLAY_ADDRESS] = machine->chunky_on;
        return;
    }
    catch_up(machine);
    switch (address & 0xFFF0) {
    case MACHINE_FIRST_VIA:
    case MACHINE_SECOND_VIA:
        via_write(via_at(machine, address), (enum via_register)(address % VIA_REGISTERS), value,
                  now);
        break;
    case MACHINE_ACIA:
        advance_acia(&machine->acia, now);
        acia_write(&machine->acia, address, value);
        break;
    case MACHINE_PORTS:
        write_port(machine, address % 4U, value);
        break;
    default:
        if (machine->combo && combo_answers(machine->combo, address))
            combo_write(machine->combo, address, value);
    }
    propagate(machine, now);
}

static void connect_bus(struct machine *machine) {
    struct cpu_bus *bus = &machine->cpu.bus;
    *bus = (struct cpu_bus){.read = read_device, .write = write_device, .context = machine};
    for (size_t address = 0; address < CPU_ADDRESSES; address += CPU_PAGE_SIZE) {
        const size_t page = address / CPU_PAGE_SIZE;
        if (address >= MACHINE_ROM_START) {
            bus->read_pages[page] = &machine->rom[address - MACHINE_ROM_START];
        } else if (address < machine->ram_size) {
            bus->read_pages[page] = &machine->ram[address];
            bus->write_pages[page] = in_display(address) ? NULL : &machine->ram[address];
        }
    }
}

/* Power and running */

void machine_init(struct machine *machine, const struct machine_setup *setup) {
    const struct machine_setup given = setup ? *setup : (struct machine_setup){0};
    const uint8_t *rom = given.rom ? given.rom : builtin_rom.bytes;
    const size_t rom_size = given.rom ? given.rom_size : builtin_rom.size;

    memset(machine, 0, sizeof *machine);
    machine->clock_hz = given.clock_hz ? given.clock_hz : MACHINE_CLOCK_HZ;
    machine->ram_size = given.ram_size ? given.ram_size : MACHINE_RAM_47K;
    machine->keyboard.keypad = given.keypad;
    machine->combo = given.combo;
    machine->tape_output_level = true;
    memset(&machine->ram[DISPLAY_ADDRESS], ' ', DISPLAY_CELLS);
    memset(machine->rom, OPEN_BUS, MACHINE_ROM_SIZE - rom_size);
    memcpy(&machine->rom[MACHINE_ROM_SIZE - rom_size], rom, rom_size);
    connect_bus(machine);
    via_init(&machine->vias[0]);
    via_init(&machine->vias[1]);
    via_set_c2(&machine->vias[0], VIA_B, machine->cassette.level, 0);
    acia_init(&machine->acia, given.acia, machine->clock_hz);
    machine_reset(machine);
}

void machine_reset(struct machine *machine) {
    via_reset(&machine->vias[0], machine->cpu.clock);
    via_reset(&machine->vias[1], machine->cpu.clock);
    acia_reset(&machine->acia);
    if (machine->combo)
        combo_reset(machine->combo);
    propagate(machine, machine->cpu.clock);
    cpu_reset(&machine->cpu);
    catch_up(machine);
    settle(machine);
}

static bool watcher_stops(struct machine *machine) {
    const struct cpu *cpu = &machine->cpu;
    if (!machine->watcher.reached || !machine->watched[cpu->pc] || cpu->jammed ||
        machine->watcher_called_at == cpu->clock || cpu_interrupt_due(cpu))
        return false;
    machine->watcher_called_at = cpu->clock;
    return machine->watcher.reached(machine->watcher.context, machine);
}

bool machine_run(struct machine *machine, uint64_t until) {
    bool stopped = false;
    settle(machine);
    while (machine->cpu.clock < until && !(stopped = watcher_stops(machine))) {
        machine->poll.clock = 0;
        cpu_run(&machine->cpu, clock_earlier(until, machine->next_event), machine->watched);
        catch_up(machine);
    }
    settle(machine);
    return stopped;
}

bool machine_run_for(struct machine *machine, double seconds) {
    return machine_run(machine, machine->cpu.clock + machine_clocks(machine, seconds));
}

void machine_step(struct machine *machine) {
    if (machine_run(machine, machine->cpu.clock + 1))
        machine_run(machine, machine->cpu.clock + 1);
}

void machine_jump(struct machine *machine, uint16_t address) {
    machine->cpu.pc = address;
    machine->cpu.jammed = false;
}

double machine_seconds(const struct machine *machine) {
    return (double)machine->cpu.clock / machine->clock_hz;
}

uint64_t machine_clocks(const struct machine *machine, double seconds) {
    return (uint64_t)llround(seconds * machine->clock_hz);
}

/* Access from outside */

uint8_t machine_peek(const struct machine *machine, uint16_t address) {
    const uint8_t *page = machine->cpu.bus.read_pages[address / CPU_PAGE_SIZE];
    return page ? page[address % CPU_PAGE_SIZE] : OPEN_BUS;
}

bool machine_load(struct machine *machine, uint16_t address, const uint8_t *bytes, size_t size) {
    if (size > machine->ram_size || address > machine->ram_size - size)
        return false;
    for (size_t i = 0; i < size; i++)
        machine_write(machine, (uint16_t)(address + i), bytes[i]);
    return true;
}

uint8_t machine_read(struct machine *machine, uint16_t address) {
    const bool memory = machine->cpu.bus.read_pages[address / CPU_PAGE_SIZE];
    return memory ? machine_peek(machine, address) : read_device(machine, address);
}

void machine_write(struct machine *machine, uint16_t address, uint8_t value) {
    uint8_t *page = machine->cpu.bus.write_pages[address / CPU_PAGE_SIZE];
    if (page)
        page[address % CPU_PAGE_SIZE] = value;
    else
        write_device(machine, address, value);
}

void machine_press_key(struct machine *machine, uint8_t character) {
    keyboard_press(&machine->keyboard, character);
    propagate(machine, machine->cpu.clock);
}

void machine_insert_tape(struct machine *machine, const struct cassette_signal *signal) {
    cassette_insert(&machine->cassette, signal, machine->clock_hz);
    propagate(machine, machine->cpu.clock);
}

void machine_play_tape(struct machine *machine) {
    cassette_play(&machine->cassette, machine->cpu.clock);
    propagate(machine, machine->cpu.clock);
}

void machine_pause_tape(struct machine *machine) {
    cassette_pause(&machine->cassette, machine->cpu.clock);
    propagate(machine, machine->cpu.clock);
}

double machine_tape_seconds(const struct machine *machine) {
    return (double)cassette_position(&machine->cassette, machine->cpu.clock) / machine->clock_hz;
}

struct display machine_display(const struct machine *machine) {
    return (struct display){.codes = &machine->ram[DISPLAY_ADDRESS], .chunky = machine->chunky};
}
