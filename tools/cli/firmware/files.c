#include "tools/cli/firmware/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "libtape/audio/recording.h"
#include "libtape/base/bytes.h"
#include "libtape/base/output_file.h"
#include "tools/cli/decode/scan.h"
#include "tools/jobs/firmware/contents.h"
#include "tools/jobs/firmware/firmware.h"

/* Fills the empty `found` from the files on the tape. A part may be spread over several. */
static bool firmware_from_tape(const char *path, struct firmware *found, struct tape_error *error) {
    struct scan scan;
    bool read = scan_recordings(&scan, &path, 1, &(struct scan_options){0}, error) &&
                contents_recognise_tape(scan.tape, path, found, error);
    scan_free(&scan);
    return read;
}

enum { STORED_NAME_SIZE = 64 };

static void stored_name(const struct firmware_identity *identity, char name[STORED_NAME_SIZE]) {
    snprintf(name, STORED_NAME_SIZE, "%s.%04X.bin", identity->id,
             firmware_place(identity->slot).address);
}

/* Whether the file has the name under which an unrecognised ROM is stored; if so, its address. */
static bool is_vouched_for(const char *path, uint16_t *address) {
    const char *slash = strrchr(path, '/');
    for (enum firmware_slot slot = FIRMWARE_FIRST_ROM; slot < FIRMWARE_SLOT_COUNT; slot++) {
        char name[STORED_NAME_SIZE];
        stored_name(firmware_unrecognised(slot), name);
        *address = firmware_place(slot).address;
        if (strcmp(slash ? slash + 1 : path, name) == 0)
            return true;
    }
    return false;
}

static bool read_contents(const char *path, const struct bytes *bytes, const uint16_t *at,
                          struct firmware *found, struct tape_error *error) {
    struct firmware_file file = {path, bytes->data, bytes->size};
    uint16_t address = 0;
    if (!at && is_vouched_for(path, &address))
        at = &address;
    return at ? contents_take_rom(&file, at, found, error)
              : contents_recognise(&file, found, error);
}

/* Looks without reading all of it, as a recording may be far larger than other files may. */
static bool is_recording_file(const char *path) {
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!stream)
        return false;
    uint8_t start[RECORDING_SIGNATURE_SIZE];
    size_t size = fread(start, 1, sizeof start, stream);
    fclose(stream);
    return recording_recognise(start, size);
}

bool firmware_read_file(const char *path, const uint16_t *at, struct firmware *found,
                        struct tape_error *error) {
    if (!at && is_recording_file(path))
        return firmware_from_tape(path, found, error);
    struct bytes bytes = {0};
    bool read = bytes_read_file(&bytes, path, FIRMWARE_FILE_LIMIT, error) &&
                read_contents(path, &bytes, at, found, error);
    bytes_free(&bytes);
    return read;
}

bool firmware_read_stored(const char *path, struct firmware *found) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > FIRMWARE_FILE_LIMIT || is_recording_file(path))
        return false;
    return firmware_read_file(path, NULL, found, NULL);
}

static bool read_image(const char *path, struct firmware *found, struct tape_error *error) {
    struct bytes bytes = {0};
    bool read = bytes_read_file(&bytes, path, FIRMWARE_FILE_LIMIT, error);
    struct firmware_file file = {path, bytes.data, bytes.size};
    read = read && contents_take_image(&file, found, error);
    bytes_free(&bytes);
    return read;
}

bool firmware_read_rom(struct firmware *firmware, const char *path, struct tape_error *error) {
    struct firmware image = {0};
    if (!read_image(path, &image, error))
        return false;
    for (enum firmware_slot slot = FIRMWARE_FIRST_ROM; slot < FIRMWARE_SLOT_COUNT; slot++)
        firmware->parts[slot] = image.parts[slot];
    return true;
}

bool firmware_data_folder(char folder[FIRMWARE_PATH_SIZE], struct tape_error *error) {
    const char *data = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    int length = 0;
    if (data && data[0] != '\0')
        length = snprintf(folder, FIRMWARE_PATH_SIZE, "%s/microtan/firmware", data);
    else if (home && home[0] != '\0')
        length = snprintf(folder, FIRMWARE_PATH_SIZE, "%s/.local/share/microtan/firmware", home);
    else
        return tape_fail(error, "there is no data folder for firmware; set HOME or XDG_DATA_HOME");
    return length < FIRMWARE_PATH_SIZE - STORED_NAME_SIZE ||
           tape_fail(error, "the data folder's name is too long; set XDG_DATA_HOME to another");
}

static bool file_holds(const char *path, const uint8_t *data, size_t size) {
    struct bytes bytes = {0};
    bool holds = bytes_read_file(&bytes, path, size, NULL) && bytes.size == size &&
                 memcmp(bytes.data, data, size) == 0;
    bytes_free(&bytes);
    return holds;
}

bool firmware_store(const struct firmware_part *part, bool force, struct firmware_stored *stored,
                    struct tape_error *error) {
    if (!firmware_data_folder(stored->path, error) || !output_file_make_folder(stored->path, error))
        return false;
    char *name = stored->path + strlen(stored->path);
    *name++ = '/';
    stored_name(part->identity, name);

    size_t size = firmware_place(part->identity->slot).size;
    stored->was_there = file_holds(stored->path, part->bytes, size);
    const char *source = part->source;
    struct output_policy policy = {.force = force, .inputs = &source, .input_count = 1};
    return stored->was_there || output_file_save(stored->path, &policy, part->bytes, size, error);
}
