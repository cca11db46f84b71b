/* Finds the typed keys that are missing from what came back.
 *
 * The echo may lag, and has prompts and other output between its lines, so each line is looked for
 * a little way ahead of the last. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { ECHO_LOSSES_KEPT = 20 };

struct echo_loss {
    unsigned line, column; /* from 1 */
    uint8_t key;
};

struct echo_losses {
    size_t count;
    struct echo_loss first[ECHO_LOSSES_KEPT];
};

/* Any control character among the keys ends a line. Case does not matter. */
struct echo_losses echo_check(const uint8_t *keys, size_t key_count, const uint8_t *echo,
                              size_t echo_size);
