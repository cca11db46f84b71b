#include "tools/jobs/verify/delivery.h"

/* BASIC saves one byte past its program, and that is whatever memory held. */
static bool is_arbitrary(const struct program *program, uint32_t address) {
    return program->is_basic && address < PROGRAM_ADDRESS_SPACE - 1 &&
           !program_has(program, (uint16_t)(address + 1));
}

static struct mismatch compare(const struct program *program, const struct record *record,
                               const struct machine *machine, struct mismatch mismatch) {
    for (uint32_t address = record->start; address < record->start + record->size; address++) {
        const uint8_t found = machine->ram[address];
        if (program_has(program, (uint16_t)address) && found != program->memory[address] &&
            !is_arbitrary(program, address))
            mismatch_note(&mismatch, address, found, program->memory[address]);
    }
    return mismatch;
}

size_t delivery_add(struct delivery *delivery, const struct cue *cue,
                    const struct machine *machine) {
    struct mismatch mismatch = {0};
    for (size_t i = 0; i < cue->payload_count; i++)
        mismatch = compare(delivery->program, &cue->payload[i].file->record, machine, mismatch);
    if (mismatch.count > 0) {
        if (delivery->nearest_miss.count == 0 || mismatch.count < delivery->nearest_miss.count)
            delivery->nearest_miss = mismatch;
        return 0;
    }

    size_t counted = 0;
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct record *record = &cue->payload[i].file->record;
        for (uint32_t address = record->start; address < record->start + record->size; address++) {
            delivery->arrived[address] = true;
            counted += program_has(delivery->program, (uint16_t)address);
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
