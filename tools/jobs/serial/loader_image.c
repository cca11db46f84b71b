#include "tools/jobs/serial/loader_image.h"

#include <math.h>
#include <string.h>

#include "6502/serial_loader.h"

enum {
    START = SERIAL_LOADER_RECEIVE_ENTRY,
    SIZE = SERIAL_LOADER_END - START,
    HEAD_SIZE = SERIAL_LOADER_BODY - START,
    BOOTSTRAP_SIZE = SERIAL_LOADER_BOOTSTRAP_END - SERIAL_LOADER_BOOTSTRAP,
    MOVER_SIZE = SERIAL_LOADER_MOVER_END - SERIAL_LOADER_MOVER,
    CONSOLE_COMMAND = 0x89,
};

/* The bootstrap stores one byte past the loader. */
_Static_assert((int)SERIAL_LOADER_END <= (int)LOADER_LAST, "the loader has outgrown its place");

/* Rounds of the pause that make each byte last a character time and half a bit. */
static unsigned pause_rounds(struct line line, uint32_t clock_hz) {
    const double clocks = (line_character_seconds(line) + 0.5 / line.baud) * clock_hz;
    const double rounds = ceil((clocks - SERIAL_LOADER_BYTE_CLOCKS) / SERIAL_LOADER_ROUND_CLOCKS);
    return (unsigned)fmin(fmax(rounds, 1), 0x10000);
}

struct loader_image loader_image_build(struct line line, uint32_t clock_hz) {
    struct loader_image image = {0};
    const unsigned rounds = pause_rounds(line, clock_hz);
    memcpy(image.bytes, serial_loader_image, SIZE);
    image.bytes[SERIAL_LOADER_COMMAND_SETTING - START] =
        line_command_register(line, CONSOLE_COMMAND);
    image.bytes[SERIAL_LOADER_CONTROL_SETTING - START] = line_control_register(line);
    /* Both counters count down to zero, so 0 stands for 256. */
    image.bytes[SERIAL_LOADER_PAUSE_LOW - START] = (uint8_t)rounds;
    image.bytes[SERIAL_LOADER_PAUSE_HIGH - START] = (uint8_t)((rounds + 255) / 256);
    return image;
}

struct loader_piece loader_image_bootstrap(void) {
    return (struct loader_piece){SERIAL_LOADER_BOOTSTRAP, serial_loader_image + SIZE,
                                 BOOTSTRAP_SIZE};
}

struct loader_piece loader_image_body(const struct loader_image *image) {
    return (struct loader_piece){SERIAL_LOADER_BODY, image->bytes + HEAD_SIZE, SIZE - HEAD_SIZE};
}

struct loader_piece loader_image_head(const struct loader_image *image) {
    return (struct loader_piece){START, image->bytes, HEAD_SIZE};
}

void loader_image_program(const struct loader_image *image, bool at_0400, struct program *program) {
    memset(program, 0, sizeof *program);
    memcpy(program->name, "SERIAL", sizeof "SERIAL");
    program->has_entry = true;
    program->entry = at_0400 ? SERIAL_LOADER_MOVER : START;
    if (at_0400)
        program_put(program, SERIAL_LOADER_MOVER, serial_loader_image + SIZE + BOOTSTRAP_SIZE,
                    MOVER_SIZE);
    program_put(program, at_0400 ? SERIAL_LOADER_MOVER_END : START, image->bytes, SIZE);
}
