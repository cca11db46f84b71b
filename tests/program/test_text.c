/* However a text file was saved, it gives the same program. */
#include "libtape/base/array.h"
#include "tests/program/reading.h"

static const struct {
    const char *text, *outcome;
} samples[] = {
    {":06040000A92A8D00026034\n:00000001FF\n", "hex 0400:A92A8D000260"},
    {"S1090400A92A8D00026030\nS9030400F8\n", "s19 0400:A92A8D000260 G400"},
    {";060400A92A8D00026001CC\n;0000010001\n", "mos 0400:A92A8D000260"},
    {"{\n0400 A9 2A 8D 00 02 60\n}\nG400\n", "dump 0400:A92A8D000260 G400"},
    {"L400,1\n0400 A9 2A 8D 00 02 60\n", "dump 0400:A92A8D000260"},
    {"0400  A9 2A 8D 00 02 60  = C680\nEND OF SHEET: 6 BYTES.\n", "sheet 0400:A92A8D000260"},
    {"00000400: A92A 8D00 0260  .*...`\n", "dump 0400:A92A8D000260"},
    {"10 PRINT A\n20 END\n", "bas 0401:09040A00972041000F0414008000000000"},
};

/* In these strings "~" stands for NUL. */
struct style {
    const char *start, *line_end, *end;
    bool lower_case;
};

static const struct style styles[] = {
    {"", "\n", ""},
    {"", "\r\n", ""},
    {"", "\r", ""},
    {"", "\n\r", ""},
    {"", "\r\r\n", ""},
    {"", "\n", "", true},
    {"\n \n", "\n\n", "\n"},
    {" \t", " \t\n  ", ""},
    {"", "\r\n", "\x1A"},
    {"", "\r\n", "\x1A\x1A\x1A~~"},
    {"~~~~~~~~", "\r\n~~~~~~", "\x13~~~"},
    {"\x1B[1;32m", "\x1B[0m\n", ""},
    {"\f", "\x7F\n", "\f"},
};

struct encoding {
    size_t width;
    bool big_endian, marked;
};

static void put_unit(struct bytes *file, struct encoding encoding, uint32_t unit) {
    for (size_t i = 0; i < encoding.width; i++)
        bytes_push(file, (uint8_t)(unit >> 8 * (encoding.big_endian ? encoding.width - 1 - i : i)));
}

static void put_text(struct bytes *file, struct encoding encoding, const char *text) {
    for (; *text; text++)
        put_unit(file, encoding, *text == '~' ? 0 : (uint8_t)*text);
}

static struct bytes saved(const char *text, const struct style *style, struct encoding encoding) {
    struct bytes file = {0};
    if (encoding.marked && encoding.width == 1)
        put_text(&file, encoding, "\xEF\xBB\xBF");
    else if (encoding.marked)
        put_unit(&file, encoding, 0xFEFF);
    put_text(&file, encoding, style->start);
    for (; *text; text++) {
        const bool lower = style->lower_case && *text >= 'A' && *text <= 'Z';
        if (*text == '\n')
            put_text(&file, encoding, style->line_end);
        else
            put_unit(&file, encoding, (uint8_t)(lower ? *text - 'A' + 'a' : *text));
    }
    put_text(&file, encoding, style->end);
    return file;
}

static void try_every_style(struct encoding encoding) {
    for (size_t i = 0; i < ARRAY_COUNT(samples); i++) {
        for (size_t j = 0; j < ARRAY_COUNT(styles); j++) {
            struct bytes file = saved(samples[i].text, &styles[j], encoding);
            const struct program_source source = {"input", file.data, file.size};
            assert_string_equal(outcome(read_source(source)), samples[i].outcome);
            bytes_free(&file);
        }
    }
}

static void every_format_reads_in_every_style_and_encoding(void **state) {
    (void)state;
    for (size_t width = 1; width <= 4; width *= 2)
        for (unsigned choice = 0; choice < 4; choice++)
            try_every_style((struct encoding){width, choice & 1, choice & 2});
}

static void the_last_line_needs_no_ending(void **state) {
    (void)state;
    assert_reads("0400 A9 2A", "dump 0400:A92A");
}

static void lines_are_counted_as_an_editor_counts_them(void **state) {
    (void)state;
    assert_refused("\r\n\r\n:06040000A92A8D00026035\r\n", "input: line 3: ");
    assert_refused("\r\r:06040000A92A8D00026035\r", "input: line 3: ");
}

static void wide_spaces_from_a_web_page_are_spaces(void **state) {
    (void)state;
    assert_reads("0400\302\240A9\342\200\2032A\24060\n", "dump 0400:A92A60");
}

static void text_after_control_z_is_left_out_with_a_warning(void **state) {
    (void)state;
    assert_reads("0400 A9\n\0320401 2A\n",
                 "dump 0400:A9 ! input: what follows its Ctrl-Z is left out");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_reads_in_every_style_and_encoding),
        cmocka_unit_test(the_last_line_needs_no_ending),
        cmocka_unit_test(lines_are_counted_as_an_editor_counts_them),
        cmocka_unit_test(wide_spaces_from_a_web_page_are_spaces),
        cmocka_unit_test(text_after_control_z_is_left_out_with_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
