#include "tests/receiver/original.h"

#include "libtape/formats/registry.h"

#include <stdio.h>
#include <string.h>

static void fill(uint8_t *data, size_t size, enum content content, struct support_random *random) {
    static const uint8_t fillers[] = {0x00, 0xFF, 0xEA, 0x55, 0xAA};
    static const char text[] = "10 PRINT \"HELLO\";TAB(8);X\r20 X=X+1:IF X<100 THEN 10\r";
    uint8_t filler = 0;
    for (size_t i = 0; i < size; i++) {
        if (support_random_below(random, 12) == 0)
            filler = fillers[support_random_below(random, sizeof fillers)];
        const uint8_t choices[] = {
            [CONTENT_RANDOM] = (uint8_t)support_random_next(random),
            [CONTENT_ZEROS] = 0x00,
            [CONTENT_ONES] = 0xFF,
            [CONTENT_RUNS] = filler,
            [CONTENT_TEXT] = (uint8_t)text[i % strlen(text)],
        };
        data[i] = choices[content];
    }
}

void original_make(struct original *original, const char *format, size_t size, enum content content,
                   struct support_random *random) {
    struct tape_error error;
    assert_in_range(size, 1, ORIGINAL_MOST_BYTES);
    *original = (struct original){.size = size};
    assert_succeeds(registry_find(format, &original->format, &error), &error);
    fill(original->data, size, content, random);
    if (!original_is_raw(original))
        original->start = 0x400 + support_random_below(random, 0x1800);
    if (original->format.has_exec)
        original->exec = original->start + support_random_below(random, (uint32_t)size);
    if (original->format.make_name != NULL) {
        char name[16];
        (void)snprintf(name, sizeof name, "GAME%u", support_random_below(random, 100));
        assert_succeeds(original->format.make_name(name, false, &original->name, &error), &error);
    }
}

struct record original_record(const struct original *original) {
    return (struct record){original->name, original->start, original->exec, original->data,
                           original->size};
}

double original_seconds_to(const struct original *original, size_t offset) {
    const struct format *format = &original->format;
    const struct block_layout *layout = &format->layout;
    struct record record = original_record(original);
    struct pulses pulses = {0};
    for (size_t number = 0;; number++) {
        struct bytes block = {0};
        size_t header_size = format_block_bytes(format, &record, number, &block);
        bool is_here =
            offset < layout->block_size || number + 1 == format_block_count(format, &record);
        frame_write(&format->frame, block.data, is_here ? header_size + offset : block.size,
                    &pulses);
        pulses_add(&pulses, format->frame.short_seconds, layout->pause_shorts);
        bytes_free(&block);
        if (is_here)
            break;
        pulses_add_tone(&pulses, format->frame.short_seconds, layout->seconds_between_blocks);
        offset -= layout->block_size;
    }
    double seconds = pulses_seconds(&pulses);
    pulses_free(&pulses);
    return seconds;
}

bool original_is_raw(const struct original *original) {
    return strncmp(original->format.name, "raw-", 4) == 0;
}
