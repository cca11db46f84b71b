/* One 6502 instruction of a program: where it leads, and how much it looks like real code. */
#pragma once

#include "emu/opcodes.h"
#include "libtape/program/program.h"

struct instruction {
    uint16_t address;
    uint16_t operand; /* for a branch, its target */
    uint8_t opcode, length;
    bool is_valid;       /* a documented opcode, and the program has all its bytes */
    bool has_address;    /* the operand is an address, perhaps indexed or indirect... */
    bool writes;         /* ...which is written to, or... */
    bool jumps;          /* ...which is run next: a branch, JSR or direct JMP */
    bool falls_through;  /* the next instruction may follow, as after a branch or JSR */
    bool may_not_return; /* but need not be code: a branch may be always taken, and text may
                            follow a JSR */
};

struct instruction instruction_decode(uint16_t address, const uint8_t bytes[3]);
struct instruction instruction_at(const struct program *program, uint16_t address);

static inline enum opcode_operation instruction_operation(const struct instruction *instruction) {
    return opcodes[instruction->opcode].operation;
}

/* Sets of bits, one each for A, X, Y and the flags as a whole. Only a branch counts as reading the
 * flags, and a register that is changed counts as read, not written. */
unsigned instruction_registers_read(const struct instruction *instruction);
unsigned instruction_registers_written(const struct instruction *instruction);

/* Sets, for each address, the log-likelihood ratio in bits that an instruction starts there rather
 * than data. The sum along a path is the evidence that the path is code. */
void instruction_weigh_all(const struct program *program, int8_t evidence[PROGRAM_ADDRESS_SPACE]);

/* How many bytes from `address` on read as words, in ASCII; 0 if too few to tell from chance. */
size_t text_length_at(const struct program *program, uint16_t address);
