/* A program: the bytes that belong at some of the 6502's addresses, and what is known about them.
 *
 * It is a plain value that owns no memory. All zeros is the empty program.
 *
 *     struct program program = {0};
 *     program_put(&program, 0x0400, code, sizeof code);
 *
 *     struct program_segment segment = {0};
 *     while (program_next_segment(&program, &segment))
 *         use(segment.start, segment.data, segment.size);
 *
 * libtape/program/file.h reads and writes program files.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PROGRAM_ADDRESS_SPACE = 0x10000,
    PROGRAM_USER_RAM = 0x0400, /* below it lie page zero, the stack and the screen */
    PROGRAM_NAME_SIZE = 17,    /* the longest name on any tape, and a zero */
    PROGRAM_XBUG_NAME_SIZE = 8,
};

/* The rest of a machine that was stopped. Its program counter is the program's `entry`. */
struct program_snapshot {
    uint8_t p, a, x, y, s;
    uint8_t chunky[64]; /* a bit for each screen cell; bit 0 of the first byte is 0200 */

    bool has_devices;   /* only the long form of .m65 has the fields below */
    uint8_t via[2][16]; /* the registers at BFC0 and BFE0 */
    uint8_t io[16];     /* BFF0-BFFF */
    uint8_t sound;
    uint8_t chunky_on; /* not 0: writes to the screen make chunky cells */
    uint8_t ay[2][16];
    bool counts_ram; /* the header gave the size of RAM, rather than its last address */
};

struct program {
    uint8_t memory[PROGRAM_ADDRESS_SPACE]; /* 0 wherever the program has no byte */
    uint8_t present[PROGRAM_ADDRESS_SPACE / 8];

    bool has_entry;
    uint16_t entry;

    /* As the file or tape gave it, less padding and XBUG's ".A" or ".B"; "" if it gave none.
     * It may hold any byte: pass it through libtape/base/safe_text.h before showing it. */
    char name[PROGRAM_NAME_SIZE];
    /* The eight bytes of an XBUG name, to be written again as they are. The size is 0 if the
     * program did not come with such a name. */
    uint8_t tape_name[PROGRAM_XBUG_NAME_SIZE];
    size_t tape_name_size;
    /* The rest of a tape's header, such as the file's type, and the machine that knows its meaning.
     * NULL if there was none. */
    uint64_t tape_attributes;
    const char *tape_machine;
    bool is_basic; /* tokenised BASIC, whose name on tape ends in ".B" */
    bool is_cuts;  /* a .t65 file that asks to be played at the CUTS speed */

    bool is_snapshot;
    struct program_snapshot snapshot;
};

/* A run of consecutive bytes, with a gap on either side. `data` points into the program. */
struct program_segment {
    uint16_t start;
    uint16_t end; /* inclusive */
    size_t size;
    const uint8_t *data;
};

/* Stores bytes, over any that were there. False, with nothing stored, if they would pass FFFF. */
bool program_put(struct program *program, uint32_t start, const uint8_t *data, size_t size);

/* Whether program_put would change a byte that the program has; if so, the first such address. */
bool program_clashes(const struct program *program, uint32_t start, const uint8_t *data,
                     size_t size, uint16_t *address);

bool program_has(const struct program *program, uint16_t address);

/* Steps `segment`, which starts as {0}, to the next in order of address. False after the last. */
bool program_next_segment(const struct program *program, struct program_segment *segment);

/* The same, but a segment longer than `limit` comes in pieces of that size. */
bool program_next_piece(const struct program *program, size_t limit, struct program_segment *piece);

size_t program_segment_count(const struct program *program);

/* The number of bytes, gaps not counted. */
size_t program_size(const struct program *program);

/* From the lowest byte to the highest, gaps included. Its size is 0 for the empty program. */
struct program_segment program_span(const struct program *program);

/* Gives `value` to every address in a gap. */
void program_fill_gaps(struct program *program, uint8_t value);

/* Drops every byte outside first-last (inclusive). If any is dropped, what is left is no longer
 * a snapshot or BASIC, and keeps its entry point only if it still has a byte there. */
void program_crop(struct program *program, uint16_t first, uint16_t last);

/* Takes `name` as it is, less trailing spaces, and forgets any `tape_name`. */
void program_set_name(struct program *program, const uint8_t *name, size_t size);

/* Takes `name`, `tape_name` and `is_basic` from an XBUG name, such as "RAMP  .A". */
void program_set_tape_name(struct program *program, const uint8_t *name, size_t size);
