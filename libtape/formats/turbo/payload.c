#include "libtape/formats/turbo/payload.h"

#include "6502/turbo_loader.h"
#include "6502/turbo_unpacker.h"
#include "libtape/formats/turbo/block.h"
#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/packing.h"

enum {
    UNPACKER_SIZE = sizeof turbo_unpacker_image,
    LOWEST_PACKED = 0x0200, /* the unpacker takes a stream in page zero for the end of its list */
};

/* The unpacker's time, roughly, for each byte that it makes and each that it reads. */
#define SECONDS_TO_MAKE 60e-6
#define SECONDS_TO_READ 250e-6

uint16_t cargo_stored_address(const struct cargo_item *item) {
    return (uint16_t)(item->segment.end + 1 - item->stored.size);
}

static size_t room_left(const struct cargo_item *item) {
    return item->segment.size - item->stored.size;
}

static double seconds_to_load(const uint8_t *data, size_t size) {
    return code_duration(data, size) + block_check_seconds(size);
}

static double seconds_saved(const struct cargo_item *item) {
    const struct program_segment *segment = &item->segment;
    return seconds_to_load(segment->data, segment->size) -
           seconds_to_load(item->stored.data, item->stored.size) -
           SECONDS_TO_MAKE * (double)segment->size - SECONDS_TO_READ * (double)item->stored.size;
}

static bool store_plain(struct cargo_item *item) {
    item->stored.size = 0;
    bytes_append(&item->stored, item->segment.data, item->segment.size);
    return !item->stored.failed;
}

static bool store_best(struct cargo_item *item) {
    const struct program_segment *segment = &item->segment;
    if (!packing_pack(segment->data, segment->size, segment->start, &item->stored))
        return false;
    bool pays = segment->start >= LOWEST_PACKED && item->stored.size < segment->size &&
                seconds_saved(item) > 0;
    return pays || store_plain(item);
}

/* NULL when packing does not pay for the unpacker. */
static struct cargo_item *choose_carrier(struct cargo *cargo) {
    struct cargo_item *carrier = &cargo->items[0];
    double saved = 0;
    for (struct cargo_item *item = cargo->items; item < cargo->items + cargo->count; item++) {
        saved += room_left(item) > 0 ? seconds_saved(item) : 0;
        carrier = room_left(item) > room_left(carrier) ? item : carrier;
    }
    bool pays = saved > seconds_to_load(turbo_unpacker_image, UNPACKER_SIZE);
    return pays && room_left(carrier) > UNPACKER_SIZE ? carrier : NULL;
}

/* Makes each stream name the next, and returns the address of the first. */
static uint16_t link_streams(struct cargo *cargo) {
    uint16_t next = 0;
    for (size_t i = cargo->count; i-- > 0;) {
        if (room_left(&cargo->items[i]) > 0) {
            packing_set_next_stream(&cargo->items[i].stored, next);
            next = cargo_stored_address(&cargo->items[i]);
        }
    }
    return next;
}

static void set_operand(struct bytes *unpacker, int label, unsigned value) {
    unpacker->data[label - TURBO_UNPACKER_START] = (uint8_t)value;
}

static bool add_unpacker(struct cargo *cargo, struct cargo_item *carrier) {
    uint16_t first_stream = link_streams(cargo);
    struct bytes stream = carrier->stored;
    struct bytes *stored = &carrier->stored;
    *stored = (struct bytes){0};
    bytes_append(stored, turbo_unpacker_image, UNPACKER_SIZE);
    bytes_append(stored, stream.data, stream.size);
    bytes_free(&stream);
    if (stored->failed)
        return false;
    uint16_t address = cargo_stored_address(carrier);
    unsigned body = address + (TURBO_UNPACKER_MOVED - TURBO_UNPACKER_START - 1U);
    set_operand(stored, TURBO_UNPACKER_BODY_POINTER, body);
    set_operand(stored, TURBO_UNPACKER_BODY_POINTER + 1, body >> 8);
    set_operand(stored, TURBO_UNPACKER_FIRST_LOW, first_stream);
    set_operand(stored, TURBO_UNPACKER_FIRST_HIGH, first_stream >> 8);
    set_operand(stored, TURBO_UNPACKER_FINISH, cargo->finish);
    set_operand(stored, TURBO_UNPACKER_FINISH + 1, cargo->finish >> 8);
    carrier->stream_offset = UNPACKER_SIZE;
    cargo->finish = address;
    return true;
}

bool cargo_prepare(struct cargo *cargo, const struct program *program) {
    cargo->finish = program->has_entry ? program->entry : TURBO_LOADER_PROMPT;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        struct cargo_item *item = &cargo->items[cargo->count++];
        item->segment = segment;
        if (!store_best(item))
            return false;
    }
    struct cargo_item *carrier = choose_carrier(cargo);
    if (carrier != NULL)
        return add_unpacker(cargo, carrier);
    for (size_t i = 0; i < cargo->count; i++)
        if (!store_plain(&cargo->items[i]))
            return false;
    return true;
}

void cargo_free(struct cargo *cargo) {
    for (size_t i = 0; i < cargo->count; i++)
        bytes_free(&cargo->items[i].stored);
}
