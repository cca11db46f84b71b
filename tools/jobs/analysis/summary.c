#include "tools/jobs/analysis/summary.h"

#include "emu/machine.h"
#include "libtape/program/basic.h"
#include "tools/jobs/analysis/disassembly.h"
#include "tools/jobs/snapshot/snapshot.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *summary_kind_name(enum program_kind kind) {
    static const char *const names[] = {"basic", "code", "text", "data"};
    return names[kind];
}

/* Text */

static bool is_line_end(uint8_t byte) {
    return byte == '\r' || byte == '\n';
}

/* Nearly all characters, apart from padding, and enough of them letters or digits. */
static bool is_text(const uint8_t *data, size_t size) {
    while (size > 0 && (data[size - 1] == 0 || data[size - 1] == 0xFF))
        size--;
    size_t others = 0, spaces = 0, alphanumerics = 0, repeats = 0;
    for (size_t i = 0; i < size; i++) {
        others += !isprint(data[i]) && !isspace(data[i]);
        spaces += isspace(data[i]) != 0;
        alphanumerics += isalnum(data[i]) != 0;
        repeats += i > 0 && isalnum(data[i]) && data[i] == data[i - 1];
    }
    return 32 * others < size && 3 * alphanumerics > size - spaces && 2 * repeats < alphanumerics;
}

static void add_line(struct summary *summary, const uint8_t *text, size_t length) {
    for (; length > 0 && *text == ' '; length--)
        text++;
    length = length < SUMMARY_LINE_SIZE ? length : SUMMARY_LINE_SIZE - 1;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length == 0 || summary->line_count == SUMMARY_MOST_LINES)
        return;
    char *line = summary->lines[summary->line_count++];
    for (size_t i = 0; i < length; i++)
        line[i] = isprint(text[i]) ? (char)text[i] : ' ';
    line[length] = '\0';
}

static void take_first_lines(struct summary *summary, const uint8_t *text, size_t size) {
    for (size_t start = 0, end = 0; start < size; start = end + 1) {
        for (end = start; end < size && !is_line_end(text[end]);)
            end++;
        add_line(summary, text + start, end - start);
    }
}

void summary_of_bytes(const uint8_t *data, size_t size, struct summary *summary) {
    *summary = (struct summary){.kind = is_text(data, size) ? KIND_TEXT : KIND_DATA, .size = size};
    if (summary->kind == KIND_TEXT)
        take_first_lines(summary, data, size);
}

/* Letters and the spaces between them, which chance seldom gives. */
static size_t wordiness(const uint8_t *text, size_t length) {
    size_t count = 0;
    for (size_t i = 1; i < length; i++)
        count +=
            isalpha(text[i - 1]) && text[i] != text[i - 1] &&
            (text[i] == ' ' || (isalpha(text[i]) && !(islower(text[i - 1]) && isupper(text[i]))));
    return count;
}

static void take_strings(struct summary *summary, const struct disassembly *disassembly) {
    const struct program *program = disassembly->program;
    struct string {
        size_t address, length, worth;
    } best[SUMMARY_MOST_LINES + 1];
    size_t count = 0;
    for (size_t at = program->is_snapshot ? PROGRAM_USER_RAM : 0; at < PROGRAM_ADDRESS_SPACE;
         at++) {
        if (disassembly->roles[at] != ROLE_DATA)
            continue;
        const size_t length = text_length_at(program, (uint16_t)at);
        const size_t worth = wordiness(program->memory + at, length);
        /* In a large program, a short string is as likely to be chance. */
        if (length > 0 && worth >= (summary->size > MACHINE_RAM_1K ? 9 : 4))
            best[count++] = (struct string){at, length, worth};
        if (count > SUMMARY_MOST_LINES) {
            size_t worst = 0;
            for (size_t i = 1; i < count; i++)
                worst = best[i].worth <= best[worst].worth ? i : worst;
            memmove(&best[worst], &best[worst + 1], (--count - worst) * sizeof *best);
        }
        while (at + 1 < PROGRAM_ADDRESS_SPACE && isprint(program->memory[at]))
            at++;
    }
    for (size_t i = 0; i < count; i++)
        add_line(summary, program->memory + best[i].address, best[i].length);
}

/* Needs */

static void need_ram(struct summary *summary, size_t address) {
    const size_t size = address < MACHINE_RAM_1K   ? MACHINE_RAM_1K
                        : address < MACHINE_RAM_8K ? MACHINE_RAM_8K
                                                   : MACHINE_RAM_47K;
    if (address < MACHINE_RAM_47K && size > summary->ram_size)
        summary->ram_size = size;
}

static void find_needs(struct summary *summary, const struct disassembly *disassembly) {
    const struct program *program = disassembly->program;
    for (size_t at = 0; at < PROGRAM_ADDRESS_SPACE; at++) {
        if (disassembly->roles[at] != ROLE_OPCODE || disassembly->is_unreached[at])
            continue;
        const struct instruction instruction = instruction_at(program, (uint16_t)at);
        const bool is_doubtful = disassembly->doubtful && instruction.length == 3 &&
                                 (disassembly->doubtful[at] || disassembly->doubtful[at + 2]);
        if (instruction.length < 3 || is_doubtful || program_has(program, instruction.operand))
            continue;
        const enum machine_part part = memory_map_part(instruction.operand, instruction.writes);
        /* Without TANDOS its addresses are RAM, and any ROM serves as random numbers. */
        if (part != PART_NONE && (part >= PART_FIRST_DEVICE || instruction.jumps))
            summary->needs[part] = true;
        else if (instruction.writes && part == PART_NONE)
            need_ram(summary, instruction.operand);
    }
}

static void find_cards(struct summary *summary, const struct program *program) {
    bool *needs = summary->needs;
    for (size_t at = 0; at < MACHINE_RAM_47K; at++)
        if (program_has(program, (uint16_t)at) &&
            !(needs[PART_TANDOS] && memory_map_part((uint16_t)at, true) == PART_TANDOS))
            need_ram(summary, at);
    summary->needs_tanram = summary->ram_size > MACHINE_RAM_8K;
    summary->needs_tanex = summary->ram_size > MACHINE_RAM_1K;
    for (enum machine_part part = 0; part < PART_COUNT; part++)
        summary->needs_tanex |= needs[part] && part != PART_TANBUG && part != PART_CHUNKY_GRAPHICS;
}

/* Kinds */

static void set_extent(struct summary *summary, const struct program *program) {
    const struct program_segment span = program_span(program);
    summary->start = span.start;
    summary->end = span.end;
    summary->size = program_size(program);
}

static bool summarise_basic(const struct program *program, struct summary *summary) {
    struct program *basic = malloc(sizeof *basic);
    if (!basic)
        return false;
    *basic = *program;
    if (basic->is_snapshot && snapshot_holds_basic(basic))
        snapshot_take_basic(basic);
    summary->kind = KIND_BASIC;
    set_extent(summary, basic);
    const struct program_segment segment = basic_segment(basic);
    struct bytes listing = {0};
    (void)basic_list(segment.data, segment.size, &listing, NULL); /* a broken one lists in part */
    take_first_lines(summary, listing.data, listing.size);
    summary->needs[PART_BASIC] = summary->needs[PART_TANBUG] = true;
    find_cards(summary, basic);
    const bool has_memory = !listing.failed;
    bytes_free(&listing);
    free(basic);
    return has_memory;
}

static bool is_basic(const struct program *program) {
    const struct program_segment segment = basic_segment(program);
    if (program->is_snapshot)
        return snapshot_holds_basic(program);
    return program->is_basic ||
           (!program->has_entry && basic_program_size(segment.data, segment.size) > 0);
}

bool summary_make(const struct program *program, const bool *doubtful, struct summary *summary) {
    *summary = (struct summary){.ram_size = MACHINE_RAM_1K};
    if (is_basic(program))
        return summarise_basic(program, summary);
    const struct program_segment span = program_span(program);
    if (is_text(span.data, span.size)) {
        summary_of_bytes(span.data, span.size, summary);
        set_extent(summary, program);
        find_cards(summary, program);
        return true;
    }
    struct disassembly *disassembly = disassembly_make(program, doubtful);
    if (!disassembly)
        return false;
    set_extent(summary, program);
    if (!program->has_entry)
        summary->guesses = disassembly->guesses;
    /* Every snapshot has an entry point, even one of an idle machine. */
    summary->has_entry =
        disassembly->guesses.count > 0 ||
        (program->has_entry &&
         (!program->is_snapshot || disassembly->roles[program->entry] == ROLE_OPCODE));
    summary->entry = program->has_entry ? program->entry : summary->guesses.addresses[0];
    summary->kind = summary->has_entry ? KIND_CODE : KIND_DATA;
    take_strings(summary, disassembly);
    find_needs(summary, disassembly);
    find_cards(summary, program);
    free(disassembly);
    return true;
}
