/* The firmware in one file: a binary, bare hex text, any program file, or the TANEX manual. */
#pragma once

#include "libtape/program/program.h"
#include "libtape/recover/recovered.h"
#include "tools/jobs/firmware/firmware.h"

/* Room for the manual, or for 64 KiB in the wordiest program format, in UTF-32. */
enum { FIRMWARE_FILE_LIMIT = 4 << 20 };

struct firmware_file {
    const char *name;
    const uint8_t *data;
    size_t size;
};

/* Fills `found`, which starts empty, with the parts that the file holds. Fails if it holds none
 * that we know. */
bool contents_recognise(const struct firmware_file *file, struct firmware *found,
                        struct tape_error *error);

/* The same for bytes at addresses, from any source. False if there is no such part. */
bool contents_recognise_program(const struct program *program, const char *source,
                                struct firmware *found);

/* The same for the files on a tape. A part may be spread over several. */
bool contents_recognise_tape(const struct recovered_tape *tape, const char *source,
                             struct firmware *found, struct tape_error *error);

/* Takes the file for a ROM image whatever it holds, and fills each socket that it reaches. An
 * image with no addresses of its own starts at `*at`, or ends at FFFF if `at` is NULL. */
bool contents_take_rom(const struct firmware_file *file, const uint16_t *at, struct firmware *found,
                       struct tape_error *error);

/* Known ROMs go to their own addresses. Any other image is taken to end at FFFF. */
bool contents_take_image(const struct firmware_file *file, struct firmware *found,
                         struct tape_error *error);
