/* The bus cycles of the 6502, and the sequences of them that make up the stack operations and the
 * addressing modes. For cpu.c alone: it is inline because the emulator spends its time here. */
#pragma once

#include "emu/cpu.h"
#include "emu/opcodes.h"

enum { STACK = 0x0100 };

static inline uint8_t read_byte(struct cpu *cpu, uint16_t address) {
    const uint8_t *page = cpu->bus.read_pages[address >> 8];
    const uint8_t value = page ? page[address & 0xFF] : cpu->bus.read(cpu->bus.context, address);
    cpu->clock++;
    return value;
}

static inline void write_byte(struct cpu *cpu, uint16_t address, uint8_t value) {
    uint8_t *page = cpu->bus.write_pages[address >> 8];
    if (page)
        page[address & 0xFF] = value;
    else
        cpu->bus.write(cpu->bus.context, address, value);
    cpu->clock++;
}

static inline uint16_t make_word(uint8_t low, uint8_t high) {
    return (uint16_t)(high << 8 | low);
}

/* The address after `base` + `offset` has been added, but before the carry has. */
static inline uint16_t within_page(uint16_t base, unsigned offset) {
    return (uint16_t)((base & 0xFF00U) | ((base + offset) & 0xFF));
}

/* A pointer's second byte never comes from the next page. */
static inline uint16_t read_pointer(struct cpu *cpu, uint16_t address) {
    const uint8_t low = read_byte(cpu, address);
    return make_word(low, read_byte(cpu, within_page(address, 1)));
}

static inline uint8_t fetch_byte(struct cpu *cpu) {
    return read_byte(cpu, cpu->pc++);
}

static inline uint16_t fetch_word(struct cpu *cpu) {
    const uint8_t low = fetch_byte(cpu);
    return make_word(low, fetch_byte(cpu));
}

static inline void push_byte(struct cpu *cpu, uint8_t value) {
    write_byte(cpu, STACK | cpu->s--, value);
}

static inline void push_pc(struct cpu *cpu) {
    push_byte(cpu, (uint8_t)(cpu->pc >> 8));
    push_byte(cpu, (uint8_t)cpu->pc);
}

/* The two idle cycles before an instruction's first pull. */
static inline void prepare_to_pull(struct cpu *cpu) {
    read_byte(cpu, cpu->pc);
    read_byte(cpu, STACK | cpu->s);
}

static inline uint8_t pull_byte(struct cpu *cpu) {
    return read_byte(cpu, STACK | ++cpu->s);
}

static inline void pull_pc(struct cpu *cpu) {
    const uint8_t low = pull_byte(cpu);
    cpu->pc = make_word(low, pull_byte(cpu));
}

static inline void pull_flags(struct cpu *cpu) {
    cpu->p = (uint8_t)((pull_byte(cpu) & ~CPU_BREAK) | CPU_ALWAYS_SET);
}

/* Addressing */

static inline uint8_t index_zero_page(struct cpu *cpu, uint8_t index) {
    const uint8_t base = fetch_byte(cpu);
    read_byte(cpu, base);
    return (uint8_t)(base + index);
}

/* The chip reads before it knows of a carry. Only a plain read can keep that first byte. */
static inline uint16_t index_address(struct cpu *cpu, uint16_t base, uint8_t index, bool writes) {
    const uint16_t address = (uint16_t)(base + index);
    const uint16_t guess = within_page(base, index);
    if (writes || guess != address)
        read_byte(cpu, guess);
    return address;
}

/* Makes the cycles that come before the operand is touched, and returns its address. Left to
 * itself, gcc makes this a call, which costs a tenth of the emulator's speed. */
__attribute__((always_inline)) static inline uint16_t locate(struct cpu *cpu, enum opcode_mode mode,
                                                             bool writes) {
    switch (mode) {
    case MODE_IMM:
    case MODE_REL:
        return cpu->pc++;
    case MODE_ZP:
        return fetch_byte(cpu);
    case MODE_ZPX:
        return index_zero_page(cpu, cpu->x);
    case MODE_ZPY:
        return index_zero_page(cpu, cpu->y);
    case MODE_IZX:
        return read_pointer(cpu, index_zero_page(cpu, cpu->x));
    case MODE_IZY:
        return index_address(cpu, read_pointer(cpu, fetch_byte(cpu)), cpu->y, writes);
    case MODE_ABS:
        return fetch_word(cpu);
    case MODE_ABX:
        return index_address(cpu, fetch_word(cpu), cpu->x, writes);
    case MODE_ABY:
        return index_address(cpu, fetch_word(cpu), cpu->y, writes);
    case MODE_IND:
        return read_pointer(cpu, fetch_word(cpu));
    default: /* with no operand, the next byte is read and ignored */
        return cpu->pc;
    }
}
