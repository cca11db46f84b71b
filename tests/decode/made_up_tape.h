/* A decoder's result that a test can shape as it likes, without any sound. */
#pragma once

#include "tools/cli/decode/scan.h"

enum { MADE_UP_SIZE = 32 };

struct made_up_tape {
    struct scan scan;
    struct recovered_tape tape;
    struct recovered_recording recordings[2];
    struct recovered_file file;
    struct recovered_take takes[3];
    struct recovered_byte bytes[MADE_UP_SIZE];
    struct byte_range doubtful;
    uint8_t data[MADE_UP_SIZE];
};

/* One good mono recording of 60 s, with one clean XBUG file at 0400. Its take lasts from 10 s to
 * 20 s, and its bytes are 0, 1, 2..., a tenth of a second apart from 11 s. */
void made_up_tape(struct made_up_tape *made, const char *name);

/* Marks the file as damaged, with these offsets doubtful. */
void made_up_damage(struct made_up_tape *made, size_t first, size_t last);
