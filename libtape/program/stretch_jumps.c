/* JSR and JMP land on instructions, and mostly on one that the code before it cannot run into.
 * Branches are relative, so they move with a stretch and say nothing of its place. */
#include "libtape/program/stretch.h"

#include <math.h>
#include <stdlib.h>

enum landing { INSIDE_INSTRUCTION, ON_INSTRUCTION, ON_ENTRY, LANDINGS };

/* Where jumps land in code that is in its right place. These are cautious judgements: data passes
 * for jumps, and puts the reading of the code after it out of step. */
static const float landing_chances[LANDINGS] = {0.08F, 0.47F, 0.45F};

/* Jumps are not independent witnesses, since programs repeat their patterns. */
#define INDEPENDENCE 0.75F

/* Data seldom reads as this many documented instructions in a row. */
enum { INSTRUCTIONS_IN_STEP = 4 };

struct mark {
    uint8_t landing; /* what a jump to this byte would meet */
    bool is_target;  /* of its address as the block is laid out */
};

static bool is_instruction(const struct stretch *stretch, size_t at, size_t size) {
    for (size_t i = at; i < at + size; i++)
        if (!stretch_is_legible(stretch, i))
            return false;
    return stretch_is_likely_opcode(stretch->data[at]);
}

/* Reads the whole block as code, which falls into step within a few instructions of any break. */
static void sweep(const struct stretch *stretch, struct mark *marks) {
    size_t in_step = 0;
    bool follows_exit = false;
    for (size_t at = 0; at < stretch->size;) {
        const uint8_t *code = stretch->data + at;
        const size_t size = mos6502_instruction_size(code[0]);
        if (!is_instruction(stretch, at, size)) {
            in_step = 0;
            follows_exit = false;
            at++;
            continue;
        }
        marks[at].landing = follows_exit ? ON_ENTRY : ON_INSTRUCTION;
        if (++in_step >= INSTRUCTIONS_IN_STEP &&
            (code[0] == MOS6502_JSR || code[0] == MOS6502_JMP)) {
            const uint32_t target = (uint32_t)(code[1] | code[2] << 8) - stretch->start;
            if (target < stretch->size)
                marks[target].is_target = true;
        }
        follows_exit = mos6502_is_exit(code[0]);
        at += size;
    }
}

/* Each kind of landing counts by how much rarer it is for a jump to a random byte of the stretch.
 */
static void weigh_landings(const struct stretch *stretch, const struct mark *marks,
                           float weights[LANDINGS]) {
    /* A short stretch is taken to be like usual code. */
    float counts[LANDINGS] = {16, 14, 2};
    for (size_t at = stretch->first; at < stretch->end; at++)
        counts[marks[at].landing]++;
    const float all = counts[0] + counts[1] + counts[2];
    for (size_t i = 0; i < LANDINGS; i++)
        weights[i] = INDEPENDENCE * logf(landing_chances[i] * all / counts[i]);
}

bool stretch_weigh_jumps(const struct stretch *stretch, float *weights) {
    struct mark *marks = calloc(stretch->size, sizeof *marks);
    if (marks == NULL)
        return false;
    sweep(stretch, marks);
    float landing_weights[LANDINGS];
    weigh_landings(stretch, marks, landing_weights);
    for (size_t target = 0; target < stretch->size; target++) {
        if (!marks[target].is_target)
            continue;
        size_t at =
            target > stretch->first + STRETCH_REACH ? target - STRETCH_REACH : stretch->first;
        for (; at < stretch->end && at <= target + STRETCH_REACH; at++)
            weights[STRETCH_REACH + target - at] += landing_weights[marks[at].landing];
    }
    free(marks);
    return true;
}
