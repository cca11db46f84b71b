/* Uses a block's checksum or CRC: to confirm the plain reading, to mend it, and to say what the
 * odds are that the result is right. A check passes one wrong guess in 256, or in 65536, so a pass
 * counts only against the weight of every other way in which the bytes might read. */
#pragma once

#include "libtape/recover/frame_run.h"

struct check_task {
    enum block_check check;
    const struct slot *slots; /* the data, and then one copy of the check */
    size_t data_size;
    double fault_chance; /* that something is wrong in a way that the soft bytes do not show */
};

struct check_verdict {
    double error_probability; /* the chance that any byte is wrong */
    bool passes_as_read;
};

size_t check_width(enum block_check check);

/* Writes the best guess to `data`, and each byte's error probability and origin. Returns false
 * when memory runs out. */
bool check_apply(const struct check_task *task, uint8_t *data, struct recovered_byte *bytes,
                 struct check_verdict *verdict);
