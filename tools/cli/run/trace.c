#include "tools/cli/run/trace.h"

#include "emu/disassembler.h"

#include <inttypes.h>

static bool print_instruction(void *stream, struct machine *machine) {
    const struct cpu *cpu = &machine->cpu;
    uint8_t bytes[3];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = machine_peek(machine, (uint16_t)(cpu->pc + i));
    char text[DISASSEMBLY_SIZE];
    const unsigned length = disassemble(cpu->pc, bytes, text);

    char hex[sizeof "00 00 00"];
    (void)snprintf(hex, sizeof hex, "%02X %02X %02X", bytes[0], bytes[1], bytes[2]);
    hex[3 * length - 1] = '\0';
    char flags[] = "NV..DIZC";
    for (unsigned bit = 0; bit < 8; bit++)
        if (!(cpu->p & 0x80U >> bit))
            flags[bit] = '.';
    (void)fprintf(stream,
                  "%10" PRIu64 "  %04X  %-8s  %-11s  A=%02X X=%02X Y=%02X S=%02X P=%02X %s\n",
                  cpu->clock, cpu->pc, hex, text, cpu->a, cpu->x, cpu->y, cpu->s, cpu->p, flags);
    return false;
}

void trace_start(struct machine *machine, FILE *stream, uint16_t first, uint16_t last) {
    machine->watcher = (struct machine_watcher){print_instruction, stream};
    for (size_t address = first; address <= last; address++)
        machine->watched[address] = true;
}
