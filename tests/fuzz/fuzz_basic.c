/* Lists any bytes as BASIC, which must give harmless text. Then takes them as the tokens of one
 * line, whose listing must tokenise back to the same bytes. */
#include "tests/fuzz/fuzz.h"

#include "libtape/program/basic.h"

#include <stdlib.h>
#include <string.h>

static void list_harmlessly(const uint8_t *data, size_t size) {
    struct bytes text = {0};
    const bool sound = basic_list(data, size, &text, NULL);
    if (basic_program_size(data, size) > 0 && !sound)
        abort();
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] != '\n' && (text.data[i] < ' ' || text.data[i] > '~'))
            abort();
    bytes_free(&text);
}

/* The lines must cover the bytes in order, whichever of them are doubtful. */
static void split_with_doubts(const uint8_t *data, size_t size) {
    bool *doubtful = calloc(size + 1, sizeof *doubtful);
    if (!doubtful)
        return;
    for (size_t i = 0; i < size; i++)
        doubtful[i] = data[i / 8] % 4 == 3;
    struct basic_lines lines;
    struct bytes text = {0};
    basic_split(data, size, doubtful, &lines);
    size_t offset = 0;
    for (size_t i = 0; i < lines.count; offset += lines.items[i++].size) {
        const struct basic_line *line = &lines.items[i];
        if (line->offset != offset || line->size == 0 || offset + line->size > size ||
            (!line->is_doubtful && memchr(doubtful + offset, true, line->size)))
            abort();
    }
    basic_list_damaged(data, size, doubtful, &text, NULL);
    bytes_free(&text);
    free(lines.items);
    free(doubtful);
}

static void list_and_tokenise(const uint8_t *tokens, size_t count) {
    struct bytes image = {0}, text = {0}, again = {0};
    bytes_push_le(&image, (uint32_t)(BASIC_START + BASIC_LINE_HEADER + count + 1), 2);
    bytes_push_le(&image, 7, 2);
    bytes_append(&image, tokens, count);
    bytes_fill(&image, 0, 3);
    if (!basic_list(image.data, image.size, &text, NULL))
        abort();
    text.data[text.size - 1] = '\0';
    basic_tokenise((const char *)text.data + strlen("7 "), &again);
    if (again.size != count || memcmp(again.data, tokens, count) != 0)
        abort();
    bytes_free(&image);
    bytes_free(&text);
    bytes_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    list_harmlessly(data, size);
    split_with_doubts(data, size);
    size_t count = 0;
    while (count < size && count < BASIC_MOST_TOKENS && data[count] != 0)
        count++;
    if (count > 0)
        list_and_tokenise(data, count);
    return 0;
}
