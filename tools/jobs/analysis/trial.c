#include "tools/jobs/analysis/trial.h"

#include "emu/builtin.h"
#include "tools/jobs/analysis/instruction.h"
#include "tools/jobs/analysis/memory_map.h"
#include "tools/jobs/machine/start.h"

#include <stdlib.h>
#include <string.h>

enum { MONITOR_VARIABLES_END = 0x0040, MONITOR_RESET = 0xFC00 };

/* What title pages ask for. One is struck every KEY_SECONDS. */
static const char KEYS[] = " \r1YSN";
static const double KEY_SECONDS = 0.25;

struct watch {
    struct machine machine;
    const struct program *program;
    struct trial *trial;
    bool is_set[PROGRAM_ADDRESS_SPACE];
    unsigned registers_set;
    uint8_t stack_top;
};

static void use_variable(struct watch *watch, uint16_t address) {
    watch->trial->unset_variables += !watch->is_set[address];
    watch->is_set[address] = true;
}

static uint16_t read_pointer(struct watch *watch, uint8_t address) {
    const uint8_t high = (uint8_t)(address + 1);
    use_variable(watch, address);
    use_variable(watch, high);
    return (uint16_t)(watch->machine.ram[address] | watch->machine.ram[high] << 8);
}

static uint16_t effective_address(struct watch *watch, const struct instruction *instruction) {
    const struct cpu *cpu = &watch->machine.cpu;
    const uint16_t operand = instruction->operand;
    switch (opcodes[instruction->opcode].mode) {
    case MODE_ZPX:
        return (uint8_t)(operand + cpu->x);
    case MODE_ZPY:
        return (uint8_t)(operand + cpu->y);
    case MODE_ABX:
        return (uint16_t)(operand + cpu->x);
    case MODE_ABY:
        return (uint16_t)(operand + cpu->y);
    case MODE_IZX:
        return read_pointer(watch, (uint8_t)(operand + cpu->x));
    case MODE_IZY:
        return (uint16_t)(read_pointer(watch, (uint8_t)operand) + cpu->y);
    default:
        return operand;
    }
}

static bool is_screen(uint16_t address) {
    return address >= DISPLAY_ADDRESS && address < DISPLAY_ADDRESS + DISPLAY_CELLS;
}

static void watch_data(struct watch *watch, const struct instruction *instruction) {
    const unsigned read = instruction_registers_read(instruction);
    watch->trial->used_unset_register |= (read & ~watch->registers_set) != 0;
    watch->registers_set |= read | instruction_registers_written(instruction);
    if (!instruction->has_address || instruction->jumps)
        return;
    const uint16_t address = effective_address(watch, instruction);
    if (!instruction->writes || instruction_operation(instruction) >= OP_FIRST_MODIFY)
        use_variable(watch, address);
    watch->is_set[address] = true;
    watch->trial->draws |= instruction->writes && is_screen(address);
}

/* Returns whether the trial is over. */
static bool watch_control(struct watch *watch, const struct instruction *instruction) {
    const struct cpu *cpu = &watch->machine.cpu;
    const enum opcode_operation operation = instruction_operation(instruction);
    if (operation == OP_TXS)
        watch->stack_top = cpu->x;
    if (operation == OP_JSR) /* a subroutine may save registers whatever they hold */
        watch->registers_set = ~0U;
    const bool pulls =
        operation == OP_RTS || operation == OP_RTI || operation == OP_PLA || operation == OP_PLP;
    if (pulls && cpu->s == watch->stack_top && !watch->program->is_snapshot)
        return watch->trial->underflowed = true;
    if (!instruction->jumps || instruction->operand < MACHINE_ROM_START)
        return operation == OP_BRK;

    const uint16_t routine = instruction->operand;
    watch->trial->draws |= routine == BUILTIN_OPCHR || routine == BUILTIN_OUTPCR;
    return routine == BUILTIN_PROMPT || routine == MONITOR_RESET ||
           !memory_map_name(routine, false);
}

static bool watch_instruction(void *context, struct machine *machine) {
    struct watch *watch = context;
    const uint16_t pc = machine->cpu.pc;
    uint8_t bytes[3];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = machine_peek(machine, (uint16_t)(pc + i));
    const struct instruction instruction = instruction_decode(pc, bytes);
    const bool is_own = program_has(watch->program, pc);
    if (!is_own && pc < MONITOR_VARIABLES_END) /* an interrupt link */
        return false;
    if (!is_own && memory_map_part(pc, false) == PART_TANDOS)
        return true;
    if (!instruction.is_valid || !watch->is_set[pc])
        return watch->trial->crashed = true;
    watch->trial->ran[pc] |= is_own && watch->program->memory[pc] == bytes[0];
    watch_data(watch, &instruction);
    return watch_control(watch, &instruction);
}

/* Bytes that lie outside RAM are left out. */
static bool start(struct watch *watch, uint16_t entry) {
    struct program *loaded = malloc(sizeof *loaded);
    if (!loaded)
        return false;
    *loaded = *watch->program;
    loaded->is_basic = false;
    program_crop(loaded, 0, MACHINE_RAM_47K - 1);
    loaded->has_entry = true;
    loaded->entry = entry;
    machine_init(&watch->machine, NULL);
    (void)start_program(&watch->machine, loaded, true, NULL); /* fails only for want of BASIC */
    free(loaded);
    return true;
}

bool trial_run_program(const struct program *program, uint16_t entry, double seconds,
                       struct trial *trial) {
    memset(trial, 0, sizeof *trial);
    struct watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return false;
    watch->program = program;
    watch->trial = trial;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++)
        watch->is_set[at] = program_has(program, (uint16_t)at) || at < MONITOR_VARIABLES_END ||
                            is_screen((uint16_t)at) ||
                            memory_map_part((uint16_t)at, false) != PART_NONE ||
                            at >= MACHINE_RAM_47K;
    const bool started = start(watch, entry);
    struct machine *machine = &watch->machine;
    watch->stack_top = machine->cpu.s;
    machine->watcher = (struct machine_watcher){watch_instruction, watch};
    memset(machine->watched, true, MACHINE_ROM_START);
    bool is_over = !started || machine->cpu.pc != entry;
    for (size_t key = 0; !is_over && (double)key * KEY_SECONDS < seconds; key++) {
        is_over = machine_run_for(machine, seconds < KEY_SECONDS ? seconds : KEY_SECONDS);
        machine_press_key(machine, (uint8_t)KEYS[key % (sizeof KEYS - 1)]);
    }
    free(watch);
    return started;
}
