/* The little that readers of programs need to know of the 6502's opcodes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MOS6502_BRK = 0x00,
    MOS6502_JSR = 0x20,
    MOS6502_RTI = 0x40,
    MOS6502_JMP = 0x4C,
    MOS6502_RTS = 0x60,
    MOS6502_JMP_INDIRECT = 0x6C,
};

/* The low bits of an opcode give its addressing mode. */
static inline size_t mos6502_instruction_size(uint8_t opcode) {
    if (opcode == MOS6502_BRK || opcode == MOS6502_RTI || opcode == MOS6502_RTS ||
        (opcode & 0x0D) == 0x08)
        return 1;
    return opcode == MOS6502_JSR || (opcode & 0x0C) == 0x0C || (opcode & 0x1F) == 0x19 ? 3 : 2;
}

static inline bool mos6502_is_documented(uint8_t opcode) {
    /* A row for each high digit, with a bit for each low one. */
    static const uint16_t rows[16] = {0x6763, 0x6363, 0x7773, 0x6363, 0x7763, 0x6363,
                                      0x7763, 0x6363, 0x7572, 0x2773, 0x7777, 0x7773,
                                      0x7773, 0x6363, 0x7773, 0x6363};
    return (rows[opcode >> 4] >> (opcode & 15) & 1) != 0;
}

static inline bool mos6502_is_branch(uint8_t opcode) {
    return (opcode & 0x1F) == 0x10;
}

/* Whether the next instruction cannot be reached from this one. */
static inline bool mos6502_is_exit(uint8_t opcode) {
    return opcode == MOS6502_RTS || opcode == MOS6502_RTI || opcode == MOS6502_JMP ||
           opcode == MOS6502_JMP_INDIRECT;
}
