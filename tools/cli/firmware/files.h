/* Firmware on disk: reading one file, and the user's data folder.
 *
 * The data folder holds one plain binary for each part, named ID.ADDRESS.bin. Only the hash
 * decides what a file is, with one exception: unrecognised.ADDRESS.bin is taken on trust.
 */
#pragma once

#include "tools/jobs/firmware/firmware.h"

/* Reads a file that the user named, which may also be a recording, into the empty `found`. With
 * `at`, it is a ROM image that starts there, recognised or not. */
bool firmware_read_file(const char *path, const uint16_t *at, struct firmware *found,
                        struct tape_error *error);

/* Reads a file that was met in a folder. False, quietly, unless it holds firmware. */
bool firmware_read_stored(const char *path, struct firmware *found);

/* Replaces the ROM parts with those in the file at `path`, a binary or hex text of up to 16 KiB.
 * Known ROMs go to their own addresses. Any other image is taken to end at FFFF. */
bool firmware_read_rom(struct firmware *firmware, const char *path, struct tape_error *error);

/* $XDG_DATA_HOME/microtan/firmware, or the same under ~/.local/share. */
bool firmware_data_folder(char folder[FIRMWARE_PATH_SIZE], struct tape_error *error);

struct firmware_stored {
    char path[FIRMWARE_PATH_SIZE];
    bool was_there;
};

/* Saves a part in the data folder. Replaces a file that differs only with `force`. */
bool firmware_store(const struct firmware_part *part, bool force, struct firmware_stored *stored,
                    struct tape_error *error);
