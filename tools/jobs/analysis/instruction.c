#include "tools/jobs/analysis/instruction.h"

#include "emu/machine.h"
#include "tools/jobs/analysis/memory_map.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* In bits, against random bytes. They are estimates from how 6502 code is commonly written:
 * some 35 opcodes make four fifths of it, and the rarest 70 a fiftieth.
 */
enum {
    COMMON_OPCODE = 2,
    RARE_OPCODE = -4,
    ADDRESS_OF_NOTHING = -4,
    JUMP_TO_NOTHING = -7,
    NEEDLESSLY_LONG = -4, /* three bytes for an address in page zero */
    NAMED_ADDRESS = 6,
    PART_OF_TEXT = -4,
    PART_OF_FILLER = -2,
};

/* Random bytes make such a run about once in 10 KiB. */
enum { SHORTEST_TEXT = 6 };

struct instruction instruction_decode(uint16_t address, const uint8_t bytes[3]) {
    const enum opcode_operation operation = opcodes[bytes[0]].operation;
    const enum opcode_mode mode = opcodes[bytes[0]].mode;
    const unsigned length = opcode_length(bytes[0]);
    struct instruction instruction = {
        .address = address,
        .operand = (uint16_t)(length == 3 ? bytes[1] | bytes[2] << 8 : bytes[1] * (length == 2)),
        .opcode = bytes[0],
        .length = (uint8_t)length,
        .is_valid = opcode_is_documented(bytes[0]),
        .has_address = length > 1 && mode != MODE_IMM,
        .writes = length > 1 && operation >= OP_FIRST_WRITE && operation < OP_FIRST_CONTROL,
        .may_not_return = mode == MODE_REL || operation == OP_JSR,
        .falls_through = operation != OP_JMP && operation != OP_RTS && operation != OP_RTI &&
                         operation != OP_BRK,
    };
    instruction.jumps = instruction.may_not_return || (operation == OP_JMP && mode == MODE_ABS);
    if (mode == MODE_REL) {
        const int target = address + 2 + (int8_t)bytes[1];
        instruction.operand = (uint16_t)target;
        instruction.is_valid = target == instruction.operand; /* no assembler wraps round */
    }
    return instruction;
}

struct instruction instruction_at(const struct program *program, uint16_t address) {
    const uint8_t *memory = program->memory;
    struct instruction instruction = instruction_decode(
        address, (const uint8_t[]){memory[address], memory[(uint16_t)(address + 1)],
                                   memory[(uint16_t)(address + 2)]});
    for (size_t at = address; at < (size_t)address + instruction.length; at++)
        if (at == PROGRAM_ADDRESS_SPACE || !program_has(program, (uint16_t)at))
            instruction.is_valid = false;
    return instruction;
}

enum { A = 1, X = 2, Y = 4, FLAGS = 8 };

unsigned instruction_registers_read(const struct instruction *instruction) {
    const enum opcode_mode mode = opcodes[instruction->opcode].mode;
    const unsigned by_mode = mode == MODE_ZPX || mode == MODE_ABX || mode == MODE_IZX   ? X
                             : mode == MODE_ZPY || mode == MODE_ABY || mode == MODE_IZY ? Y
                             : mode == MODE_ACC                                         ? A
                             : mode == MODE_REL                                         ? FLAGS
                                                                                        : 0;
    /* The value that is written to the processor card's switches does not matter. */
    if (instruction->writes && instruction->operand >= MACHINE_PORTS)
        return by_mode;
    // clang-format off
    switch (instruction_operation(instruction)) {
    case OP_ADC: case OP_AND: case OP_CMP: case OP_EOR: case OP_ORA: case OP_PHA: case OP_SBC:
    case OP_STA: case OP_TAX: case OP_TAY:
        return by_mode | A;
    case OP_CPX: case OP_DEX: case OP_INX: case OP_STX: case OP_TXA: case OP_TXS:
        return by_mode | X;
    case OP_CPY: case OP_DEY: case OP_INY: case OP_STY: case OP_TYA:
        return by_mode | Y;
    default:
        return by_mode;
    }
    // clang-format on
}

unsigned instruction_registers_written(const struct instruction *instruction) {
    const enum opcode_operation operation = instruction_operation(instruction);
    // clang-format off
    switch (operation) {
    case OP_LDA: case OP_PLA: case OP_TXA: case OP_TYA:
        return FLAGS | A;
    case OP_LDX: case OP_TAX: case OP_TSX:
        return FLAGS | X;
    case OP_LDY: case OP_TAY:
        return FLAGS | Y;
    default:
        return operation < OP_FIRST_CONTROL ? FLAGS : 0;
    }
    // clang-format on
}

size_t text_length_at(const struct program *program, uint16_t address) {
    size_t length = 0, letters = 0, spaces = 0, repeats = 0;
    for (size_t at = address; at < PROGRAM_ADDRESS_SPACE; at++, length++) {
        const uint8_t byte = program->memory[at];
        if (byte < ' ' || byte > '~')
            break;
        letters += isalpha(byte) != 0;
        spaces += byte == ' ';
        repeats += byte != ' ' && length > 1 &&
                   (byte == program->memory[at - 1] || byte == program->memory[at - 2]);
    }
    const bool is_wordy = letters >= 4 && 3 * letters >= 2 * (length - spaces);
    return length >= SHORTEST_TEXT && is_wordy && 2 * repeats < letters ? length : 0;
}

static int weigh_opcode(uint8_t code) {
    static const uint8_t common[] = {
        0xA9, 0xA5, 0xAD, 0xBD, 0xB9, 0xB1, 0x85, 0x8D, 0x9D, 0x99, 0x91, /* LDA, STA */
        0xA2, 0xA0, 0xA6, 0xA4, 0x86, 0x84,                               /* X and Y */
        0x20, 0x60, 0x4C, 0xD0, 0xF0, 0x90, 0xB0, 0x10,                   /* control */
        0xC9, 0x29, 0x69, 0xE6, 0xC6, 0xE8, 0xC8, 0xCA, 0x88, 0x18,       /* arithmetic */
    };
    if (memchr(common, code, sizeof common))
        return COMMON_OPCODE;
    const enum opcode_mode mode = opcodes[code].mode;
    const bool is_indexed = mode == MODE_ZPX || mode == MODE_ZPY || mode == MODE_ABX ||
                            mode == MODE_ABY || mode == MODE_IZY;
    switch (opcodes[code].operation) {
    case OP_BVC:
    case OP_BVS:
    case OP_CLV:
    case OP_RTI:
    case OP_BRK:
        return RARE_OPCODE;
    case OP_LDA:
    case OP_STA:
    case OP_CMP:
        return mode == MODE_IZX ? RARE_OPCODE : 0;
    default:
        return mode == MODE_IZX || is_indexed ? RARE_OPCODE : 0;
    }
}

/* `own_address` is the evidence in an address that lies in the program, or below it. */
static int weigh_operand(const struct program *program, const struct instruction *instruction,
                         int own_address) {
    const uint16_t address = instruction->operand;
    const bool is_own = program_has(program, address);
    if (opcodes[instruction->opcode].mode == MODE_REL)
        return is_own ? 0 : JUMP_TO_NOTHING;
    if (instruction->length < 3)
        return 0;
    if (address >= MACHINE_RAM_47K && memory_map_name(address, instruction->writes))
        return NAMED_ADDRESS;
    if (address < CPU_PAGE_SIZE && opcodes[instruction->opcode].mode == MODE_ABS &&
        !instruction->jumps)
        return NEEDLESSLY_LONG;
    if (is_own || (!instruction->jumps && address < PROGRAM_USER_RAM))
        return own_address;
    if (memory_map_part(address, instruction->writes) != PART_NONE)
        return 0;
    if (instruction->jumps)
        return JUMP_TO_NOTHING;
    return address < MACHINE_RAM_8K ? 0 : ADDRESS_OF_NOTHING;
}

/* Whether the instruction is the first of three that are alike, as in a table or cleared memory. */
static bool is_filler(const struct program *program, const struct instruction *instruction) {
    const uint8_t *bytes = program->memory + instruction->address;
    const size_t length = instruction->length;
    return instruction->address + 3 * length <= PROGRAM_ADDRESS_SPACE &&
           memcmp(bytes, bytes + length, 2 * length) == 0 &&
           (length > 1 || instruction_operation(instruction) < OP_FIRST_MODIFY);
}

void instruction_weigh_all(const struct program *program, int8_t evidence[PROGRAM_ADDRESS_SPACE]) {
    const double share = (double)(program_size(program) + PROGRAM_USER_RAM) / PROGRAM_ADDRESS_SPACE;
    const int own_address = (int)fmax(0, fmin(4, -log2(share)));
    size_t text_end = 0;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++) {
        evidence[at] = 0;
        if (!program_has(program, (uint16_t)at))
            continue;
        if (at == 0 || !isprint(program->memory[at - 1]))
            text_end = at + text_length_at(program, (uint16_t)at);
        const struct instruction instruction = instruction_at(program, (uint16_t)at);
        const int weight =
            weigh_opcode(instruction.opcode) + weigh_operand(program, &instruction, own_address);
        const int most = at + instruction.length <= text_end ? PART_OF_TEXT
                         : is_filler(program, &instruction)  ? PART_OF_FILLER
                                                             : weight;
        evidence[at] = (int8_t)(weight < most ? weight : most);
    }
}
