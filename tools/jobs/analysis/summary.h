/* What a program is, and what it needs of a machine: the facts that `info` prints. */
#pragma once

#include "libtape/base/bytes.h"
#include "tools/jobs/analysis/entry.h"
#include "tools/jobs/analysis/memory_map.h"

enum program_kind { KIND_BASIC, KIND_CODE, KIND_TEXT, KIND_DATA };

enum { SUMMARY_MOST_LINES = 6, SUMMARY_LINE_SIZE = 73 };

struct summary {
    enum program_kind kind;
    uint16_t start, end; /* of a snapshot that holds BASIC, those of the BASIC program */
    size_t size;

    bool has_entry; /* only code has */
    uint16_t entry;
    struct entry_guesses guesses; /* if the file names no entry point; the first is `entry` */

    /* These are lower bounds: they come from the addresses in the code that could be traced. */
    size_t ram_size; /* of the smallest usual machine that will do: 1, 8 or 47 KiB */
    bool needs_tanex, needs_tanram;
    bool needs[PART_COUNT];

    /* BASIC's or a text's first lines, or else the longest strings in order, in printable ASCII. */
    char lines[SUMMARY_MOST_LINES][SUMMARY_LINE_SIZE];
    size_t line_count;
};

/* `doubtful` is NULL, or a flag for each address. False if memory runs out. */
bool summary_make(const struct program *program, const bool *doubtful, struct summary *summary);

/* For bytes that have no place in a Microtan's memory. The kind is text or data, and only that, the
 * size and the lines are set. */
void summary_of_bytes(const uint8_t *data, size_t size, struct summary *summary);

/* "basic", "code", "text" or "data". */
const char *summary_kind_name(enum program_kind kind);
