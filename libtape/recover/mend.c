#include "libtape/recover/mend.h"

#include "libtape/recover/catalogue.h"
#include "libtape/recover/check.h"

#include <inttypes.h>
#include <math.h>

/* The chance that a person has a byte wrong. Were it 0, any slip of theirs would be "cured" by
 * changing some other byte that is slightly unclear. */
#define GIVEN_FAULT_CHANCE 0.01

/* The most that the chance of a wrong byte may be. It has to exceed the above, as a sum that
 * settles the last lost byte tests nothing else. */
#define MENDED_ERROR_PROBABILITY 0.02

/* Of a given byte that no check has confirmed, so that it is still listed. */
#define UNPROVED_ERROR_PROBABILITY 0.5F

static size_t offset_of(const struct recovered_file *file, const struct byte_setting *setting) {
    return (uint32_t)(setting->address - file->record.start);
}

static bool is_listed(const struct recovered_file *file, size_t offset) {
    for (size_t i = 0; i < file->doubtful_count; i++)
        if (offset >= file->doubtful[i].first && offset <= file->doubtful[i].last)
            return true;
    return false;
}

static bool check_setting(const struct recovered_file *file, const struct byte_setting *settings,
                          size_t index, struct tape_error *error) {
    const struct byte_setting *setting = &settings[index];
    const size_t offset = offset_of(file, setting);
    if (offset >= file->record.size)
        return tape_fail(error, "%04" PRIX32 " is outside the file, which is %04" PRIX32 "-%04zX",
                         setting->address, file->record.start,
                         file->record.start + file->record.size - 1);
    for (size_t i = 0; i < index; i++)
        if (settings[i].address == setting->address)
            return tape_fail(error, "%04" PRIX32 " is given twice; give it once", setting->address);
    if (setting->value != file->record.data[offset] && !is_listed(file, offset) &&
        unsure_block_at(file, offset) == NULL)
        return tape_fail(error,
                         "%04" PRIX32 " is %02X, and is not in doubt; to change a program, save it "
                         "and edit that",
                         setting->address, file->record.data[offset]);
    return true;
}

static void apply_setting(struct recovered_file *file, const struct byte_setting *setting,
                          struct mend_outcome *outcome) {
    const size_t offset = offset_of(file, setting);
    struct unsure_block *block = unsure_block_at(file, offset);
    if (block == NULL && !is_listed(file, offset))
        return;
    ((uint8_t *)file->record.data)[offset] = setting->value;
    file->bytes[offset].origin = ORIGIN_GIVEN;
    file->bytes[offset].error_probability = UNPROVED_ERROR_PROBABILITY;
    if (block == NULL) {
        outcome->has_check = false;
        return;
    }
    struct slot *slot = &block->slots[offset - block->offset];
    if (slot_is_certain(slot) && !slot_is(slot, SLOT_ADRIFT) &&
        slot->byte.values[0] != setting->value && outcome->overruled++ == 0)
        outcome->first_overruled = setting->address;
    slot->byte = soft_byte_of(setting->value, 0);
    slot->flags = SLOT_HEARD | SLOT_GIVEN;
}

static size_t count_flagged(const struct unsure_block *block, enum slot_flag flag) {
    size_t count = 0;
    for (size_t i = 0; i < block->size; i++)
        count += slot_is(&block->slots[i], flag) ? 1 : 0;
    return count;
}

static bool check_was_heard(const struct unsure_block *block) {
    const struct slot *check = block->slots + block->size;
    for (size_t i = 0; i < check_width(block->check); i++)
        if (slot_is(&check[i], SLOT_ADRIFT) ||
            soft_byte_error_probability(&check[i].byte) > MENDED_ERROR_PROBABILITY)
            return false;
    return block->check != CHECK_NONE;
}

/* Whether the soft bytes leave so little open that a check which fails must mean a wrong byte. */
static bool is_all_clear(const struct unsure_block *block) {
    double error_probability = 0;
    for (size_t i = 0; i < block->size; i++)
        error_probability += soft_byte_error_probability(&block->slots[i].byte);
    return error_probability < MENDED_ERROR_PROBABILITY;
}

static void mark_bytes(struct recovered_file *file, const struct unsure_block *block,
                       struct mend_outcome *outcome) {
    for (size_t i = 0; i < block->size; i++) {
        struct recovered_byte *byte = &file->bytes[block->offset + i];
        const bool is_given = slot_is(&block->slots[i], SLOT_GIVEN);
        if (is_given)
            byte->origin = ORIGIN_GIVEN;
        byte->is_unplaced =
            !is_given && (slot_is(&block->slots[i], SLOT_ADRIFT) || file->address_is_doubtful) &&
            soft_byte_error_probability(&block->slots[i].byte) <= LISTED_ERROR_PROBABILITY;
        if (block->is_mended)
            byte->error_probability = fminf(byte->error_probability, LISTED_ERROR_PROBABILITY);
        else if (is_given || slot_is(&block->slots[i], SLOT_ADRIFT))
            byte->error_probability = fmaxf(byte->error_probability, UNPROVED_ERROR_PROBABILITY);
        if (block->is_mended && byte->origin == ORIGIN_CHECKSUM && outcome->settled++ == 0)
            outcome->first_settled = file->record.start + (uint32_t)(block->offset + i);
    }
}

static bool check_again(struct recovered_file *file, struct unsure_block *block,
                        struct mend_outcome *outcome) {
    const bool has_check = check_was_heard(block);
    const struct check_task task = {has_check ? block->check : CHECK_NONE, block->slots,
                                    block->size, fmax(block->fault_chance, GIVEN_FAULT_CHANCE)};
    uint8_t *data = (uint8_t *)file->record.data + block->offset;
    struct recovered_byte *bytes = file->bytes + block->offset;
    struct check_verdict verdict;
    if (!check_apply(&task, data, bytes, &verdict))
        return false;

    /* A sum that was spent on settling a byte cannot also vouch for where the others lie. */
    const size_t unplaced = count_flagged(block, SLOT_ADRIFT);
    block->is_mended = has_check && verdict.error_probability < MENDED_ERROR_PROBABILITY &&
                       (unplaced == 0 || verdict.passes_as_read || block->check == CHECK_CRC16);
    outcome->has_check = outcome->has_check && has_check;
    outcome->check_fails = outcome->check_fails ||
                           (!block->is_mended && !verdict.passes_as_read && is_all_clear(block));
    outcome->unplaced += block->is_mended ? unplaced : 0;

    /* A failure is far likelier to lie in what was given than in what was heard clearly. */
    for (size_t i = 0; !block->is_mended && !verdict.passes_as_read && i < block->size; i++) {
        data[i] = block->slots[i].byte.values[0];
        bytes[i].error_probability = soft_byte_error_probability(&block->slots[i].byte);
        bytes[i].origin = bytes[i].origin == ORIGIN_CHECKSUM ? ORIGIN_CLOSE : bytes[i].origin;
    }
    mark_bytes(file, block, outcome);
    return true;
}

/* Blocks that passed their checks before have a few bytes of slight doubt, which do not count. */
static bool is_whole(const struct recovered_file *file) {
    double error_probability = 0;
    for (size_t i = 0; i < file->unsure_block_count; i++)
        error_probability +=
            file->unsure_blocks[i].is_mended ? 0 : file->unsure_blocks[i].error_probability;
    return error_probability < TOLERABLE_ERROR_PROBABILITY && !file->address_is_doubtful &&
           file->missing_block_count == 0;
}

bool mend_file(struct recovered_file *file, const struct byte_setting *settings, size_t count,
               struct mend_outcome *outcome, struct tape_error *error) {
    if (file->status != RECOVERED_DAMAGED)
        return tape_fail(error, "it is %s, so there is nothing to mend",
                         recovered_status_name(file->status));
    for (size_t i = 0; i < count; i++)
        if (!check_setting(file, settings, i, error))
            return false;

    *outcome = (struct mend_outcome){.has_check = true};
    for (size_t i = 0; i < count; i++)
        apply_setting(file, &settings[i], outcome);
    size_t tried = 0, mended = 0;
    for (size_t i = 0; i < file->unsure_block_count; i++) {
        struct unsure_block *block = &file->unsure_blocks[i];
        if (count_flagged(block, SLOT_GIVEN) == 0)
            continue;
        if (!check_again(file, block, outcome))
            return tape_fail_memory(error);
        tried++;
        mended += block->is_mended ? 1 : 0;
    }
    if (tried > 0 && mended == tried && outcome->has_check && is_whole(file))
        file->status = RECOVERED_MENDED;
    return catalogue_list_doubtful(file) || tape_fail_memory(error);
}
