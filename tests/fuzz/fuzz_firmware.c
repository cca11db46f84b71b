/* Whatever a file holds, a part that is said to be known has the hash, and any other is a ROM. */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

#include "tools/jobs/firmware/contents.h"

static void check(const struct firmware *found, bool may_be_unrecognised) {
    if (firmware_is_empty(found))
        abort();
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        const struct firmware_part *part = &found->parts[slot];
        if (part->identity && part->identity != firmware_recognise(slot, part->bytes) &&
            !(may_be_unrecognised && part->identity == firmware_unrecognised(slot)))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct firmware_file file = {"input", data, size};
    struct tape_error error;
    struct firmware found = {0};
    if (contents_recognise(&file, &found, &error))
        check(&found, false);

    const uint16_t at = (uint16_t)(0xBF00 + 61 * size);
    found = (struct firmware){0};
    if (contents_take_rom(&file, size % 2 ? &at : NULL, &found, &error))
        check(&found, true);
    return 0;
}
