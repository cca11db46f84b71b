#include "tools/jobs/verify/comparison.h"

enum { STACK_PAGE = 0x0100, STACK_END = 0x0200 };

void mismatch_note(struct mismatch *mismatch, uint32_t address, uint8_t found, uint8_t wanted) {
    if (mismatch->count++ == 0)
        *mismatch = (struct mismatch){1, (uint16_t)address, found, wanted};
}

static uint8_t spoiled(uint8_t value) {
    return (uint8_t)~value;
}

void memory_spoil(struct machine *machine, const struct cue *cue, uint32_t lowest) {
    const size_t free_stack = STACK_PAGE + (size_t)machine->cpu.s;
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct record *record = &cue->payload[i].file->record;
        for (size_t offset = 0; offset < record->size; offset++) {
            const size_t address = record->start + offset;
            const bool on_stack = address > free_stack && address < STACK_END;
            if (address >= lowest && address < machine->ram_size && !on_stack)
                machine->ram[address] = spoiled(record->data[offset]);
        }
    }
}

static bool is_doubtful(const struct recovered_file *file, size_t offset) {
    for (size_t i = 0; i < file->doubtful_count; i++) {
        if (offset >= file->doubtful[i].first && offset <= file->doubtful[i].last)
            return true;
    }
    return false;
}

struct mismatch memory_compare(const struct machine *machine, const struct cue *cue) {
    struct mismatch mismatch = {0};
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct recovered_file *file = cue->payload[i].file;
        for (size_t offset = 0; offset < file->record.size; offset++) {
            const uint32_t address = file->record.start + (uint32_t)offset;
            const uint8_t heard = file->record.data[offset];
            const uint8_t found = machine_peek(machine, (uint16_t)address);
            const bool is_right =
                found == heard || (found != spoiled(heard) && is_doubtful(file, offset));
            if (!is_right || address >= machine->ram_size)
                mismatch_note(&mismatch, address, found, heard);
        }
    }
    return mismatch;
}
