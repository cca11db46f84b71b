/* The 6502 serial loader of tools/jobs/serial/6502, made ready for a line and a processor clock. */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/serial/line.h"

/* The loader's part of memory, with its variables. Below it lie the monitor's variables, and above
 * it the stack. */
enum { LOADER_FIRST = 0x0040, LOADER_LAST = 0x01E9, LOADER_STACK_LAST = 0x01FF };

struct loader_piece {
    uint16_t address;
    const uint8_t *data;
    size_t size;
};

struct loader_image {
    uint8_t bytes[LOADER_LAST + 1 - LOADER_FIRST];
};

/* The loader keeps the 6551's settings if a serial console is using it, and otherwise sets `line`.
 * It sends no faster than `line` can carry at `clock_hz`. */
struct loader_image loader_image_build(struct line line, uint32_t clock_hz);

/* What `send` types at the monitor; the body, which that takes in; and the head, which lies where
 * the bootstrap does and so comes last. Head and body point into `image`. */
struct loader_piece loader_image_bootstrap(void);
struct loader_piece loader_image_body(const struct loader_image *image);
struct loader_piece loader_image_head(const struct loader_image *image);

/* The loader as a program: in its place, or at 0400 behind a few bytes that move it there. */
void loader_image_program(const struct loader_image *image, bool at_0400, struct program *program);
