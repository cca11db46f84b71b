#include "libtape/formats/microtan/microtan.h"

#include "libtape/program/basic.h"
#include "libtape/program/stretch.h"

#include <string.h>
#include <strings.h>

enum { ADDRESSES_SIZE = 4, XBUG_HEADER_SIZE = XBUG_NAME_LENGTH + ADDRESSES_SIZE };

static void write_addresses(const struct block_header *header, struct bytes *out) {
    uint32_t end = header->start + (uint32_t)header->data_size - 1;
    const uint8_t addresses[ADDRESSES_SIZE] = {
        (uint8_t)(end >> 8), (uint8_t)end, (uint8_t)(header->start >> 8), (uint8_t)header->start};
    bytes_append(out, addresses, sizeof addresses);
}

static size_t read_addresses(const uint8_t *bytes, size_t count, struct block_header *header) {
    if (count < ADDRESSES_SIZE)
        return 0;
    uint32_t end = (uint32_t)bytes[0] << 8 | bytes[1];
    uint32_t start = (uint32_t)bytes[2] << 8 | bytes[3];
    if (end < start)
        return 0;
    *header = (struct block_header){.start = start, .data_size = end - start + 1, .is_last = true};
    return ADDRESSES_SIZE;
}

static void write_xbug_header(const struct block_header *header, struct bytes *out) {
    for (size_t i = 0; i < XBUG_NAME_LENGTH; i++)
        bytes_push(out, i < header->name.length ? header->name.bytes[i] : ' ');
    write_addresses(header, out);
}

static size_t read_xbug_header(const uint8_t *bytes, size_t count, struct block_header *header) {
    if (count < XBUG_HEADER_SIZE ||
        read_addresses(bytes + XBUG_NAME_LENGTH, ADDRESSES_SIZE, header) == 0)
        return 0;
    memcpy(header->name.bytes, bytes, XBUG_NAME_LENGTH);
    header->name.length = XBUG_NAME_LENGTH;
    return XBUG_HEADER_SIZE;
}

/* A program that calls XBUG's routines may write any eight bytes. Such a name is given whole, as a
 * catalogue shows it, and is told from a name that is too long by its dot, padding or escapes. */
static bool take_whole_name(const char *text, struct record_name *name) {
    name->length = safe_text_unescape(name->bytes, sizeof name->bytes, text);
    return name->length == XBUG_NAME_LENGTH &&
           (name->bytes[XBUG_STEM_LENGTH] == '.' || name->bytes[XBUG_NAME_LENGTH - 1] == ' ' ||
            strchr(text, '\\') != NULL);
}

static bool make_xbug_name(const char *text, bool is_basic, struct record_name *name,
                           struct tape_error *error) {
    const char *suffix = is_basic ? ".B" : ".A";
    size_t length = strlen(text);
    if (length == XBUG_NAME_LENGTH && text[length - 1] == ' ' && take_whole_name(text, name))
        return true;
    /* A name copied from a catalogue comes with its padding and suffix. */
    if (length > XBUG_STEM_LENGTH && strcasecmp(text + length - 2, suffix) == 0)
        length -= 2;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    *name = (struct record_name){.length = XBUG_NAME_LENGTH};
    memset(name->bytes, ' ', XBUG_STEM_LENGTH);
    memcpy(name->bytes + XBUG_STEM_LENGTH, suffix, 2);
    bool is_legal = length > 0 && length <= XBUG_STEM_LENGTH;
    for (size_t i = 0; is_legal && i < length; i++) {
        int upper = text[i] >= 'a' && text[i] <= 'z' ? text[i] - 'a' + 'A' : (uint8_t)text[i];
        is_legal = strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-./", upper) != NULL;
        name->bytes[i] = (uint8_t)upper;
    }
    return is_legal || take_whole_name(text, name) ||
           tape_fail(error, "XBUG cannot ask for the name '%s'; use one to six of A-Z 0-9 - . /",
                     text);
}

static bool has_xbug_suffix(const struct record_name *name) {
    return name->length == XBUG_NAME_LENGTH && name->bytes[XBUG_STEM_LENGTH] == '.';
}

bool xbug_name_is_basic(const struct record_name *name) {
    return has_xbug_suffix(name) && name->bytes[XBUG_STEM_LENGTH + 1] == 'B';
}

size_t xbug_name_stem_length(const struct record_name *name) {
    size_t length = has_xbug_suffix(name) ? XBUG_STEM_LENGTH : name->length;
    while (length > 0 && name->bytes[length - 1] == ' ')
        length--;
    return length;
}

/* BASIC's own SAVE marks the name; a dump of its memory shows only in the bytes. */
static bool is_basic(const struct record *record) {
    return record->start == BASIC_START && (xbug_name_is_basic(&record->name) ||
                                            basic_program_size(record->data, record->size) > 0);
}

static bool list_basic(const struct format *format, const struct record *record, struct bytes *out,
                       struct tape_error *error) {
    (void)format;
    return basic_list(record->data, record->size, out, error);
}

const struct sidecar basic_listing = {.kind = "listing",
                                      .title = "BASIC listing",
                                      .ending = ".bas",
                                      .applies = is_basic,
                                      .write = list_basic,
                                      .write_damaged = basic_list_damaged};

static bool weigh_stretch(const struct stretch *stretch, float *weights) {
    return stretch_weigh_links(stretch, weights) && stretch_weigh_jumps(stretch, weights);
}

static void weigh_values(const struct stretch *block, size_t offset, float *weights) {
    if (!stretch_weigh_line_values(block, offset, weights))
        stretch_weigh_code_values(block, offset, weights);
}

#define MICROTAN_FACTS                                                                             \
    .clock_hz = MICROTAN_CLOCK_HZ, .address_bits = 16, .is_basic = is_basic,                       \
    .needs_unbroken_tone = true, .explain = explain_loading, .sidecar = &basic_listing,            \
    .weigh_stretch = weigh_stretch, .weigh_values = weigh_values,                                  \
    .load_advice = "P, F or C and an address means a bad load: change the volume and try again."

/* XBUG waits for 3072 cycles of unbroken tone before it listens for a name. */
#define XBUG_FACTS                                                                                 \
    MICROTAN_FACTS, .longest_name = XBUG_STEM_LENGTH, .make_name = make_xbug_name,                 \
                    .typed_length = xbug_name_stem_length, .least_leader_seconds = 1.3,            \
                    .machine = "a Microtan with XBUG", .loader_memory = xbug_memory

#define XBUG_LAYOUT                                                                                \
    .write_header = write_xbug_header, .read_header = read_xbug_header,                            \
    .longest_header = XBUG_HEADER_SIZE, .loose_name_size = XBUG_NAME_LENGTH, .pause_shorts = 255,  \
    .check = CHECK_SUM8, .check_copies = 16

const struct format format_loadc0 = {
    .name = "loadc0",
    .summary = "the TANEX manual's LOADC0 and DUMPC0, 300 baud",
    MICROTAN_FACTS,
    .frame = {MICROTAN_TONES, .bits = {{.longs = 8}, {.shorts = 16}}, .stop_bits = 2,
              .extra_shorts = 2},
    .layout = {.write_header = write_addresses,
               .read_header = read_addresses,
               .longest_header = ADDRESSES_SIZE,
               .check = CHECK_SUM8,
               .check_copies = 1},
    .for_basic = &format_xbug_fast,
    .machine = "a Microtan with LOADC0 at 0050 (if it has no loader, see `microtan bootstrap`)",
    .loader_memory = loadc0_memory,
    .routines = &(const struct format_routines){.entry = 0x0050, .lowest_free = 0x0146},
};

const struct format format_xbug_cuts = {
    .name = "xbug-cuts",
    .summary = "XBUG and BASIC, 300 baud",
    XBUG_FACTS,
    .frame = {XBUG_CUTS_FRAME},
    .layout = {XBUG_LAYOUT},
    .for_basic = &format_xbug_cuts,
    .routines = &(const struct format_routines){.are_in_rom = true,
                                                .speed_command = "C",
                                                .lowest_free = 0x0060},
};

const struct format format_xbug_fast = {
    .name = "xbug-fast",
    .summary = "XBUG and BASIC, about 2000 baud",
    XBUG_FACTS,
    .frame = {XBUG_FAST_FRAME},
    .layout = {XBUG_LAYOUT},
    .for_basic = &format_xbug_fast,
    .routines = &(const struct format_routines){.are_in_rom = true,
                                                .speed_command = "F",
                                                .lowest_free = 0x0060},
};

const struct format *const family_microtan[] = {&format_loadc0,          &format_xbug_cuts,
                                                &format_xbug_fast,       &format_basic_data_fast,
                                                &format_basic_data_cuts, NULL};
