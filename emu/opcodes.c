#include "emu/opcodes.h"

#define OP(name, mode)                                                                             \
    { #name, OP_##name, MODE_##mode }

// clang-format off
const struct opcode opcodes[256] = {
    /* 00 */ OP(BRK, IMP), OP(ORA, IZX), OP(JAM, IMP), OP(SLO, IZX),
    /* 04 */ OP(NOP, ZP),  OP(ORA, ZP),  OP(ASL, ZP),  OP(SLO, ZP),
    /* 08 */ OP(PHP, IMP), OP(ORA, IMM), OP(ASL, ACC), OP(ANC, IMM),
    /* 0C */ OP(NOP, ABS), OP(ORA, ABS), OP(ASL, ABS), OP(SLO, ABS),
    /* 10 */ OP(BPL, REL), OP(ORA, IZY), OP(JAM, IMP), OP(SLO, IZY),
    /* 14 */ OP(NOP, ZPX), OP(ORA, ZPX), OP(ASL, ZPX), OP(SLO, ZPX),
    /* 18 */ OP(CLC, IMP), OP(ORA, ABY), OP(NOP, IMP), OP(SLO, ABY),
    /* 1C */ OP(NOP, ABX), OP(ORA, ABX), OP(ASL, ABX), OP(SLO, ABX),
    /* 20 */ OP(JSR, ABS), OP(AND, IZX), OP(JAM, IMP), OP(RLA, IZX),
    /* 24 */ OP(BIT, ZP),  OP(AND, ZP),  OP(ROL, ZP),  OP(RLA, ZP),
    /* 28 */ OP(PLP, IMP), OP(AND, IMM), OP(ROL, ACC), OP(ANC, IMM),
    /* 2C */ OP(BIT, ABS), OP(AND, ABS), OP(ROL, ABS), OP(RLA, ABS),
    /* 30 */ OP(BMI, REL), OP(AND, IZY), OP(JAM, IMP), OP(RLA, IZY),
    /* 34 */ OP(NOP, ZPX), OP(AND, ZPX), OP(ROL, ZPX), OP(RLA, ZPX),
    /* 38 */ OP(SEC, IMP), OP(AND, ABY), OP(NOP, IMP), OP(RLA, ABY),
    /* 3C */ OP(NOP, ABX), OP(AND, ABX), OP(ROL, ABX), OP(RLA, ABX),
    /* 40 */ OP(RTI, IMP), OP(EOR, IZX), OP(JAM, IMP), OP(SRE, IZX),
    /* 44 */ OP(NOP, ZP),  OP(EOR, ZP),  OP(LSR, ZP),  OP(SRE, ZP),
    /* 48 */ OP(PHA, IMP), OP(EOR, IMM), OP(LSR, ACC), OP(ALR, IMM),
    /* 4C */ OP(JMP, ABS), OP(EOR, ABS), OP(LSR, ABS), OP(SRE, ABS),
    /* 50 */ OP(BVC, REL), OP(EOR, IZY), OP(JAM, IMP), OP(SRE, IZY),
    /* 54 */ OP(NOP, ZPX), OP(EOR, ZPX), OP(LSR, ZPX), OP(SRE, ZPX),
    /* 58 */ OP(CLI, IMP), OP(EOR, ABY), OP(NOP, IMP), OP(SRE, ABY),
    /* 5C */ OP(NOP, ABX), OP(EOR, ABX), OP(LSR, ABX), OP(SRE, ABX),
    /* 60 */ OP(RTS, IMP), OP(ADC, IZX), OP(JAM, IMP), OP(RRA, IZX),
    /* 64 */ OP(NOP, ZP),  OP(ADC, ZP),  OP(ROR, ZP),  OP(RRA, ZP),
    /* 68 */ OP(PLA, IMP), OP(ADC, IMM), OP(ROR, ACC), OP(ARR, IMM),
    /* 6C */ OP(JMP, IND), OP(ADC, ABS), OP(ROR, ABS), OP(RRA, ABS),
    /* 70 */ OP(BVS, REL), OP(ADC, IZY), OP(JAM, IMP), OP(RRA, IZY),
    /* 74 */ OP(NOP, ZPX), OP(ADC, ZPX), OP(ROR, ZPX), OP(RRA, ZPX),
    /* 78 */ OP(SEI, IMP), OP(ADC, ABY), OP(NOP, IMP), OP(RRA, ABY),
    /* 7C */ OP(NOP, ABX), OP(ADC, ABX), OP(ROR, ABX), OP(RRA, ABX),
    /* 80 */ OP(NOP, IMM), OP(STA, IZX), OP(NOP, IMM), OP(SAX, IZX),
    /* 84 */ OP(STY, ZP),  OP(STA, ZP),  OP(STX, ZP),  OP(SAX, ZP),
    /* 88 */ OP(DEY, IMP), OP(NOP, IMM), OP(TXA, IMP), OP(ANE, IMM),
    /* 8C */ OP(STY, ABS), OP(STA, ABS), OP(STX, ABS), OP(SAX, ABS),
    /* 90 */ OP(BCC, REL), OP(STA, IZY), OP(JAM, IMP), OP(SHA, IZY),
    /* 94 */ OP(STY, ZPX), OP(STA, ZPX), OP(STX, ZPY), OP(SAX, ZPY),
    /* 98 */ OP(TYA, IMP), OP(STA, ABY), OP(TXS, IMP), OP(TAS, ABY),
    /* 9C */ OP(SHY, ABX), OP(STA, ABX), OP(SHX, ABY), OP(SHA, ABY),
    /* A0 */ OP(LDY, IMM), OP(LDA, IZX), OP(LDX, IMM), OP(LAX, IZX),
    /* A4 */ OP(LDY, ZP),  OP(LDA, ZP),  OP(LDX, ZP),  OP(LAX, ZP),
    /* A8 */ OP(TAY, IMP), OP(LDA, IMM), OP(TAX, IMP), OP(LXA, IMM),
    /* AC */ OP(LDY, ABS), OP(LDA, ABS), OP(LDX, ABS), OP(LAX, ABS),
    /* B0 */ OP(BCS, REL), OP(LDA, IZY), OP(JAM, IMP), OP(LAX, IZY),
    /* B4 */ OP(LDY, ZPX), OP(LDA, ZPX), OP(LDX, ZPY), OP(LAX, ZPY),
    /* B8 */ OP(CLV, IMP), OP(LDA, ABY), OP(TSX, IMP), OP(LAS, ABY),
    /* BC */ OP(LDY, ABX), OP(LDA, ABX), OP(LDX, ABY), OP(LAX, ABY),
    /* C0 */ OP(CPY, IMM), OP(CMP, IZX), OP(NOP, IMM), OP(DCP, IZX),
    /* C4 */ OP(CPY, ZP),  OP(CMP, ZP),  OP(DEC, ZP),  OP(DCP, ZP),
    /* C8 */ OP(INY, IMP), OP(CMP, IMM), OP(DEX, IMP), OP(SBX, IMM),
    /* CC */ OP(CPY, ABS), OP(CMP, ABS), OP(DEC, ABS), OP(DCP, ABS),
    /* D0 */ OP(BNE, REL), OP(CMP, IZY), OP(JAM, IMP), OP(DCP, IZY),
    /* D4 */ OP(NOP, ZPX), OP(CMP, ZPX), OP(DEC, ZPX), OP(DCP, ZPX),
    /* D8 */ OP(CLD, IMP), OP(CMP, ABY), OP(NOP, IMP), OP(DCP, ABY),
    /* DC */ OP(NOP, ABX), OP(CMP, ABX), OP(DEC, ABX), OP(DCP, ABX),
    /* E0 */ OP(CPX, IMM), OP(SBC, IZX), OP(NOP, IMM), OP(ISC, IZX),
    /* E4 */ OP(CPX, ZP),  OP(SBC, ZP),  OP(INC, ZP),  OP(ISC, ZP),
    /* E8 */ OP(INX, IMP), OP(SBC, IMM), OP(NOP, IMP), OP(SBC, IMM),
    /* EC */ OP(CPX, ABS), OP(SBC, ABS), OP(INC, ABS), OP(ISC, ABS),
    /* F0 */ OP(BEQ, REL), OP(SBC, IZY), OP(JAM, IMP), OP(ISC, IZY),
    /* F4 */ OP(NOP, ZPX), OP(SBC, ZPX), OP(INC, ZPX), OP(ISC, ZPX),
    /* F8 */ OP(SED, IMP), OP(SBC, ABY), OP(NOP, IMP), OP(ISC, ABY),
    /* FC */ OP(NOP, ABX), OP(SBC, ABX), OP(INC, ABX), OP(ISC, ABX),
};
// clang-format on

unsigned opcode_length(uint8_t opcode) {
    switch (opcodes[opcode].mode) {
    case MODE_IMP:
    case MODE_ACC:
        return 1;
    case MODE_ABS:
    case MODE_ABX:
    case MODE_ABY:
    case MODE_IND:
        return 3;
    default:
        return 2;
    }
}

bool opcode_is_documented(uint8_t opcode) {
    const enum opcode_operation operation = opcodes[opcode].operation;
    if (operation == OP_NOP)
        return opcode == 0xEA;
    /* No documented opcode ends in binary 11. */
    return (opcode & 3) != 3 && operation != OP_JAM && operation != OP_SHX && operation != OP_SHY;
}
