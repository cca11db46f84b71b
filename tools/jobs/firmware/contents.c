#include "tools/jobs/firmware/contents.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/program/file.h"
#include "tools/jobs/firmware/listing.h"

enum {
    SMALLEST_ROM = 0x400, /* TANBUG 1; every ROM starts on a multiple of this */
    LARGEST_IMAGE = PROGRAM_ADDRESS_SPACE,
    ERASED = 0xFF,
};

static void keep(struct firmware *found, const struct firmware_identity *identity,
                 const uint8_t *bytes, const char *source) {
    struct firmware_part *part = &found->parts[identity->slot];
    if (part->identity && !firmware_preferred(identity, part->identity))
        return;
    part->identity = identity;
    memcpy(part->bytes, bytes, firmware_place(identity->slot).size);
    snprintf(part->source, sizeof part->source, "%s", source);
}

static void try_slot(struct firmware *found, enum firmware_slot slot, const uint8_t *bytes,
                     size_t available, const char *source) {
    if (available < firmware_place(slot).size)
        return;
    const struct firmware_identity *identity = firmware_recognise(slot, bytes);
    if (identity)
        keep(found, identity, bytes, source);
}

/* Looks through bytes that have no addresses: one chip, several joined, or a dump of memory. */
static bool recognise_image(const uint8_t *image, size_t size, const char *source,
                            struct firmware *found) {
    if (size > LARGEST_IMAGE)
        return false;
    size_t in_memory = firmware_place(FIRMWARE_CASSETTE).address;
    if (size > in_memory)
        try_slot(found, FIRMWARE_CASSETTE, image + in_memory, size - in_memory, source);
    for (size_t offset = 0; offset < size; offset += SMALLEST_ROM) {
        for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++)
            try_slot(found, slot, image + offset, size - offset, source);
    }
    return !firmware_is_empty(found);
}

bool contents_recognise_program(const struct program *program, const char *source,
                                struct firmware *found) {
    recognise_image(program->memory, sizeof program->memory, source, found);
    /* An EPROM programmer's file starts at 0, and a ROM may have been copied to RAM to be saved. */
    struct program_segment segment = {0};
    while (program_next_segment(program, &segment))
        recognise_image(segment.data, segment.size, source, found);
    return !firmware_is_empty(found);
}

/* Reads a file that has addresses of its own. The caller frees the result. */
static struct program *read_program(const struct firmware_file *file, struct tape_error *error) {
    struct program *program = calloc(1, sizeof *program);
    struct program_source source = {.name = file->name, .data = file->data, .size = file->size};
    struct program_report report;
    if (!program)
        tape_fail_memory(error);
    else if (program_read(&source, program, &report, error))
        return program;
    free(program);
    return NULL;
}

static bool recognise_program_file(const struct firmware_file *file, struct firmware *found) {
    struct tape_error not_a_program;
    struct program *program = read_program(file, &not_a_program);
    bool recognised = program && contents_recognise_program(program, file->name, found);
    free(program);
    return recognised;
}

/* Reads a hex dump that has no addresses of its own. Anything doubtful in it is a refusal. */
static bool read_hex_text(const struct firmware_file *file, struct bytes *image) {
    struct program *program = calloc(1, sizeof *program);
    const struct program_source source = {file->name, file->data, file->size, &program_format_dump,
                                          .has_at = true};
    struct program_report report;
    if (program && program_read(&source, program, &report, NULL) && report.warning_count == 0 &&
        program_has(program, 0))
        bytes_append(image, program->memory, program_span(program).size);
    free(program);
    return image->size > 0;
}

static bool recognise_hex_text(const struct firmware_file *file, struct firmware *found) {
    struct bytes image = {0};
    bool recognised =
        read_hex_text(file, &image) && recognise_image(image.data, image.size, file->name, found);
    bytes_free(&image);
    return recognised;
}

static bool recognise_listing(const struct text *text, const char *source, struct firmware *found,
                              struct tape_error *error) {
    struct listing listing;
    if (!listing_parse(&listing, text))
        return tape_fail(error,
                         "%s: no firmware that we know is in it: not LOADC0 and DUMPC0, their "
                         "listing, TANBUG 2.3, XBUG or BASIC. To use another ROM, give `microtan "
                         "firmware add` its address with --at",
                         source);
    if (listing_repair(&listing)) {
        try_slot(found, FIRMWARE_CASSETTE, listing.code, sizeof listing.code, source);
        snprintf(found->note, sizeof found->note,
                 "read the listing at line %u, mended %u addresses and %u bytes, and confirmed the "
                 "result by its hash",
                 listing.first_line, listing.mended_addresses, listing.mended_bytes);
        return true;
    }
    uint16_t gap = 0;
    size_t missing = listing_missing(&listing, &gap);
    if (missing > LISTING_MOST_GUESSES)
        return tape_fail(error,
                         "%s: line %u: the listing that starts here lacks %zu of the %d bytes of "
                         "LOADC0 and DUMPC0, with a gap from %04X; give the whole of chapter 7",
                         source, listing.first_line, missing, FIRMWARE_CASSETTE_SIZE, gap);
    return tape_fail(error,
                     "%s: line %u: the listing that starts here does not give the hash of LOADC0 "
                     "and DUMPC0; check its hex column against the printed manual",
                     source, listing.first_line);
}

bool contents_recognise(const struct firmware_file *file, struct firmware *found,
                        struct tape_error *error) {
    if (file->size == 0)
        return tape_fail(error, "%s: the file is empty", file->name);
    if (recognise_image(file->data, file->size, file->name, found))
        return true;
    struct text text;
    if (!text_decode(file->data, file->size, &text, error))
        return false;
    bool recognised = recognise_hex_text(file, found) || recognise_program_file(file, found) ||
                      recognise_listing(&text, file->name, found, error);
    text_free(&text);
    return recognised;
}

static bool place_image(const char *name, const uint8_t *image, size_t size, const uint16_t *at,
                        struct program *program, struct tape_error *error) {
    if (size == 0 || size > FIRMWARE_ROM_SIZE)
        return tape_fail(error, "%s: a ROM image has 1 to %d bytes, and this has %zu", name,
                         FIRMWARE_ROM_SIZE, size);
    uint32_t start = at ? *at : (uint32_t)(PROGRAM_ADDRESS_SPACE - size);
    return program_put(program, start, image, size) ||
           tape_fail(error, "%s: %zu bytes from %04X would pass FFFF", name, size, start);
}

/* Only text can have addresses of its own: any other file is the image itself. */
static bool read_rom_image(const struct firmware_file *file, const uint16_t *at,
                           struct program *program, struct tape_error *error) {
    struct text text;
    if (!text_decode(file->data, file->size, &text, error))
        return false;
    struct bytes hex = {0};
    struct program *addressed = text.is_plausible ? read_program(file, error) : NULL;
    bool read = true;
    if (addressed && !addressed->is_basic && !at) {
        *program = *addressed;
    } else if (addressed && !addressed->is_basic) {
        struct program_segment span = program_span(addressed);
        read = place_image(file->name, span.data, span.size, at, program, error);
    } else if (text.is_clean && read_hex_text(file, &hex)) {
        read = place_image(file->name, hex.data, hex.size, at, program, error);
    } else if (text.is_plausible && file->size % SMALLEST_ROM != 0) {
        read = tape_fail(error, "%s: this is text, but not the hex of a ROM image", file->name);
    } else {
        read = place_image(file->name, file->data, file->size, at, program, error);
    }
    free(addressed);
    bytes_free(&hex);
    text_free(&text);
    return read;
}

static void fill_socket(const struct program *image, enum firmware_slot slot, const char *source,
                        struct firmware *found) {
    struct firmware_place place = firmware_place(slot);
    uint8_t bytes[FIRMWARE_LARGEST_SLOT];
    bool is_reached = false;
    for (uint16_t i = 0; i < place.size; i++) {
        uint16_t address = (uint16_t)(place.address + i);
        bytes[i] = program_has(image, address) ? image->memory[address] : ERASED;
        is_reached = is_reached || bytes[i] != ERASED;
    }
    if (!is_reached)
        return;
    /* A 1 KiB monitor answers in both halves of its socket. */
    if (slot == FIRMWARE_TANBUG && program_span(image).start == place.address + SMALLEST_ROM)
        memcpy(bytes, bytes + SMALLEST_ROM, SMALLEST_ROM);
    const struct firmware_identity *identity = firmware_recognise(slot, bytes);
    keep(found, identity ? identity : firmware_unrecognised(slot), bytes, source);
}

bool contents_take_rom(const struct firmware_file *file, const uint16_t *at, struct firmware *found,
                       struct tape_error *error) {
    struct program *image = calloc(1, sizeof *image);
    if (!image)
        return tape_fail_memory(error);
    bool taken = read_rom_image(file, at, image, error);
    if (taken && program_span(image).start < FIRMWARE_ROM_START)
        taken = tape_fail(error, "%s: it would start at %04X, but ROM is at C000-FFFF", file->name,
                          program_span(image).start);
    for (enum firmware_slot slot = FIRMWARE_FIRST_ROM; taken && slot < FIRMWARE_SLOT_COUNT; slot++)
        fill_socket(image, slot, file->name, found);
    free(image);
    return taken &&
           (!firmware_is_empty(found) || tape_fail(error, "%s: the ROM is blank", file->name));
}

/* Whether the parts account for all of a binary, so that it need not end at FFFF. */
static bool is_wholly_known(const struct firmware *found, size_t file_size) {
    size_t size = 0;
    for (enum firmware_slot slot = FIRMWARE_FIRST_ROM; slot < FIRMWARE_SLOT_COUNT; slot++)
        size += firmware_has(found, slot) ? firmware_place(slot).size : 0;
    return size >= file_size || (size > 0 && file_size == PROGRAM_ADDRESS_SPACE);
}

bool contents_take_image(const struct firmware_file *file, struct firmware *found,
                         struct tape_error *error) {
    if (contents_recognise(file, found, error) && is_wholly_known(found, file->size))
        return true;
    *found = (struct firmware){0};
    return contents_take_rom(file, NULL, found, error);
}

/* A damaged file is as good as any, since the hash has the last word. */
bool contents_recognise_tape(const struct recovered_tape *tape, const char *source,
                             struct firmware *found, struct tape_error *error) {
    struct program *memory = calloc(1, sizeof *memory);
    if (!memory)
        return tape_fail_memory(error);
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct record *record = &tape->files[i].record;
        if (program_put(memory, record->start, record->data, record->size))
            contents_recognise_program(memory, source, found);
    }
    free(memory);
    return !firmware_is_empty(found) ||
           tape_fail(error,
                     "%s: no firmware that we know is on this tape (LOADC0 and DUMPC0 must both be "
                     "there, 0050-01E8); `microtan decode` lists what is",
                     source);
}
