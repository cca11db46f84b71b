/* The receiver from soft bytes on: headers, gaps, checks, merging and the catalogue. With no signal
 * to demodulate, it runs far more cases than fuzz_decoder can.
 *
 * The input is a script of takes. Each is a true block, to which it then does harm. */
#include "libtape/base/array.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/raw/raw.h"
#include "libtape/recover/catalogue.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TAKES = 8, MOST_HARMS = 8, MOST_DATA = 3 * 255 + 1 };

struct script {
    const uint8_t *next, *end;
};

static uint8_t take_byte(struct script *script) {
    return script->next < script->end ? *script->next++ : 0;
}

static struct slot heard_slot(uint8_t value, float margin) {
    float costs[BYTE_VALUES];
    for (int other = 0; other < BYTE_VALUES; other++)
        costs[other] = margin * (float)__builtin_popcount((unsigned)(other ^ value));
    return (struct slot){.byte = soft_byte_from_costs(costs, 0),
                         .flags = (uint8_t)(SLOT_HEARD | (margin > 6 ? SLOT_CLEAR : 0))};
}

static void append_block(struct script *script, struct frame_run *frame_run) {
    const struct format *format = frame_run->format;
    uint8_t data[MOST_DATA];
    struct record record = {.name = {"NAME  .A", 8}, .start = 0x400, .data = data};
    record.size = 1 + 3 * (size_t)take_byte(script);
    const unsigned step = take_byte(script);
    for (size_t i = 0; i < record.size; i++)
        data[i] = (uint8_t)(i * i * step / 7);
    struct bytes block = {0};
    size_t number = take_byte(script) % format_block_count(format, &record);
    size_t header_size = format_block_bytes(format, &record, number, &block);
    for (size_t i = 0; i < block.size; i++) {
        struct slot slot = heard_slot(block.data[i], SOFT_HIGHEST_COST);
        if (i == 0)
            slot.flags |= SLOT_AFTER_LEADER;
        if (i == header_size && format->layout.pause_shorts > 0)
            slot.flags |= SLOT_AFTER_PAUSE;
        if (i + 1 == block.size)
            slot.flags |= SLOT_BEFORE_TONE;
        if (!frame_run_append(frame_run, &slot, 1))
            abort();
    }
    bytes_free(&block);
}

/* Replaces `removed` slots from `at` by a gap of `added`. A run starts and ends heard. */
static void make_gap(struct frame_run *frame_run, size_t at, size_t removed, size_t added,
                     uint8_t slack) {
    if (at == 0 || at + removed >= frame_run->count ||
        !slot_is(&frame_run->slots[at - 1], SLOT_HEARD) ||
        !array_reserve(&frame_run->slots, &frame_run->capacity, frame_run->count + added,
                       sizeof *frame_run->slots))
        return;
    struct slot *gap = frame_run->slots + at;
    memmove(gap + added, gap + removed, (frame_run->count - at - removed) * sizeof *gap);
    for (size_t i = 0; i < added; i++)
        gap[i] = (struct slot){.slack = slack};
    gap[added].slack = slack;
    frame_run->count = frame_run->count + added - removed;
}

static void do_harm(struct script *script, struct frame_run *frame_run) {
    if (frame_run->slots == NULL)
        abort();
    const uint8_t kind = take_byte(script);
    const size_t at = take_byte(script) * frame_run->count / BYTE_VALUES;
    const uint8_t first = take_byte(script);
    const uint8_t second = take_byte(script);
    struct slot *slot = &frame_run->slots[at];
    if (kind % 6 == 0) {
        make_gap(frame_run, at, first % 32, second % 32, kind | 1);
    } else if (kind % 6 == 1) {
        append_block(script, frame_run);
    } else if (!slot_is(slot, SLOT_HEARD)) {
        return;
    } else if (kind % 6 == 2) {
        slot->byte = heard_slot(slot->byte.values[0] ^ first, (float)second / 8).byte;
    } else if (kind % 6 == 3) {
        slot->flags = (uint8_t)((first & ~SLOT_ADRIFT) | SLOT_HEARD);
    } else if (kind % 6 == 4) {
        frame_run->count = at + 1;
    } else {
        frame_run->count -= at;
        memmove(frame_run->slots, slot, frame_run->count * sizeof *slot);
        frame_run->slots[0].slack = 0;
    }
}

static void check_form(const struct recovered_file *file) {
    bool is_damaged = file->status == RECOVERED_DAMAGED;
    if (file->take_count == 0 ||
        (file->record.size > 0 && is_damaged != (file->doubtful_count > 0)))
        abort();
    for (size_t i = 0; i < file->doubtful_count; i++)
        if (file->doubtful[i].first > file->doubtful[i].last ||
            file->doubtful[i].last >= file->record.size)
            abort();
    for (size_t i = 0; i < file->record.size; i++) {
        float error_probability = file->bytes[i].error_probability;
        if (!(error_probability > -1e-6F && error_probability <= 1) ||
            (!is_damaged && error_probability > 1e-3F))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct format raw;
    if (!raw_format_parse("raw-300-8N2", &raw, NULL))
        abort();
    const struct format *formats[] = {&format_loadc0, &format_xbug_fast, &format_bbc_1200, &raw};
    struct script script = {data, data + size};
    struct block_store store = {0};
    bool well = true;
    for (int take = 0; well && take < MOST_TAKES && script.next < script.end; take++) {
        const uint8_t choice = take_byte(&script);
        struct frame_run frame_run = {.format = formats[choice % ARRAY_COUNT(formats)]};
        append_block(&script, &frame_run);
        for (int harms = take_byte(&script) % MOST_HARMS; harms > 0; harms--)
            do_harm(&script, &frame_run);
        for (size_t i = 0; i < frame_run.count; i++)
            frame_run.slots[i].place =
                (struct tape_place){(float)(choice & ~7) / 2 + (float)i / 100, 0, choice / 4 % 2};
        well = block_store_add_run(&store, &frame_run, &(struct signal_quality){.speed = 1}, NULL);
    }
    struct recovered_tape tape = {0};
    if (well && catalogue_build(&store, false, &tape, NULL))
        for (size_t i = 0; i < tape.file_count; i++)
            check_form(&tape.files[i]);
    catalogue_free(&tape);
    block_store_free(&store);
    return 0;
}
