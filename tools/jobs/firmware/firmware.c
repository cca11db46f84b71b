#include "tools/jobs/firmware/firmware.h"

#include <stdio.h>
#include <string.h>

#include "emu/builtin.h"
#include "emu/machine.h"

bool firmware_has(const struct firmware *firmware, enum firmware_slot slot) {
    return firmware->parts[slot].identity != NULL;
}

bool firmware_is_empty(const struct firmware *firmware) {
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        if (firmware_has(firmware, slot))
            return false;
    }
    return true;
}

void firmware_build_rom(const struct firmware *firmware, uint8_t rom[FIRMWARE_ROM_SIZE]) {
    memset(rom, 0xFF, FIRMWARE_ROM_SIZE);
    memcpy(rom + (builtin_rom.address - FIRMWARE_ROM_START), builtin_rom.bytes, builtin_rom.size);
    for (enum firmware_slot slot = FIRMWARE_FIRST_ROM; slot < FIRMWARE_SLOT_COUNT; slot++) {
        struct firmware_place place = firmware_place(slot);
        if (firmware_has(firmware, slot))
            memcpy(rom + (place.address - FIRMWARE_ROM_START), firmware->parts[slot].bytes,
                   place.size);
    }
}

uint32_t firmware_clock_hz(const struct firmware *firmware) {
    const struct firmware_identity *xbug = firmware->parts[FIRMWARE_XBUG].identity;
    return xbug && xbug->double_clock ? MACHINE_FAST_CLOCK_HZ : MACHINE_CLOCK_HZ;
}

static void append_title(char *text, size_t size, const char *title) {
    size_t length = strlen(text);
    snprintf(text + length, size - length, "%s%s", length > 0 ? ", " : "", title);
}

static bool has_basic(const struct firmware *firmware) {
    for (enum firmware_slot slot = FIRMWARE_BASIC_LOW; slot <= FIRMWARE_BASIC_HIGH; slot++) {
        if (!firmware_has(firmware, slot) || !firmware->parts[slot].identity->sha1)
            return false;
    }
    return true;
}

void firmware_describe_rom(const struct firmware *firmware, char *text, size_t size) {
    snprintf(text, size, "%s",
             firmware_has(firmware, FIRMWARE_TANBUG) ? "" : "the built-in monitor");
    for (enum firmware_slot slot = FIRMWARE_TANBUG; slot >= FIRMWARE_FIRST_ROM; slot--) {
        if (slot == FIRMWARE_BASIC_HIGH && has_basic(firmware)) {
            append_title(text, size, "BASIC");
            break;
        }
        if (firmware_has(firmware, slot))
            append_title(text, size, firmware->parts[slot].identity->title);
    }
}
