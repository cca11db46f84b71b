/* 6502 instructions as text, in the usual notation. */
#pragma once

#include <stdint.h>

/* What stands on either side of the operand, after the mnemonic, for each enum opcode_mode. */
struct notation {
    char before[4], after[4];
};

extern const struct notation disassembler_notations[];

enum { DISASSEMBLY_SIZE = 16 };

/* Writes the instruction in `bytes`, which lies at `address`, as in "BNE $FE03". Returns its
 * length in bytes; those after it are not looked at. */
unsigned disassemble(uint16_t address, const uint8_t *bytes, char text[DISASSEMBLY_SIZE]);
