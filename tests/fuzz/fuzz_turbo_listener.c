/* The demodulator. Chance would never make a beacon or a good CRC, so an input is dressed as a
 * tape: a byte for the rate, a byte for the length of an index's fields, those fields, and then
 * bytes that are sent first in turbo's code and then as raw samples. */
#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/index.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

enum { BEACON_BYTES = 30, MOST_HALF_CYCLE_SAMPLES = 64 };

static bool check_record(void *context, const struct heard_record *heard) {
    const struct record *record = &heard->record;
    size_t trusted = 0;
    for (size_t i = 0; i < record->size; i++)
        trusted += heard->trusted[i];
    bool is_right = index_crc(record->data, record->size) == heard->identity;
    if (record->size == 0 || record->start + record->size > PROGRAM_ADDRESS_SPACE ||
        record->name.length > RECORD_NAME_MAX || !(heard->start_seconds <= heard->end_seconds) ||
        (trusted == record->size && !is_right))
        abort();
    return context == NULL;
}

static struct bytes dress(const uint8_t *data, size_t size, size_t fields_size) {
    struct bytes tape = {0};
    bytes_fill(&tape, CODE_BEACON, BEACON_BYTES);
    bytes_printf(&tape, "TURBO%c", INDEX_VERSION);
    bytes_push_le(&tape, (uint32_t)(INDEX_PREFIX_SIZE + fields_size + 4), 2);
    bytes_append(&tape, data, fields_size);
    bytes_push_le(&tape, index_crc(tape.data + BEACON_BYTES, tape.size - BEACON_BYTES), 4);
    bytes_append(&tape, data + fields_size, size - fields_size);
    return tape;
}

static void play_square(void *state, const struct pulses *pulses, double rate) {
    float levels[2][MOST_HALF_CYCLE_SAMPLES];
    for (size_t i = 0; i < MOST_HALF_CYCLE_SAMPLES; i++) {
        levels[0][i] = 1;
        levels[1][i] = -1;
    }
    double owed = 0;
    for (const struct pulse_run *run = pulses->runs; run < pulses->runs + pulses->count; run++) {
        for (uint32_t half = 0; half < run->count; half++) {
            owed += run->seconds * rate;
            size_t count = (size_t)owed;
            format_turbo.listener->feed(state, levels[half % 2], count);
            owed -= (double)count;
        }
    }
}

/* The loud ones are the most that a float holds. */
static void play_raw(void *state, const uint8_t *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        float sample = (float)(data[i] - 128) * (data[i] % 16 == 1 ? 2e36F : 0.01F);
        format_turbo.listener->feed(state, &sample, 1);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const double rates[] = {32000, 44100, 4000, 11025, 64000, 64001, 96000, 22050};
    if (size < 2 || data[1] > size - 2)
        return 0;
    double rate = rates[data[0] % 8];
    struct bytes tape = dress(data + 2, size - 2, data[1]);
    struct pulses pulses = {0};
    code_write(tape.data, tape.size, &pulses);

    void *state = format_turbo.listener->open(rate, check_record, NULL);
    if (data[0] & 8)
        play_raw(state, data, size);
    play_square(state, &pulses, rate);
    play_raw(state, data, size);
    format_turbo.listener->close(state);
    pulses_free(&pulses);
    bytes_free(&tape);
    return 0;
}
