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

uint16_t payload_stored_address(const struct payload_item *item) {
    return (uint16_t)(item->segment.end + 1 - item->stored.size);
}

static size_t room_left(const struct payload_item *item) {
    return item->segment.size - item->stored.size;
}

static double seconds_to_load(const uint8_t *data, size_t size) {
    return code_duration(data, size) + block_check_seconds(size);
}

static double seconds_saved(const struct payload_item *item) {
    const struct program_segment *segment = &item->segment;
    return seconds_to_load(segment->data, segment->size) -
           seconds_to_load(item->stored.data, item->stored.size) -
           SECONDS_TO_MAKE * (double)segment->size - SECONDS_TO_READ * (double)item->stored.size;
}

static bool store_plain(struct payload_item *item) {
    item->stored.size = 0;
    bytes_append(&item->stored, item->segment.data, item->segment.size);
    return !item->stored.failed;
}

static bool store_best(struct payload_item *item) {
    const struct program_segment *segment = &item->segment;
    if (!packing_pack(segment->data, segment->size, segment->start, &item->stored))
        return false;
    bool pays = segment->start >= LOWEST_PACKED && item->stored.size < segment->size &&
                seconds_saved(item) > 0;
    return pays || store_plain(item);
}

/* NULL when packing does not pay for the unpacker. */
static struct payload_item *choose_carrier(struct payload *payload) {
    struct payload_item *carrier = &payload->items[0];
    double saved = 0;
    for (struct payload_item *item = payload->items; item < payload->items + payload->count;
         item++) {
        saved += room_left(item) > 0 ? seconds_saved(item) : 0;
        carrier = room_left(item) > room_left(carrier) ? item : carrier;
    }
    bool pays = saved > seconds_to_load(turbo_unpacker_image, UNPACKER_SIZE);
    return pays && room_left(carrier) > UNPACKER_SIZE ? carrier : NULL;
}

/* Makes each stream name the next, and returns the address of the first. */
static uint16_t link_streams(struct payload *payload) {
    uint16_t next = 0;
    for (size_t i = payload->count; i-- > 0;) {
        if (room_left(&payload->items[i]) > 0) {
            packing_set_next_stream(&payload->items[i].stored, next);
            next = payload_stored_address(&payload->items[i]);
        }
    }
    return next;
}

static void set_operand(struct bytes *unpacker, int label, unsigned value) {
    unpacker->data[label - TURBO_UNPACKER_START] = (uint8_t)value;
}

static bool add_unpacker(struct payload *payload, struct payload_item *carrier) {
    uint16_t first_stream = link_streams(payload);
    struct bytes stream = carrier->stored;
    struct bytes *stored = &carrier->stored;
    *stored = (struct bytes){0};
    bytes_append(stored, turbo_unpacker_image, UNPACKER_SIZE);
    bytes_append(stored, stream.data, stream.size);
    bytes_free(&stream);
    if (stored->failed)
        return false;
    uint16_t address = payload_stored_address(carrier);
    unsigned body = address + (TURBO_UNPACKER_MOVED - TURBO_UNPACKER_START - 1U);
    set_operand(stored, TURBO_UNPACKER_BODY_POINTER, body);
    set_operand(stored, TURBO_UNPACKER_BODY_POINTER + 1, body >> 8);
    set_operand(stored, TURBO_UNPACKER_FIRST_LOW, first_stream);
    set_operand(stored, TURBO_UNPACKER_FIRST_HIGH, first_stream >> 8);
    set_operand(stored, TURBO_UNPACKER_FINISH, payload->finish);
    set_operand(stored, TURBO_UNPACKER_FINISH + 1, payload->finish >> 8);
    carrier->stream_offset = UNPACKER_SIZE;
    payload->finish = address;
    return true;
}

bool payload_prepare(struct payload *payload, const struct program *program) {
    payload->finish = program->has_entry ? program->entry : TURBO_LOADER_PROMPT;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        struct payload_item *item = &payload->items[payload->count++];
        item->segment = segment;
        if (!store_best(item))
            return false;
    }
    struct payload_item *carrier = choose_carrier(payload);
    if (carrier != NULL)
        return add_unpacker(payload, carrier);
    for (size_t i = 0; i < payload->count; i++)
        if (!store_plain(&payload->items[i]))
            return false;
    return true;
}

void payload_free(struct payload *payload) {
    for (size_t i = 0; i < payload->count; i++)
        bytes_free(&payload->items[i].stored);
}
