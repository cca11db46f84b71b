/* Lays out a turbo tape:
 *
 *     loader | beacon index beacon index pilot | block pilot ... block | pilot alarm ...
 *            |<------------ pause ------------>|
 */
#include "libtape/formats/turbo/turbo.h"

#include "6502/turbo_loader.h"
#include "libtape/base/array.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/block.h"
#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/index.h"
#include "libtape/formats/turbo/payload.h"

#include <math.h>
#include <stdlib.h>

#define LOADER_TRAILER_SECONDS 0.01 /* only to end the last stop bit, as the beacon follows */
#define BEACON_SECONDS 1.0          /* at least, before each copy of the index */
#define FIRST_PILOT_SECONDS 0.4     /* several times what the loader needs to get in step */
#define LOCK_SECONDS 0.06           /* the loader is in step after this much pilot */
#define FASTEST_PLAYING 1.2         /* the pilot between blocks is long enough at this speed */

enum { ALARM_ADDRESS = 0x004F }; /* which the loader keeps but does not use */

static const struct {
    uint16_t first, last;
    const char *use;
} reserved[] = {
    {0x0000, 0x004F, "the variables of the monitor and the turbo loader"},
    {TURBO_ENTRY, 0x01FF, "the turbo loader and the stack"},
    {0xBC00, 0xBFFF, "the I/O ports"},
};

static bool check_addresses(const struct program *program, struct tape_error *error) {
    for (size_t i = 0; i < ARRAY_COUNT(reserved); i++) {
        for (uint16_t address = reserved[i].first; address <= reserved[i].last; address++) {
            bool is_entry = program->has_entry && program->entry == address;
            if (program_has(program, address) || is_entry) {
                return tape_fail(error,
                                 "the program %s %04X, but %04X-%04X holds %s; move the program, "
                                 "or use another format",
                                 program_has(program, address) ? "has a byte at" : "starts at",
                                 address, reserved[i].first, reserved[i].last, reserved[i].use);
            }
        }
    }
    return true;
}

static bool check_request(const struct program *program, const struct turbo_options *options,
                          struct tape_error *error) {
    if (!format_is_carrier(options->via)) {
        return tape_fail(error, "%s cannot carry the turbo loader; use loadc0, xbug-cuts or %s",
                         options->via->name, format_xbug_fast.name);
    }
    if (options->timing.speed != 0 && options->timing.speed != 1)
        return tape_fail(error, "the turbo loader is timed for 750 kHz only; use another format");
    if (program->is_basic)
        return tape_fail(error, "BASIC cannot load a turbo tape; use xbug-fast");
    size_t segments = program_segment_count(program);
    if (segments == 0)
        return tape_fail(error, "there are no bytes to write");
    if (segments > TURBO_MOST_SEGMENTS) {
        return tape_fail(error,
                         "the program is in %zu pieces, and a turbo tape holds %d; fill some of "
                         "its gaps",
                         segments, TURBO_MOST_SEGMENTS);
    }
    return check_addresses(program, error);
}

static void append_run(struct bytes *out, uint8_t byte, double seconds) {
    bytes_fill(out, byte, (size_t)ceil(seconds / code_duration(&byte, 1)));
}

static uint32_t milliseconds(const struct bytes *bytes) {
    return (uint32_t)lround(1000 * code_duration(bytes->data, bytes->size));
}

/* The largest block goes last, as the tape need not wait while that one is checked. */
static void append_blocks(const struct payload *payload, struct bytes *out) {
    size_t largest = 0;
    for (size_t i = 0; i < payload->count; i++)
        largest = payload->items[i].stored.size > payload->items[largest].stored.size ? i : largest;
    for (size_t number = 0; number < payload->count; number++) {
        const struct payload_item *item = &payload->items[(largest + 1 + number) % payload->count];
        bool is_last = number + 1 == payload->count;
        struct turbo_block block = {
            .number = (uint8_t)number,
            .address = payload_stored_address(item),
            .data = item->stored.data,
            .size = item->stored.size,
            .next = is_last ? payload->finish : TURBO_LOADER_NEXT_BLOCK,
        };
        block_write(&block, out);
        if (!is_last) {
            append_run(out, CODE_PILOT,
                       FASTEST_PLAYING * block_check_seconds(block.size) + LOCK_SECONDS);
        }
    }
}

/* Each copy of the index says how long the wait for the first block is, so the end is made
 * first. */
static void append_pause(struct turbo_index *index, struct bytes *out) {
    struct bytes end = {0}, rest = {0};
    index->wait_ms = (uint32_t)(1000 * FIRST_PILOT_SECONDS);
    index_write(index, &end);
    double index_seconds = code_duration(end.data, end.size);
    append_run(&end, CODE_PILOT, FIRST_PILOT_SECONDS);

    double spare = TURBO_PAUSE_SECONDS - BEACON_SECONDS - 2 * index_seconds - FIRST_PILOT_SECONDS;
    append_run(&rest, CODE_BEACON, fmax(spare, BEACON_SECONDS));
    bytes_append(&rest, end.data, end.size);

    index->wait_ms = milliseconds(&rest);
    append_run(out, CODE_BEACON, BEACON_SECONDS);
    index_write(index, out);
    bytes_append(out, rest.data, rest.size);
    out->failed |= end.failed || rest.failed;
    bytes_free(&end);
    bytes_free(&rest);
}

/* A loader that has missed a header is still waiting for one. The closing tone is made of blocks
 * that it must refuse. */
static void append_trailer(double seconds, struct bytes *out) {
    const struct turbo_block alarm = {.number = TURBO_MOST_SEGMENTS,
                                      .address = ALARM_ADDRESS,
                                      .data = &(const uint8_t){0},
                                      .size = 1};
    double round = 0;
    while (seconds > round && !out->failed) {
        size_t start = out->size;
        append_run(out, CODE_PILOT, LOCK_SECONDS);
        block_write(&alarm, out);
        round = code_duration(out->data + start, out->size - start);
        seconds -= round;
    }
    append_run(out, CODE_PILOT, fmax(seconds, 0));
}

struct workspace {
    struct payload payload;
    struct turbo_index index;
};

static bool append_program(const struct program *program, const struct turbo_options *options,
                           struct bytes *out) {
    struct workspace *work = calloc(1, sizeof *work);
    if (work == NULL)
        return false;
    struct bytes blocks = {0};
    bool is_prepared = payload_prepare(&work->payload, program);
    if (is_prepared) {
        append_blocks(&work->payload, &blocks);
        work->index.length_ms = milliseconds(&blocks);
        work->index.name = options->name;
        work->index.has_entry = program->has_entry;
        work->index.entry = program->entry;
        for (size_t i = 0; i < work->payload.count; i++) {
            const struct payload_item *item = &work->payload.items[i];
            index_add_segment(&work->index, &item->segment, &item->stored, item->stream_offset);
        }
        append_pause(&work->index, out);
        bytes_append(out, blocks.data, blocks.size);
        double trailer = options->timing.trailer_seconds;
        append_trailer(trailer > 0 ? trailer : FORMAT_TRAILER_SECONDS, out);
    }
    bool succeeded = is_prepared && !blocks.failed && !out->failed;
    bytes_free(&blocks);
    payload_free(&work->payload);
    free(work);
    return succeeded;
}

static bool write_loader(const struct turbo_options *options, struct pulses *pulses,
                         struct tape_error *error) {
    struct record loader = {.name = options->name,
                            .start = TURBO_ENTRY,
                            .data = turbo_loader_image,
                            .size = sizeof turbo_loader_image};
    if (loader.name.length == 0 && options->via->make_name != NULL &&
        !options->via->make_name("TURBO", false, &loader.name, error))
        return false;
    struct tape_timing timing = {.leader_seconds = options->timing.leader_seconds,
                                 .trailer_seconds = LOADER_TRAILER_SECONDS};
    return format_write(options->via, &loader, &timing, pulses, error);
}

bool turbo_write(const struct program *program, const struct turbo_options *options,
                 struct pulses *pulses, struct tape_error *error) {
    struct turbo_options chosen = options != NULL ? *options : (struct turbo_options){0};
    chosen.via = chosen.via != NULL ? chosen.via : &format_loadc0;
    if (!check_request(program, &chosen, error) || !write_loader(&chosen, pulses, error))
        return false;
    struct bytes bytes = {0};
    bool succeeded = append_program(program, &chosen, &bytes);
    code_write(bytes.data, bytes.size, pulses);
    bytes_free(&bytes);
    return (succeeded && !pulses->failed) || tape_fail_memory(error);
}

bool turbo_is_loader(const struct record *record) {
    if (record->start != TURBO_ENTRY || record->size != sizeof turbo_loader_image)
        return false;
    /* A loader that was heard badly is still a loader. */
    size_t same = 0;
    for (size_t i = 0; i < record->size; i++)
        same += record->data[i] == turbo_loader_image[i];
    return same > record->size / 2;
}

static bool write_pieces(const struct tape_entry *entries, size_t count, struct pulses *pulses,
                         struct tape_error *error) {
    struct program program = {.has_entry = entries->starts_itself,
                              .entry = (uint16_t)entries->record.exec};
    for (size_t i = 0; i < count; i++) {
        const struct record *record = &entries[i].record;
        if (!program_put(&program, record->start, record->data, record->size))
            return tape_fail(error, "%zu bytes at %04X run past FFFF", record->size, record->start);
    }
    const struct turbo_options options = {entries->via, entries->record.name, entries->timing};
    return turbo_write(&program, &options, pulses, error);
}

const struct format format_turbo = {
    .name = "turbo",
    .summary = "a loader of our own, then about 5800 bits a second",
    .listener = &turbo_listener,
    .clock_hz = MICROTAN_CLOCK_HZ,
    .address_bits = 16,
    .can_start = true,
    .joins_pieces = true,
    .longest_name = XBUG_STEM_LENGTH,
    .typed_length = xbug_name_stem_length,
    .for_basic = &format_xbug_fast,
    .write = write_pieces,
    .via = &format_loadc0,
    .needs_unbroken_tone = true,
    .explain = explain_loading,
    .load_advice = "P, F or C and an address, or " TURBO_FAILURE_MESSAGE
                   ", means a bad load: change the volume and try again.",
    .loader_memory = turbo_memory,
    .routines = &(const struct format_routines){.entry = TURBO_ENTRY,
                                                .lowest_free = PROGRAM_USER_RAM,
                                                .failure_message = TURBO_FAILURE_MESSAGE,
                                                .pause_seconds = TURBO_PAUSE_SECONDS},
    .sidecar = &basic_listing,
};

const struct format *const family_turbo[] = {&format_turbo, NULL};
