/* What is wrong with a recording, in words, and what to do about it. */
#pragma once

#include "libtape/recover/recovered.h"

enum { ADVICE_MOST_ITEMS = 10 };

struct advice_item {
    const char *kind; /* one word, for scripts; docs/decode-output.md lists them */
    char text[256];
};

struct advice {
    struct advice_item items[ADVICE_MOST_ITEMS];
    size_t count; /* 0 for a good recording */
};

struct advice advice_for_recording(const struct recovered_tape *tape, size_t recording);
