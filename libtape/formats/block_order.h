/* Which block follows which, in a format whose files have several. Formats that share one order,
 * such as the two speeds of a machine, may take turns within a file. */
#pragma once

#include <stdbool.h>

struct block_header;

struct block_order {
    /* Whether the names and addresses allow two blocks in one file. NULL if nothing forbids it. */
    bool (*same_file)(const struct block_header *a, const struct block_header *b);

    /* From one block's number to the next: 1 counts up from 0, and -1 down to 0. With 0 there are
     * no numbers, and a file is the blocks that stand together on tape. */
    int number_step;

    /* Copy protection numbers blocks as it likes, so an unbroken run may be taken in tape order. */
    bool allows_odd_numbers;

    /* Between neighbours. After a longer pause, blocks are another take or another file. */
    double longest_pause_seconds;
};
