/* Among instructions, an opcode is a documented one that keeps the next ones in step, and a branch
 * or jump lands on an instruction. */
#include "libtape/program/mos6502.h"
#include "libtape/program/stretch.h"

#include <math.h>

/* Code that is read from anywhere falls into step within this many bytes. */
enum { RUN_UP = 40 };

/* Random bytes make six documented instructions in a row once in 24 times. */
enum { INSTRUCTIONS_IN_STEP = 6, INSTRUCTIONS_AHEAD = 5 };

/* Likelihood ratios. They are cautious, as what passes for code may be data. */
#define UNDOCUMENTED 0.02F
#define PUTS_OUT_OF_STEP 0.1F
#define LANDS_ON_INSTRUCTION 2.0F
#define LANDS_INSIDE_INSTRUCTION 0.1F

struct reading {
    size_t start;   /* of the instruction that holds the byte */
    size_t in_step; /* how many instructions run straight into it */
};

static struct reading read_up_to(const struct stretch *block, size_t offset) {
    struct reading reading = {offset > RUN_UP ? offset - RUN_UP : 0};
    while (reading.start < offset) {
        const uint8_t opcode = block->data[reading.start];
        const bool is_code =
            stretch_is_legible(block, reading.start) && stretch_is_likely_opcode(opcode);
        const size_t next = reading.start + (is_code ? mos6502_instruction_size(opcode) : 1);
        if (next > offset)
            break;
        reading = (struct reading){next, is_code ? reading.in_step + 1 : 0};
    }
    return reading;
}

/* The block, with one value tried in it. */
struct trial {
    const struct stretch *block;
    size_t offset;
    uint8_t value;
};

/* -1 if it is illegible. */
static int byte_at(const struct trial *trial, size_t at) {
    if (at == trial->offset)
        return trial->value;
    return stretch_is_legible(trial->block, at) ? trial->block->data[at] : -1;
}

static float weigh_sequel(const struct trial *trial, size_t at) {
    for (int i = 0; i < INSTRUCTIONS_AHEAD; i++) {
        const int opcode = byte_at(trial, at);
        if (opcode < 0 || mos6502_is_exit((uint8_t)opcode))
            break;
        if (!stretch_is_likely_opcode((uint8_t)opcode))
            return i == 0 ? UNDOCUMENTED : PUTS_OUT_OF_STEP;
        at += mos6502_instruction_size((uint8_t)opcode);
    }
    return 1;
}

static float weigh_target(const struct trial *trial, size_t at) {
    const int opcode = byte_at(trial, at), low = byte_at(trial, at + 1),
              high = byte_at(trial, at + 2);
    size_t target = SIZE_MAX;
    if (mos6502_is_branch((uint8_t)opcode) && low >= 0)
        target = at + 2 + (size_t)(low < 0x80 ? low : low - 0x100);
    else if ((opcode == MOS6502_JSR || opcode == MOS6502_JMP) && low >= 0 && high >= 0)
        target = (size_t)(low | high << 8) - trial->block->start;
    if (!stretch_is_legible(trial->block, target))
        return 1;
    /* Code just after an unclear byte is read out of step, so it is read from this instruction. */
    size_t start = at;
    if (target > at && target - at <= RUN_UP) {
        for (int next = opcode; next >= 0 && start < target; next = byte_at(trial, start))
            start += mos6502_instruction_size((uint8_t)next);
    } else {
        start = read_up_to(trial->block, target).start;
    }
    return start == target ? LANDS_ON_INSTRUCTION : LANDS_INSIDE_INSTRUCTION;
}

void stretch_weigh_code_values(const struct stretch *block, size_t offset, float *weights) {
    const struct reading reading = read_up_to(block, offset);
    for (int value = 0; reading.in_step >= INSTRUCTIONS_IN_STEP && value <= UINT8_MAX; value++) {
        const struct trial trial = {block, offset, (uint8_t)value};
        weights[value] +=
            logf(weigh_sequel(&trial, reading.start) * weigh_target(&trial, reading.start));
    }
}
