#include "libtape/formats/turbo/bootstrap.h"

#include "6502/bootstrap.h"
#include "libtape/base/crc.h"
#include "libtape/formats/microtan/microtan.h"

#include <string.h>

/* The record holds the routines, zeros, a byte that balances the sum, and the vector. */
enum {
    RECORD_SIZE = BOOTSTRAP_RECORD_END - BOOTSTRAP_RECORD_START + 1,
    VECTOR_OFFSET = BOOTSTRAP_VECTOR - BOOTSTRAP_RECORD_START,
    BALANCE_OFFSET = VECTOR_OFFSET - 1,
};

void bootstrap_program(struct program *program) {
    *program = (struct program){.has_entry = true, .entry = BOOTSTRAP_ENTRY};
    program_put(program, BOOTSTRAP_ENTRY, bootstrap_image, sizeof bootstrap_image);
}

/* The bootstrap adds up the header, the data and each copy of the checksum. The balance counts an
 * odd number of times in that, so one of its values gives zero. */
static bool balance(const struct record *record, uint8_t *byte) {
    struct bytes block = {0};
    for (;; ++*byte) {
        block.size = 0;
        format_block_bytes(&format_xbug_fast, record, 0, &block);
        if (block.failed || (uint8_t)(BOOTSTRAP_SUM_START + sum8(block.data, block.size)) == 0)
            break;
    }
    bool succeeded = !block.failed;
    bytes_free(&block);
    return succeeded;
}

bool bootstrap_write(const struct bootstrap_tape *tape, struct pulses *pulses,
                     struct tape_error *error) {
    if (tape->routines_size > BALANCE_OFFSET) {
        return tape_fail(error, "the cassette routines are %zu bytes, and the bootstrap loads %d",
                         tape->routines_size, BALANCE_OFFSET);
    }
    uint8_t data[RECORD_SIZE] = {0};
    memcpy(data, tape->routines, tape->routines_size);
    unsigned vector = tape->then_load ? BOOTSTRAP_RECORD_START : BOOTSTRAP_PROMPT;
    data[VECTOR_OFFSET] = (uint8_t)vector;
    data[VECTOR_OFFSET + 1] = (uint8_t)(vector >> 8);

    struct record record = {.start = BOOTSTRAP_RECORD_START, .data = data, .size = sizeof data};
    if (!format_xbug_fast.make_name("BOOT", false, &record.name, error))
        return false;
    if (!balance(&record, &data[BALANCE_OFFSET]))
        return tape_fail_memory(error);
    struct tape_timing timing = {.leader_seconds = tape->leader_seconds};
    return format_write(&format_xbug_fast, &record, &timing, pulses, error);
}

bool bootstrap_is_record(const struct format *format, const struct record *record) {
    return format->routines == format_xbug_fast.routines &&
           record->start == BOOTSTRAP_RECORD_START && record->size == RECORD_SIZE &&
           memcmp(record->name.bytes, "BOOT  .A", XBUG_NAME_LENGTH) == 0;
}
