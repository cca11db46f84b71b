/* The data files of BASIC. POKE 22 sends the next PRINT to the tape, or takes the next INPUT from
 * it. A record is a leader, and then the line and its Return in XBUG's bits, with no header or
 * check. */
#include "libtape/formats/microtan/microtan.h"

#include <string.h>

enum { LINE_END = '\r', LONGEST_INPUT = 79, END_OF_TEXT = 0x1A };

/* BASIC's own longer leader, which suits both ways of reading, and what it idles after each byte of
 * a string. Its silence gives the reading program time for its work. */
enum { LEADER_SHORTS = 12040, IDLE_SHORTS = 2 };
#define SILENCE_SECONDS 3.0

/* BASIC stops dead after the Return. A little tone keeps it clear of a player's fade. */
#define CLOSING_TONE_SECONDS 0.05

static size_t line_length(const uint8_t *data, size_t size) {
    const uint8_t *end = memchr(data, LINE_END, size);
    return end != NULL ? (size_t)(end - data) : size;
}

static bool write_records(const struct tape_entry *entry, size_t count, struct pulses *pulses,
                          struct tape_error *error) {
    (void)count;
    const struct record *record = &entry->record;
    if (!format_check_record(entry->format, record, error))
        return false;
    struct frame frame = entry->format->frame;
    frame.short_seconds /= entry->timing.speed;
    frame.long_seconds /= entry->timing.speed;
    frame.extra_shorts = IDLE_SHORTS;
    for (size_t at = 0, length = 0; at < record->size; at += length + 1) {
        length = line_length(record->data + at, record->size - at);
        if (at == 0) {
            pulses_add_tone(pulses, frame.short_seconds, entry->timing.leader_seconds);
        } else {
            pulses_add_silence(pulses, SILENCE_SECONDS);
            pulses_add(pulses, frame.short_seconds, LEADER_SHORTS);
        }
        frame_write(&frame, record->data + at, length, pulses);
        frame_write(&frame, &(const uint8_t){LINE_END}, 1, pulses);
        pulses_add_tone(pulses, frame.short_seconds, CLOSING_TONE_SECONDS);
    }
    return !pulses->failed || tape_fail(error, "the tape is too long; write fewer lines to it");
}

static bool write_text(const struct format *format, const struct record *record, struct bytes *out,
                       struct tape_error *error) {
    (void)format;
    for (size_t i = 0; i < record->size; i++) {
        char text[SAFE_TEXT_SIZE(1)];
        bytes_printf(out, "%s",
                     record->data[i] == LINE_END
                         ? "\n"
                         : safe_text_escape(text, sizeof text, record->data + i, 1));
    }
    return !out->failed || tape_fail_memory(error);
}

/* The characters of ASCII, UTF-8 or marked UTF-16 text, with each line ended by LINE_END. Spaces
 * count in a record, so nothing is trimmed. Any other character comes out above 7F. */
static void decode_text(const uint8_t *data, size_t size, struct bytes *out) {
    const bool is_wide = size >= 2 && (data[0] ^ data[1]) == 1 && data[0] >= 0xFE;
    const size_t step = is_wide ? 2 : 1;
    const size_t low = is_wide && data[0] == 0xFE ? 1 : 0;
    size_t at = is_wide ? 2 : size >= 3 && memcmp(data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (uint8_t last = 0; at + step <= size; at += step) {
        const uint8_t character = is_wide && data[at + 1 - low] != 0 ? 0xFF : data[at + low];
        if (character == END_OF_TEXT)
            break;
        if (character != '\n' || last != '\r')
            bytes_push(out, character == '\n' ? LINE_END : character == '\t' ? ' ' : character);
        last = character;
    }
    while (out->size > 0 && out->data[out->size - 1] == LINE_END)
        out->size--;
    if (out->size > 0)
        bytes_push(out, LINE_END);
}

static bool append_record(char *line, size_t length, struct bytes *out, struct tape_error *error) {
    for (size_t i = 0; i < length; i++)
        if ((uint8_t)line[i] < ' ' || (uint8_t)line[i] > '~')
            return tape_fail(
                error, "character %zu is not plain ASCII; write any other byte as \\xNN", i + 1);
    line[length] = '\0';
    uint8_t record[LONGEST_INPUT];
    length = safe_text_unescape(record, sizeof record, line);
    if (length > LONGEST_INPUT)
        return tape_fail(error, "has %zu characters, and BASIC's INPUT keeps %d; split it", length,
                         LONGEST_INPUT);
    bytes_append(out, record, length);
    bytes_push(out, LINE_END);
    return true;
}

static bool from_text(const char *name, const uint8_t *data, size_t size, struct bytes *out,
                      struct tape_error *error) {
    struct bytes text = {0};
    decode_text(data, size, &text);
    bool is_read = true;
    for (size_t at = 0, number = 1; is_read && !text.failed && at < text.size; number++) {
        const size_t length = line_length(text.data + at, text.size - at);
        struct tape_error fault;
        is_read = append_record((char *)text.data + at, length, out, &fault) ||
                  tape_fail(error, "%s:%zu: %s", name, number, fault.message);
        at += length + 1;
    }
    out->failed |= text.failed;
    bytes_free(&text);
    return is_read && (!out->failed || tape_fail_memory(error));
}

static void explain(struct steps *steps, const struct tape_entry *entries, size_t count) {
    (void)count;
    steps_add(steps, "In your program, set the speed with POKE 14,%d.",
              entries->format->frame.bits[1].shorts > 2);
    steps_add(steps, "Put POKE 22,1 before each INPUT that is to read a line from the tape.");
    steps_add(steps, "Type RUN and Return.");
    steps_start_tape(steps);
}

static const struct sidecar text_file = {
    .kind = "text", .title = "as text", .ending = ".txt", .write = write_text};

#define DATA_FACTS                                                                                 \
    .layout = {.line_end = LINE_END}, .clock_hz = MICROTAN_CLOCK_HZ,                               \
    .status_basis = "no checksum: the status rests on parity and a clear signal",                  \
    .from_text = from_text, .write = write_records, .least_leader_seconds = 2,                     \
    .machine = "a Microtan with BASIC", .explain = explain, .sidecar = &text_file

const struct format format_basic_data_fast = {
    .name = "basic-data-fast",
    .summary = "lines of data that BASIC prints to tape, about 2000 baud",
    .frame = {XBUG_FAST_FRAME},
    DATA_FACTS,
};

const struct format format_basic_data_cuts = {
    .name = "basic-data-cuts",
    .summary = "lines of data that BASIC prints to tape, 300 baud",
    .frame = {XBUG_CUTS_FRAME},
    DATA_FACTS,
};
