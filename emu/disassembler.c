#include "emu/disassembler.h"

#include "emu/opcodes.h"

#include <stdio.h>

const struct notation disassembler_notations[] = {
    [MODE_IMP] = {"", ""},    [MODE_ACC] = {" A", ""},    [MODE_IMM] = {" #", ""},
    [MODE_REL] = {" ", ""},   [MODE_ZP] = {" ", ""},      [MODE_ZPX] = {" ", ",X"},
    [MODE_ZPY] = {" ", ",Y"}, [MODE_IZX] = {" (", ",X)"}, [MODE_IZY] = {" (", "),Y"},
    [MODE_ABS] = {" ", ""},   [MODE_ABX] = {" ", ",X"},   [MODE_ABY] = {" ", ",Y"},
    [MODE_IND] = {" (", ")"},
};

unsigned disassemble(uint16_t address, const uint8_t *bytes, char text[DISASSEMBLY_SIZE]) {
    const struct opcode *opcode = &opcodes[bytes[0]];
    const unsigned length = opcode_length(bytes[0]);
    char operand[sizeof "$FFFF"] = "";
    if (opcode->mode == MODE_REL)
        (void)snprintf(operand, sizeof operand, "$%04X",
                       (uint16_t)(address + 2 + (int8_t)bytes[1]));
    else if (length == 2)
        (void)snprintf(operand, sizeof operand, "$%02X", bytes[1]);
    else if (length == 3)
        (void)snprintf(operand, sizeof operand, "$%02X%02X", bytes[2], bytes[1]);
    (void)snprintf(text, DISASSEMBLY_SIZE, "%s%s%s%s", opcode->mnemonic,
                   disassembler_notations[opcode->mode].before, operand,
                   disassembler_notations[opcode->mode].after);
    return length;
}
