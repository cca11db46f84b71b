/* JSR and JMP land on instructions, and mostly on one that the code before it cannot run into.
 * Branches are relative, so they move with a stretch and say nothing of its place. */
#include "libtape/program/stretch.h"

#include <math.h>
#include <stdlib.h>

enum { JSR = 0x20, RTI = 0x40, JMP = 0x4C, RTS = 0x60, JMP_INDIRECT = 0x6C };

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

/* 0 if the opcode is undocumented. BRK counts as that, since a 00 is nearly always data. */
static size_t instruction_size(uint8_t opcode) {
    static const char sizes[16][17] = {
        "0200022012100330", "2200022013000330", "3200222012103330", "2200022013000330",
        "1200022012103330", "2200022013000330", "1200022012103330", "2200022013000330",
        "0200222010103330", "2200222013100300", "2220222012103330", "2200222013103330",
        "2200222012103330", "2200022013000330", "2200222012103330", "2200022013000330",
    };
    return (size_t)(sizes[opcode >> 4][opcode & 15] - '0');
}

static bool is_legible(const struct stretch *stretch, size_t at, size_t size) {
    for (size_t i = at; i < at + size; i++)
        if (i >= stretch->size || stretch->error_probabilities[i] > 0.01F)
            return false;
    return size > 0;
}

/* Reads the whole block as code, which falls into step within a few instructions of any break. */
static void sweep(const struct stretch *stretch, struct mark *marks) {
    size_t in_step = 0;
    bool follows_exit = false;
    for (size_t at = 0; at < stretch->size;) {
        const uint8_t *code = stretch->data + at;
        const size_t size = instruction_size(code[0]);
        if (!is_legible(stretch, at, size)) {
            in_step = 0;
            follows_exit = false;
            at++;
            continue;
        }
        marks[at].landing = follows_exit ? ON_ENTRY : ON_INSTRUCTION;
        if (++in_step >= INSTRUCTIONS_IN_STEP && (code[0] == JSR || code[0] == JMP)) {
            const uint32_t target = (uint32_t)(code[1] | code[2] << 8) - stretch->start;
            if (target < stretch->size)
                marks[target].is_target = true;
        }
        follows_exit =
            code[0] == RTS || code[0] == RTI || code[0] == JMP || code[0] == JMP_INDIRECT;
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
