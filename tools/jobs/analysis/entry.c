#include "tools/jobs/analysis/entry.h"

#include "libtape/base/bytes.h"
#include "tools/jobs/analysis/instruction.h"
#include "tools/jobs/analysis/trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Evidence, in bits, as instruction.h counts it. */
enum {
    DEAD_END = -8,      /* a path meets an invalid instruction, or the middle of a valid one */
    BEYOND_CHANCE = 16, /* how far the best path must exceed the best that noise would give */
};

/* A candidate's score, in points. Reaching twice as much code is worth 20, and the rest are set
 * against that: a subroutine that reaches half the program ties with a first byte that does. */
enum {
    PER_DOUBLING = 20,
    AT_FIRST_BYTE = 20,    /* most programs start there */
    USES_FIRST_BYTE = 20,  /* a save begins with its program, and may end with an older one */
    AT_RESET_VECTOR = 200, /* a ROM says where it starts */
    PER_OPENING_BIT = 4, /* of evidence against its first instructions: data that runs into code */
    PREPARES_PROCESSOR = 4,
    FALLEN_INTO = -10,
    CALLED = -10,
    CRASHES = -30,
    UNDERFLOWS = -8, /* mild, as a command of the disk system does end with RTS */
    UNSET_REGISTER = -15,
    /* Of the variables that it reads before setting them. A true entry may read a few, as games
     * take random numbers and old scores from RAM. */
    PER_DOUBLING_OF_UNSET = -4,
    DRAWS = 2,
    CLOSE_SCORE = 4,
};

enum { OPENING_LENGTH = 6, RESET_VECTOR = 0xFFFC };

/* These bound the time, to about a second for 47 KiB of code. Only a program of more than about
 * 16 KiB has its traces cut short. */
enum { INSTRUCTIONS_TRACED = 120000000, CANDIDATES_TRIED = 48 };
static const double TRIAL_SECONDS = 0.1;

struct candidate {
    uint16_t address;
    double score;
};

struct search {
    struct program program;
    struct instruction instructions[PROGRAM_ADDRESS_SPACE];
    int8_t weights[PROGRAM_ADDRESS_SPACE];

    /* Of the trace from each address. The evidence is 0 for one that cannot be the entry. */
    int evidence[PROGRAM_ADDRESS_SPACE];
    bool is_called[PROGRAM_ADDRESS_SPACE], uses_first_byte[PROGRAM_ADDRESS_SPACE];
    size_t most_bytes; /* that any trace with evidence covers */

    /* A byte belongs to the current trace if it bears its number, which saves clearing these. */
    uint32_t opcode_of[PROGRAM_ADDRESS_SPACE], operand_of[PROGRAM_ADDRESS_SPACE];
    uint16_t pending[PROGRAM_ADDRESS_SPACE];

    struct candidate candidates[PROGRAM_ADDRESS_SPACE];
    size_t candidate_count;
    struct trial trial;
};

/* Tracing */

static bool is_first_byte(const struct program *program, uint16_t address) {
    return address == 0 || address == PROGRAM_USER_RAM || !program_has(program, address - 1);
}

/* The lowest that the evidence sinks in the first few instructions, as they would run if no branch
 * were taken: 0 or less. DEAD_END or less if they cannot be code. */
static int opening_doubt(const struct search *search, uint16_t address) {
    int sum = 0, lowest = 0;
    for (int i = 0; i < OPENING_LENGTH && program_has(&search->program, address); i++) {
        const struct instruction *instruction = &search->instructions[address];
        if (!instruction->is_valid)
            return DEAD_END;
        sum += search->weights[address];
        lowest = sum < lowest ? sum : lowest;
        if (instruction->may_not_return || !(instruction->falls_through || instruction->jumps))
            break;
        address =
            instruction->jumps ? instruction->operand : (uint16_t)(address + instruction->length);
    }
    return lowest;
}

/* Claims the instruction's bytes for trace `number`. False if it has them in another alignment. */
static bool claim(struct search *search, const struct instruction *instruction, uint32_t number) {
    const uint16_t address = instruction->address;
    if (!instruction->is_valid || search->operand_of[address] == number)
        return false;
    for (int i = 1; i < instruction->length; i++)
        if (search->opcode_of[address + i] == number)
            return false;
    search->opcode_of[address] = number;
    for (int i = 1; i < instruction->length; i++)
        search->operand_of[address + i] = number;
    return true;
}

/* Follows every path from `entry`, nearest first, and sums the evidence. */
static void trace(struct search *search, uint16_t entry, size_t most_instructions) {
    const uint32_t number = entry + 1U;
    size_t pending = 0, traced = 0, bytes = 0;
    int evidence = 0;
    search->pending[pending++] = entry;
    for (size_t next = 0; next < pending && traced < most_instructions; next++) {
        for (uint16_t at = search->pending[next]; search->opcode_of[at] != number; traced++) {
            const struct instruction *instruction = &search->instructions[at];
            if (!claim(search, instruction, number)) {
                /* The entry lies inside an instruction that it leads to. */
                if (at < entry && at + instruction->length > entry && instruction->is_valid)
                    return;
                evidence += DEAD_END;
                break;
            }
            evidence += search->weights[at];
            bytes += instruction->length;
            search->uses_first_byte[entry] |= is_first_byte(&search->program, at);
            if (instruction->jumps && program_has(&search->program, instruction->operand))
                search->pending[pending++] = instruction->operand;
            if (instruction_operation(instruction) == OP_JSR && instruction->operand == entry)
                search->is_called[entry] = true;
            if (!instruction->falls_through)
                break;
            at = (uint16_t)(at + instruction->length);
        }
    }
    if (evidence > 0) {
        search->evidence[entry] = evidence;
        search->most_bytes = bytes > search->most_bytes ? bytes : search->most_bytes;
    }
}

/* Returns whether the program is code: a trace is beyond chance, or it covers most of a program
 * that is too short for that. */
static bool trace_everywhere(struct search *search) {
    const struct program *program = &search->program;
    const size_t size = program_size(program);
    instruction_weigh_all(program, search->weights);
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++)
        search->instructions[at] = instruction_at(program, (uint16_t)at);
    int best = 0;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++) {
        if (program_has(program, (uint16_t)at) && opening_doubt(search, (uint16_t)at) > DEAD_END)
            trace(search, (uint16_t)at, INSTRUCTIONS_TRACED / size);
        best = search->evidence[at] > best ? search->evidence[at] : best;
    }
    return best > 0 &&
           (best >= log2((double)size) + BEYOND_CHANCE || 2 * search->most_bytes > size);
}

/* Scoring */

/* Whether a few instructions that could be an opening, and explain at least as much, run straight
 * into this one. */
static bool is_fallen_into(const struct search *search, uint16_t address, int depth) {
    for (int length = 1; depth > 0 && length <= 3 && length <= address; length++) {
        const struct instruction *before = &search->instructions[address - length];
        if (before->length == length && before->falls_through &&
            search->evidence[before->address] >= search->evidence[address] &&
            (!instruction_registers_read(before) ||
             is_fallen_into(search, before->address, depth - 1)))
            return true;
    }
    return false;
}

static bool prepares_processor(const struct search *search, uint16_t address) {
    const struct instruction *first = &search->instructions[address];
    const struct instruction *second = &search->instructions[(uint16_t)(address + first->length)];
    return instruction_operation(first) == OP_CLD || instruction_operation(first) == OP_SEI ||
           (instruction_operation(first) == OP_LDX && instruction_operation(second) == OP_TXS);
}

static bool is_reset_to(const struct program *program, uint16_t address) {
    return program_has(program, RESET_VECTOR) && program_has(program, RESET_VECTOR + 1) &&
           bytes_read_le(program->memory + RESET_VECTOR, 2) == address;
}

static double score_trace(const struct search *search, uint16_t address) {
    const int doubt = opening_doubt(search, address);
    return PER_DOUBLING * log2(search->evidence[address]) + PER_OPENING_BIT * doubt +
           AT_FIRST_BYTE * (is_first_byte(&search->program, address) && doubt == 0) +
           USES_FIRST_BYTE * search->uses_first_byte[address] +
           AT_RESET_VECTOR * is_reset_to(&search->program, address) +
           PREPARES_PROCESSOR * prepares_processor(search, address) +
           FALLEN_INTO * is_fallen_into(search, address, OPENING_LENGTH) +
           CALLED * search->is_called[address];
}

static double score_trial(const struct trial *trial) {
    return CRASHES * trial->crashed + UNDERFLOWS * trial->underflowed + DRAWS * trial->draws +
           UNSET_REGISTER * trial->used_unset_register +
           PER_DOUBLING_OF_UNSET * log2(fmax(1, trial->unset_variables));
}

static int by_falling_score(const void *left, const void *right) {
    const struct candidate *a = left, *b = right;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score)
                                : a->address - b->address;
}

static bool rank(struct search *search) {
    struct candidate *candidates = search->candidates;
    size_t count = 0;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++)
        if (search->evidence[at] > 0)
            candidates[count++] =
                (struct candidate){(uint16_t)at, score_trace(search, (uint16_t)at)};
    qsort(candidates, count, sizeof *candidates, by_falling_score);
    search->candidate_count = count < CANDIDATES_TRIED ? count : CANDIDATES_TRIED;
    for (size_t i = 0; i < search->candidate_count; i++) {
        if (!trial_run_program(&search->program, candidates[i].address, TRIAL_SECONDS,
                               &search->trial))
            return false;
        candidates[i].score += score_trial(&search->trial);
    }
    qsort(candidates, search->candidate_count, sizeof *candidates, by_falling_score);
    return true;
}

bool entry_guess(const struct program *program, struct entry_guesses *guesses) {
    *guesses = (struct entry_guesses){0};
    struct search *search = calloc(1, sizeof *search);
    if (!search)
        return false;
    search->program = *program;
    if (program->is_snapshot)
        program_crop(&search->program, PROGRAM_USER_RAM, UINT16_MAX);
    const bool has_memory = !trace_everywhere(search) || rank(search);
    for (size_t i = 0; has_memory && i < search->candidate_count && i < ENTRY_MOST_GUESSES; i++)
        if (search->candidates[i].score + CLOSE_SCORE >= search->candidates[0].score)
            guesses->addresses[guesses->count++] = search->candidates[i].address;
    free(search);
    return has_memory;
}
