#include "tools/jobs/firmware/catalogue.h"

#include <sha1.h>
#include <string.h>

static const struct firmware_place PLACES[FIRMWARE_SLOT_COUNT] = {
    [FIRMWARE_CASSETTE] = {0x0050, FIRMWARE_CASSETTE_SIZE},
    [FIRMWARE_BASIC_LOW] = {0xC000, 0x1000},
    [FIRMWARE_BASIC_MIDDLE] = {0xD000, 0x1000},
    [FIRMWARE_BASIC_HIGH] = {0xE000, 0x800},
    [FIRMWARE_TOOLKIT] = {0xE800, 0x800},
    [FIRMWARE_XBUG] = {0xF000, 0x800},
    [FIRMWARE_TANBUG] = {0xF800, 0x800},
};

/* Within a slot, the earlier line is preferred. The hash is SHA-1 because ROM collections publish
 * that one: compare with `mame -listroms mt65`. */
static const struct firmware_identity IDENTITIES[] = {
    {"tanex-cassette", "LOADC0 and DUMPC0", "12be078fbb77c9b83dee42044fcc3216d14ba0e4",
     FIRMWARE_CASSETTE, false},
    {"basic-low", "BASIC (low)", "15a98941a672ff16242cc73f1dcf1d81fccd8910", FIRMWARE_BASIC_LOW,
     false},
    {"basic-middle", "BASIC (middle)", "c6fea4d65b7c52f43aa1589cace9467349a0f290",
     FIRMWARE_BASIC_MIDDLE, false},
    {"basic-high", "BASIC (high)", "7e1bca84bab79d94a4ab8554d23e2bc28ccd0384", FIRMWARE_BASIC_HIGH,
     false},
    {"basic-high-patched", "BASIC (high, patched)", "e32611076ff8b1a91bdabc227722d5dd6f7f2a3a",
     FIRMWARE_BASIC_HIGH, false},
    {"toolkit", "BASIC toolkit", "f41895df4a733dddfaf1c89ecff5040addcab804", FIRMWARE_TOOLKIT,
     false},
    {"toolkit-patched", "BASIC toolkit (patched)", "ae7d2788125d01a3c5d57ab0d992bd708abd6ade",
     FIRMWARE_TOOLKIT, false},
    {"xbug", "XBUG", "968d60428a63ddf8d8656b8bef2c456ec8e86622", FIRMWARE_XBUG, false},
    {"xbug-mame", "XBUG (MAME's revision)", "9f2626e09e7604ae6e8aa55c4f3a8ace3667348b",
     FIRMWARE_XBUG, false},
    {"xbug-1.5mhz", "XBUG timed for 1.5 MHz", "7b0be2d0402229ec80b062f7a0bed793686bcbf9",
     FIRMWARE_XBUG, true},
    {"tanbug-2.3", "TANBUG 2.3", "de277e942eefa11a9a6defe3d7d03071d5100b68", FIRMWARE_TANBUG,
     false},
    {"tanbug-2.3-patched", "TANBUG 2.3 (patched)", "3ec09747615c9f2ab70ca389c6b4bfd0bf0c70af",
     FIRMWARE_TANBUG, false},

    {"unrecognised", "an unrecognised ROM at C000", NULL, FIRMWARE_BASIC_LOW, false},
    {"unrecognised", "an unrecognised ROM at D000", NULL, FIRMWARE_BASIC_MIDDLE, false},
    {"unrecognised", "an unrecognised ROM at E000", NULL, FIRMWARE_BASIC_HIGH, false},
    {"unrecognised", "an unrecognised ROM at E800", NULL, FIRMWARE_TOOLKIT, false},
    {"unrecognised", "an unrecognised ROM at F000", NULL, FIRMWARE_XBUG, false},
    {"unrecognised", "an unrecognised ROM at F800", NULL, FIRMWARE_TANBUG, false},
};

enum { IDENTITY_COUNT = sizeof IDENTITIES / sizeof IDENTITIES[0] };

struct firmware_place firmware_place(enum firmware_slot slot) {
    return PLACES[slot];
}

const struct firmware_identity *firmware_recognise(enum firmware_slot slot, const uint8_t *bytes) {
    char digest[SHA1_DIGEST_STRING_LENGTH];
    SHA1Data(bytes, PLACES[slot].size, digest);
    for (size_t i = 0; i < IDENTITY_COUNT; i++) {
        const struct firmware_identity *identity = &IDENTITIES[i];
        if (identity->slot == slot && identity->sha1 && strcmp(identity->sha1, digest) == 0)
            return identity;
    }
    return NULL;
}

const struct firmware_identity *firmware_unrecognised(enum firmware_slot slot) {
    for (size_t i = 0; i < IDENTITY_COUNT; i++) {
        if (IDENTITIES[i].slot == slot && !IDENTITIES[i].sha1)
            return &IDENTITIES[i];
    }
    return NULL;
}

bool firmware_preferred(const struct firmware_identity *first,
                        const struct firmware_identity *second) {
    return first < second;
}
