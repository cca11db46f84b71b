#include "tools/jobs/verify/comparison.h"

static void note_mismatch(struct mismatch *mismatch, uint32_t address, uint8_t found,
                          uint8_t wanted) {
    if (mismatch->count++ == 0)
        *mismatch = (struct mismatch){1, (uint16_t)address, found, wanted};
}

struct mismatch compare_with_memory(const struct program *received, const struct machine *machine) {
    struct mismatch mismatch = {0};
    for (struct program_segment piece = {0}; program_next_segment(received, &piece);) {
        for (uint32_t address = piece.start; address <= piece.end; address++) {
            const uint8_t found = machine_peek(machine, (uint16_t)address);
            if (found != received->memory[address] || address >= machine->ram_size)
                note_mismatch(&mismatch, address, found, received->memory[address]);
        }
    }
    return mismatch;
}

static bool is_doubtful(const struct recovered_file *file, size_t offset) {
    for (size_t i = 0; i < file->doubtful_count; i++) {
        if (offset >= file->doubtful[i].first && offset <= file->doubtful[i].last)
            return true;
    }
    return false;
}

static void note_disagreement(struct disagreement *disagreement, uint32_t address, int machine,
                              int decoder) {
    if (disagreement->count++ == 0 || address < disagreement->address)
        *disagreement =
            (struct disagreement){disagreement->count, (uint16_t)address, machine, decoder};
}

struct disagreement compare_with_decoder(const struct program *received, const struct cue *cue) {
    struct disagreement disagreement = {0};
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct recovered_file *file = cue->payload[i].file;
        if (!file->has_address || file->address_is_doubtful)
            return (struct disagreement){0};
        for (size_t offset = 0; offset < file->record.size; offset++) {
            const uint16_t address = (uint16_t)(file->record.start + offset);
            const int loaded = program_has(received, address) ? received->memory[address] : NO_BYTE;
            if (loaded != file->record.data[offset] && !is_doubtful(file, offset))
                note_disagreement(&disagreement, address, loaded, file->record.data[offset]);
        }
    }
    struct program_segment piece = {0};
    while (cue->payload_count > 0 && program_next_segment(received, &piece)) {
        for (uint32_t address = piece.start; address <= piece.end; address++) {
            if (!cue_touches(cue, address, address))
                note_disagreement(&disagreement, address, received->memory[address], NO_BYTE);
        }
    }
    return disagreement;
}

/* BASIC saves one byte past its program, and that is whatever memory held. */
static bool is_arbitrary(const struct program *program, uint32_t address) {
    return program->is_basic && address < PROGRAM_ADDRESS_SPACE - 1 &&
           !program_has(program, (uint16_t)(address + 1));
}

static bool both_have(const struct program *a, const struct program *b, uint32_t address) {
    return program_has(a, (uint16_t)address) && program_has(b, (uint16_t)address);
}

size_t delivery_add(struct delivery *delivery, const struct program *received) {
    const struct program *program = delivery->program;
    struct mismatch mismatch = {0};
    for (uint32_t address = 0; address < PROGRAM_ADDRESS_SPACE; address++) {
        if (received->memory[address] != program->memory[address] &&
            both_have(program, received, address) && !is_arbitrary(program, address))
            note_mismatch(&mismatch, address, received->memory[address], program->memory[address]);
    }
    if (mismatch.count > 0) {
        if (delivery->nearest_miss.count == 0 || mismatch.count < delivery->nearest_miss.count)
            delivery->nearest_miss = mismatch;
        return 0;
    }

    size_t counted = 0;
    for (uint32_t address = 0; address < PROGRAM_ADDRESS_SPACE; address++) {
        if (both_have(program, received, address)) {
            delivery->arrived[address] = true;
            counted++;
        }
    }
    return counted;
}

struct shortfall delivery_shortfall(const struct delivery *delivery) {
    struct shortfall shortfall = {0};
    for (uint32_t address = 0; address < PROGRAM_ADDRESS_SPACE; address++) {
        if (!program_has(delivery->program, (uint16_t)address) || delivery->arrived[address])
            continue;
        if (shortfall.count == 0)
            shortfall.first = shortfall.last = (uint16_t)address;
        else if (address == shortfall.last + 1U)
            shortfall.last++;
        shortfall.count++;
    }
    return shortfall;
}
