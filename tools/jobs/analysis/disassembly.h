/* A program as lines of ca65 source: code where a path from an entry point leads, the rest as data.
 *
 *     struct disassembly *disassembly = disassembly_make(&program, doubtful);
 *     for (struct source_line line = {0}; disassembly_next_line(disassembly, &line);)
 *         show(line.address, line.length, line.label, line.text);
 *     free(disassembly);
 *
 * A line's label and text are printable ASCII. HTML and JSON still need their own quoting. */
#pragma once

#include "libtape/base/bytes.h"
#include "tools/jobs/analysis/entry.h"
#include "tools/jobs/analysis/instruction.h"
#include "tools/jobs/analysis/memory_map.h"

enum byte_role { ROLE_DATA, ROLE_OPCODE, ROLE_OPERAND };

struct disassembly {
    const struct program *program;
    const bool *doubtful;
    struct entry_guesses guesses; /* none for BASIC, nor if the file itself names an entry point */
    uint8_t roles[PROGRAM_ADDRESS_SPACE]; /* enum byte_role */
    bool has_label[PROGRAM_ADDRESS_SPACE];
    /* Code that no known path leads to, as through a table of jumps or past a dropout, but that is
     * too much like code to be chance. */
    bool is_unreached[PROGRAM_ADDRESS_SPACE];
};

/* `doubtful` is NULL, or a flag for each address; tracing trusts no instruction with such a byte.
 * Both arguments must outlast the result, which the caller frees. NULL if memory runs out. It runs
 * the emulator, and takes some tenths of a second. */
struct disassembly *disassembly_make(const struct program *program, const bool *doubtful);

struct source_line {
    uint16_t address;
    size_t length; /* in bytes */
    bool is_code;
    bool is_doubtful;                 /* an instruction with a doubtful byte, or data that all is */
    char label[8];                    /* "" if nothing refers to the line */
    char text[64];                    /* as in "jsr OPCHR", "bne L0412" or ".byte $01, $02" */
    const struct named_address *name; /* the one that `text` uses, or NULL */
};

/* Steps `line`, which starts as {0}, to the next in order of address. False after the last. */
bool disassembly_next_line(const struct disassembly *disassembly, struct source_line *line);

/* The instruction that holds `address`, as it would be with `value` there; its length may change.
 * In data, or if the opcode would be undocumented, the line is that one byte. */
struct source_line disassembly_line_with(const struct disassembly *disassembly, uint16_t address,
                                         uint8_t value);

/* Appends a source file that `cl65 -t none` assembles to the program's bytes, with 00 in gaps. */
void disassembly_write_source(const struct disassembly *disassembly, struct bytes *out);
