#include "libtape/program/program.h"

#include <string.h>

static bool fits(uint32_t start, size_t size) {
    return start <= PROGRAM_ADDRESS_SPACE && size <= PROGRAM_ADDRESS_SPACE - start;
}

static uint8_t bit_of(size_t address) {
    return (uint8_t)(1U << address % 8);
}

bool program_has(const struct program *program, uint16_t address) {
    return (program->present[address / 8] & bit_of(address)) != 0;
}

bool program_put(struct program *program, uint32_t start, const uint8_t *data, size_t size) {
    if (!fits(start, size))
        return false;
    for (size_t i = 0; i < size; i++) {
        program->memory[start + i] = data[i];
        program->present[(start + i) / 8] |= bit_of(start + i);
    }
    return true;
}

bool program_clashes(const struct program *program, uint32_t start, const uint8_t *data,
                     size_t size, uint16_t *address) {
    for (size_t i = 0; i < size && start + i < PROGRAM_ADDRESS_SPACE; i++) {
        const uint16_t at = (uint16_t)(start + i);
        if (program_has(program, at) && program->memory[at] != data[i]) {
            *address = at;
            return true;
        }
    }
    return false;
}

/* The first address from `address` on that has a byte, or that lacks one; `end` if none before. */
static size_t find(const struct program *program, size_t address, size_t end, bool present) {
    const uint64_t all_others = present ? 0 : UINT64_MAX;
    while (address < end && program_has(program, (uint16_t)address) != present) {
        uint64_t group;
        memcpy(&group, &program->present[address / 64 * sizeof group], sizeof group);
        address = group == all_others ? (address | 63) + 1 : address + 1;
    }
    return address < end ? address : end;
}

static struct program_segment segment_of(const struct program *program, size_t start, size_t size) {
    return (struct program_segment){.start = (uint16_t)start,
                                    .end = (uint16_t)(start + size - 1),
                                    .size = size,
                                    .data = program->memory + start};
}

bool program_next_piece(const struct program *program, size_t limit,
                        struct program_segment *piece) {
    const size_t start = find(program, piece->start + piece->size, PROGRAM_ADDRESS_SPACE, true);
    if (start == PROGRAM_ADDRESS_SPACE)
        return false;
    const size_t end = fits((uint32_t)start, limit) ? start + limit : PROGRAM_ADDRESS_SPACE;
    *piece = segment_of(program, start, find(program, start, end, false) - start);
    return true;
}

bool program_next_segment(const struct program *program, struct program_segment *segment) {
    return program_next_piece(program, PROGRAM_ADDRESS_SPACE, segment);
}

size_t program_segment_count(const struct program *program) {
    size_t count = 0;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);)
        count++;
    return count;
}

size_t program_size(const struct program *program) {
    size_t size = 0;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);)
        size += segment.size;
    return size;
}

struct program_segment program_span(const struct program *program) {
    struct program_segment segment = {0};
    if (!program_next_segment(program, &segment))
        return segment;
    const size_t start = segment.start;
    size_t end = segment.end;
    while (program_next_segment(program, &segment))
        end = segment.end;
    return segment_of(program, start, end - start + 1);
}

void program_fill_gaps(struct program *program, uint8_t value) {
    const struct program_segment span = program_span(program);
    for (uint32_t address = span.start; address < span.start + span.size; address++)
        if (!program_has(program, (uint16_t)address))
            program_put(program, address, &value, 1);
}

void program_crop(struct program *program, uint16_t first, uint16_t last) {
    const struct program_segment span = program_span(program);
    if (span.start >= first && span.end <= last)
        return;
    for (size_t address = span.start; address < span.start + span.size; address++) {
        if (address < first || address > last) {
            program->memory[address] = 0;
            program->present[address / 8] &= (uint8_t)~bit_of(address);
        }
    }
    program->is_snapshot = false;
    if (program->is_basic)
        program->tape_name_size = 0; /* it ends in ".B" */
    program->is_basic = false;
    program->has_entry = program->has_entry && program_has(program, program->entry);
}

void program_set_name(struct program *program, const uint8_t *name, size_t size) {
    while (size > 0 && name[size - 1] == ' ')
        size--;
    memset(program->name, 0, sizeof program->name);
    memcpy(program->name, name, size < sizeof program->name ? size : sizeof program->name - 1);
    program->tape_name_size = 0;
}

void program_set_tape_name(struct program *program, const uint8_t *name, size_t size) {
    const uint8_t type = size >= 2 && name[size - 2] == '.' ? name[size - 1] : 0;
    program->is_basic = type == 'B';
    program_set_name(program, name, type == 'A' || type == 'B' ? size - 2 : size);
    if (size == sizeof program->tape_name) {
        memcpy(program->tape_name, name, size);
        program->tape_name_size = size;
    }
}
