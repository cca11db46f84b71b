/* What each of the 256 opcodes of the NMOS 6502 does, and where it finds its operand.
 *
 * The processor and the disassembler share this one table.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum opcode_mode {
    MODE_IMP, /* implied */
    MODE_ACC, /* A */
    MODE_IMM, /* #nn */
    MODE_REL, /* a branch's offset */
    MODE_ZP,  /* nn */
    MODE_ZPX, /* nn,X */
    MODE_ZPY, /* nn,Y */
    MODE_IZX, /* (nn,X) */
    MODE_IZY, /* (nn),Y */
    MODE_ABS, /* nnnn */
    MODE_ABX, /* nnnn,X */
    MODE_ABY, /* nnnn,Y */
    MODE_IND, /* (nnnn) */
};

/* Operations are grouped by the bus cycles that they take. */
// clang-format off
enum opcode_operation {
    /* Read an operand. */
    OP_ADC, OP_ALR, OP_ANC, OP_AND, OP_ANE, OP_ARR, OP_BIT, OP_CMP, OP_CPX, OP_CPY, OP_EOR, OP_LAS,
    OP_LAX, OP_LDA, OP_LDX, OP_LDY, OP_LXA, OP_NOP, OP_ORA, OP_SBC, OP_SBX,
    /* Test a flag and branch. */
    OP_BCC, OP_BCS, OP_BEQ, OP_BMI, OP_BNE, OP_BPL, OP_BVC, OP_BVS,
    /* Work on registers alone. */
    OP_CLC, OP_CLD, OP_CLI, OP_CLV, OP_DEX, OP_DEY, OP_INX, OP_INY, OP_SEC, OP_SED, OP_SEI, OP_TAX,
    OP_TAY, OP_TSX, OP_TXA, OP_TXS, OP_TYA,
    /* Write an operand. */
    OP_SAX, OP_SHA, OP_SHX, OP_SHY, OP_STA, OP_STX, OP_STY, OP_TAS,
    /* Read, modify and write back. */
    OP_ASL, OP_DCP, OP_DEC, OP_INC, OP_ISC, OP_LSR, OP_RLA, OP_ROL, OP_ROR, OP_RRA, OP_SLO, OP_SRE,
    /* Use the stack, jump or stop. */
    OP_BRK, OP_JAM, OP_JMP, OP_JSR, OP_PHA, OP_PHP, OP_PLA, OP_PLP, OP_RTI, OP_RTS,

    OP_FIRST_BRANCH = OP_BCC,
    OP_FIRST_REGISTER = OP_CLC,
    OP_FIRST_WRITE = OP_SAX,
    OP_FIRST_MODIFY = OP_ASL,
    OP_FIRST_CONTROL = OP_BRK,
};
// clang-format on

struct opcode {
    char mnemonic[4];
    enum opcode_operation operation;
    enum opcode_mode mode;
};

extern const struct opcode opcodes[256];

/* The length in bytes of an instruction that starts with `opcode`: 1, 2 or 3. */
unsigned opcode_length(uint8_t opcode);

/* Whether it is one of the 151 in the data sheet. */
bool opcode_is_documented(uint8_t opcode);
