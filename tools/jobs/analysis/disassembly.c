/* Tells code from data. source.c words the result. */
#include "tools/jobs/analysis/disassembly.h"

#include "tools/jobs/analysis/trial.h"

#include <stdlib.h>

/* Long enough to get a game past its title page. */
static const double TRIAL_SECONDS = 3;

/* In bits. The first is 8 more than the best that chance gives in 64 KiB of noise. The second is
 * for where a dropout has cut the only path, and code is to be expected. */
enum { UNREACHED_CODE_EVIDENCE = 24, RESUMED_CODE_EVIDENCE = 6 };

/* In bits. What follows a branch or JSR is taken for data if its evidence sinks this low. */
enum { NOT_CODE_AFTER_ALL = -10 };

/* In bits, beyond those for any address in the program: most of them start no instruction. */
enum { JUMP_TO_KNOWN_CODE = 2 };

/* No real code runs so far without a jump. It bounds the time that a long run of filler takes. */
enum { LONGEST_RUN = 256 };

struct tracer {
    struct disassembly *disassembly;
    int8_t weights[PROGRAM_ADDRESS_SPACE];
    uint16_t pending[PROGRAM_ADDRESS_SPACE];
    struct trial trial;
};

static bool is_doubtful(const struct disassembly *disassembly,
                        const struct instruction *instruction) {
    for (int i = 0; disassembly->doubtful && i < instruction->length; i++)
        if (disassembly->doubtful[(uint16_t)(instruction->address + i)])
            return true;
    return false;
}

static bool fits(const struct disassembly *disassembly, const struct instruction *instruction) {
    for (int i = 0; instruction->is_valid && i < instruction->length; i++)
        if (disassembly->roles[instruction->address + i] != ROLE_DATA)
            return false;
    return instruction->is_valid;
}

static void mark(struct disassembly *disassembly, const struct instruction *instruction,
                 bool is_unreached) {
    for (int i = 0; i < instruction->length; i++) {
        disassembly->roles[instruction->address + i] = i == 0 ? ROLE_OPCODE : ROLE_OPERAND;
        disassembly->is_unreached[instruction->address + i] = is_unreached;
    }
}

/* What lies ahead of an address, if no branch is taken. */
struct run {
    bool is_sound; /* it ends well: at a jump, a return, known code or a doubtful byte */
    int evidence, lowest_evidence;
};

static struct run look_ahead(const struct tracer *tracer, uint16_t address, bool past_branches) {
    const struct disassembly *disassembly = tracer->disassembly;
    struct run run = {.is_sound = true};
    for (int i = 0; i < LONGEST_RUN && disassembly->roles[address] != ROLE_OPCODE; i++) {
        const struct instruction instruction = instruction_at(disassembly->program, address);
        if (is_doubtful(disassembly, &instruction))
            break;
        run.is_sound = fits(disassembly, &instruction);
        run.evidence += tracer->weights[address];
        if (instruction.jumps && instruction.length == 3 &&
            disassembly->roles[instruction.operand] == ROLE_OPCODE)
            run.evidence += JUMP_TO_KNOWN_CODE;
        if (run.evidence < run.lowest_evidence)
            run.lowest_evidence = run.evidence;
        if (!run.is_sound || !instruction.falls_through ||
            (instruction.may_not_return && !past_branches))
            break;
        address = (uint16_t)(address + instruction.length);
    }
    return run;
}

static bool may_be_code(const struct tracer *tracer, uint16_t address) {
    const struct run run = look_ahead(tracer, address, false);
    return run.is_sound && run.lowest_evidence > NOT_CODE_AFTER_ALL;
}

/* Marks every path from `entry`. One that is marked already is followed no further. */
static void follow(struct tracer *tracer, uint16_t entry, bool is_unreached) {
    struct disassembly *disassembly = tracer->disassembly;
    size_t pending = 0;
    tracer->pending[pending++] = entry;
    while (pending > 0) {
        struct instruction instruction =
            instruction_at(disassembly->program, tracer->pending[--pending]);
        while (fits(disassembly, &instruction)) {
            mark(disassembly, &instruction, is_unreached);
            if (instruction.jumps && !is_doubtful(disassembly, &instruction) &&
                look_ahead(tracer, instruction.operand, false).is_sound)
                tracer->pending[pending++] = instruction.operand;
            const uint16_t next = (uint16_t)(instruction.address + instruction.length);
            const bool is_unsure =
                instruction.may_not_return || is_doubtful(disassembly, &instruction);
            if (!instruction.falls_through || (is_unsure && !may_be_code(tracer, next)))
                break;
            instruction = instruction_at(disassembly->program, next);
        }
    }
}

/* The emulator sees where indirect jumps, interrupts and calls with inline text really lead. */
static bool follow_with_trial(struct tracer *tracer, uint16_t entry) {
    struct disassembly *disassembly = tracer->disassembly;
    if (!trial_run_program(disassembly->program, entry, TRIAL_SECONDS, &tracer->trial))
        return false;
    disassembly->has_label[entry] = true;
    follow(tracer, entry, false);
    for (size_t at = 0; !tracer->trial.crashed && at < PROGRAM_ADDRESS_SPACE; at++) {
        if (tracer->trial.ran[at] && disassembly->roles[at] == ROLE_DATA) {
            disassembly->has_label[at] = true;
            follow(tracer, (uint16_t)at, false);
        }
    }
    return true;
}

static int evidence_of_unreached(const struct tracer *tracer, size_t address) {
    if (address >= PROGRAM_ADDRESS_SPACE || tracer->weights[address] <= 0)
        return 0;
    const struct run run = look_ahead(tracer, (uint16_t)address, true);
    return run.is_sound && run.lowest_evidence == 0 ? run.evidence : 0;
}

/* Whether `address` is within an instruction's length of the end of doubtful bytes that broke into
 * code. */
static bool follows_dropout(const struct disassembly *disassembly, size_t address) {
    const bool *doubtful = disassembly->doubtful;
    if (!doubtful || doubtful[address])
        return false;
    size_t at = address;
    while (at > 0 && address - at < 3 && !doubtful[at])
        at--;
    if (!doubtful[at])
        return false;
    while (at > 0 && doubtful[at])
        at--;
    return disassembly->roles[at] != ROLE_DATA;
}

static void find_unreached_code(struct tracer *tracer) {
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++) {
        const int evidence = evidence_of_unreached(tracer, at);
        if (evidence >= (follows_dropout(tracer->disassembly, at) ? RESUMED_CODE_EVIDENCE
                                                                  : UNREACHED_CODE_EVIDENCE) &&
            evidence >= evidence_of_unreached(tracer, at + 1) &&
            evidence >= evidence_of_unreached(tracer, at + 2)) {
            tracer->disassembly->has_label[at] = true;
            follow(tracer, (uint16_t)at, true);
        }
    }
}

/* An address inside an instruction is written as an offset from that instruction's label. */
static void place_labels(struct disassembly *disassembly) {
    bool *has_label = disassembly->has_label;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++) {
        if (disassembly->roles[at] != ROLE_OPCODE)
            continue;
        const struct instruction instruction = instruction_at(disassembly->program, (uint16_t)at);
        const bool is_variable = disassembly->program->is_snapshot && !instruction.jumps &&
                                 instruction.operand < PROGRAM_USER_RAM;
        if (instruction.has_address && !is_variable)
            has_label[instruction.operand] = true;
    }
    for (size_t at = PROGRAM_ADDRESS_SPACE; at-- > 0;) {
        if (has_label[at] && disassembly->roles[at] == ROLE_OPERAND)
            has_label[at - 1] = true;
        has_label[at] = has_label[at] && disassembly->roles[at] != ROLE_OPERAND &&
                        program_has(disassembly->program, (uint16_t)at);
    }
}

static bool trace_program(struct tracer *tracer) {
    struct disassembly *disassembly = tracer->disassembly;
    const struct program *program = disassembly->program;
    struct entry_guesses *guesses = &disassembly->guesses;
    instruction_weigh_all(program, tracer->weights);
    /* A snapshot's entry point is only where it stopped. */
    if ((!program->has_entry || program->is_snapshot) && !program->is_basic &&
        !entry_guess(program, guesses))
        return false;
    if (program->has_entry && !follow_with_trial(tracer, program->entry))
        return false;
    if (guesses->count > 0 && program->is_snapshot) /* it may be an earlier program's remains */
        follow(tracer, guesses->addresses[0], true);
    else if (guesses->count > 0 && !follow_with_trial(tracer, guesses->addresses[0]))
        return false;
    find_unreached_code(tracer);
    place_labels(disassembly);
    return true;
}

struct disassembly *disassembly_make(const struct program *program, const bool *doubtful) {
    struct disassembly *disassembly = calloc(1, sizeof *disassembly);
    struct tracer *tracer = calloc(1, sizeof *tracer);
    if (disassembly && tracer) {
        disassembly->program = program;
        disassembly->doubtful = doubtful;
        tracer->disassembly = disassembly;
    }
    if (!disassembly || !tracer || !trace_program(tracer)) {
        free(disassembly);
        disassembly = NULL;
    }
    free(tracer);
    return disassembly;
}
