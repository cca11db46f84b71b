/* Programs with real structure, for the tests that lean on it. The caller frees their bytes. */
#pragma once

#include "tests/support/support.h"

struct subject {
    uint32_t start;
    struct bytes bytes;
};

/* A program file's BASIC if it has any, and otherwise its memory from 0400 to 1FFF. */
struct subject subject_read(const char *name, const struct bytes *file);

struct subject subject_make_basic(void);

/* Routines of uneven length that call those before them, assembled for `origin`. */
struct subject subject_make_code(uint32_t origin);
