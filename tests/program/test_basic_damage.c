/* A dropout costs a listing only the lines that it touches. */
#include "libtape/program/basic.h"
#include "tests/program/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINES = 120, CAPACITY = 8192 };

struct trial {
    uint8_t data[CAPACITY];
    bool doubtful[CAPACITY];
    size_t size;
};

static struct trial make_program(struct support_random *random) {
    static const char *const statements[] = {"PRINT \"YOU ARE IN A MAZE\"",
                                             "A=A+1",
                                             "GOTO 100",
                                             "IF X>3 THEN 250",
                                             "POKE 512+I,42",
                                             "NEXT",
                                             "RETURN"};
    struct bytes text = {0};
    for (unsigned i = 1; i <= LINES; i++) {
        bytes_printf(&text, "%u ", 10 * i);
        for (size_t count = 1 + support_random_below(random, 3); count > 0; count--)
            bytes_printf(&text, "%s%c", statements[support_random_below(random, 7)],
                         count > 1 ? ':' : '\n');
    }
    const struct program_segment span = program_span(&read_text((const char *)text.data)->program);
    struct trial trial = {.size = span.size};
    memcpy(trial.data, span.data, span.size);
    bytes_free(&text);
    return trial;
}

static const char *line_text(const uint8_t *data, const struct basic_line *line) {
    static char result[2048];
    struct bytes text = {0};
    basic_list_line(data, line, &text);
    snprintf(result, sizeof result, "\n%s\n", (const char *)text.data);
    bytes_free(&text);
    return result;
}

static void untouched_lines_survive_and_the_listing_reads_back(void **state) {
    (void)state;
    struct support_random random = {7};
    for (int round = 0; round < 300; round++) {
        const struct trial whole = make_program(&random);
        struct trial trial = whole;
        for (int dropout = 0; dropout < 3; dropout++) {
            const size_t length = 1 + support_random_below(&random, round % 5 ? 60 : 400);
            const size_t at = support_random_below(&random, (uint32_t)(trial.size - length + 1));
            memset(trial.doubtful + at, true, length);
            if (round % 3)
                memset(trial.data + at, round % 3 == 1 ? 0x00 : 0xFF, length);
            else
                support_random_fill(&random, trial.data + at, length);
        }
        struct bytes text = {0}, again = {0};
        bytes_push(&text, '\n');
        bytes_push(&again, '\n');
        basic_list_damaged(trial.data, trial.size, trial.doubtful, &text, NULL);
        const struct reading *reading = read_text((const char *)text.data);
        assert_succeeds(reading->succeeded, &reading->error);
        const struct program_segment span = program_span(&reading->program);
        assert_true(basic_list(span.data, span.size, &again, NULL));

        struct basic_lines lines;
        assert_true(basic_split(whole.data, whole.size, NULL, &lines));
        assert_int_equal(lines.count, LINES);
        for (size_t i = 0; i < lines.count; i++) {
            const struct basic_line *line = &lines.items[i];
            if (memchr(trial.doubtful + line->offset, true, line->size))
                continue;
            assert_contains((const char *)again.data, line_text(whole.data, line));
            char mark[32];
            snprintf(mark, sizeof mark, BASIC_DOUBT_MARK " line %u,", line->number);
            assert_null(strstr((const char *)text.data, mark));
        }
        free(lines.items);

        /* No line may pass for sound unless it is. */
        assert_true(basic_split(trial.data, trial.size, trial.doubtful, &lines));
        for (size_t i = 0; i < lines.count; i++)
            if (!lines.items[i].is_doubtful)
                assert_memory_equal(trial.data + lines.items[i].offset,
                                    whole.data + lines.items[i].offset, lines.items[i].size);
        free(lines.items);
        bytes_free(&text);
        bytes_free(&again);
    }
}

static void links_place_the_lines_after_bytes_are_lost(void **state) {
    (void)state;
    struct support_random random = {8};
    struct trial trial = make_program(&random);
    trial.size -= 37;
    memmove(trial.data + 1000, trial.data + 1037, trial.size - 1000);
    memset(trial.doubtful + 1000, true, trial.size - 1000);
    struct basic_lines lines;
    assert_true(basic_split(trial.data, trial.size, trial.doubtful, &lines));
    assert_true(lines.has_end);
    assert_in_range(lines.count, LINES - 6, LINES);
    for (size_t i = 0; i < lines.count; i++) {
        const struct basic_line *line = &lines.items[i];
        if (line->offset + line->size <= 1000 || line->offset > 1080) {
            assert_true(line->is_placed && line->has_number);
            assert_int_equal(line->shift, line->offset < 1000 ? 0 : 37);
        }
    }
    free(lines.items);
}

static void doubtful_lines_are_marked_and_named(void **state) {
    (void)state;
    struct program program = read_text("10 END\n20 PRINT \"HI\"\n30 STOP\n40 END\n")->program;
    uint8_t *data = program.memory + BASIC_START;
    bool doubtful[64] = {[13] = true, [17] = true, [18] = true, [19] = true, [20] = true};
    for (size_t i = 0; i < sizeof doubtful; i++)
        data[i] = doubtful[i] ? 0 : data[i];
    struct bytes text = {0};
    struct tape_error error;
    assert_false(basic_list_damaged(data, program_size(&program), doubtful, &text, &error));
    assert_string_equal(error.message, "doubtful BASIC lines: 20, what follows 20");
    assert_string_equal((const char *)text.data,
                        "10 END\n#? line 20, at 0407-0411, is doubtful\n20 PRINT \"~I\"\n"
                        "#? lines are lost at 0412-0417; what was heard: ~~~~STOP~\n40 END\n");
    assert_contains(outcome(read_text((const char *)text.data)), "! input: line 2: '#? line 20");
    bytes_free(&text);
}

static void a_lone_line_between_two_dropouts_is_listed(void **state) {
    (void)state;
    static struct program program;
    program = read_text("10 END\n20 PRINT 12345\n30 GOTO 10\n40 PRINT 67890\n50 END\n")->program;
    enum { LINE_20 = 6, LINE_30 = 18, LINE_40 = 27, LINE_50 = 39 };
    const uint8_t *whole = program.memory + BASIC_START;
    uint8_t data[64] = {0};
    bool doubtful[64] = {0};
    memcpy(data, whole, LINE_20);
    memcpy(data + LINE_30 - 2, whole + LINE_30, LINE_40 - LINE_30);
    memcpy(data + LINE_50, whole + LINE_50, 9);
    memset(doubtful + LINE_20, true, LINE_50 - LINE_20);
    struct bytes text = {0};
    assert_false(basic_list_damaged(data, program_size(&program), doubtful, &text, NULL));
    assert_contains((const char *)text.data, "is doubtful\n30 GOTO 10\n");
    assert_contains((const char *)text.data, "\n50 END\n");
    bytes_free(&text);
}

static void the_listing_resumes_at_a_line_whose_number_is_out_of_order(void **state) {
    (void)state;
    static struct program program;
    program = read_text("10 END\n20 PRINT 12345\n30 GOTO 10\n40 END\n")->program;
    enum { LINE_20 = 6, LINE_30 = 18 };
    uint8_t *data = program.memory + BASIC_START;
    bool doubtful[64] = {0};
    data[LINE_30 + 2] = 0;
    memset(data + LINE_20, 0, 6);
    memset(doubtful + LINE_20, true, 6);
    struct bytes text = {0};
    assert_false(basic_list_damaged(data, program_size(&program), doubtful, &text, NULL));
    assert_contains((const char *)text.data, "~\n0 GOTO 10\n40 END\n");
    bytes_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(untouched_lines_survive_and_the_listing_reads_back),
        cmocka_unit_test(links_place_the_lines_after_bytes_are_lost),
        cmocka_unit_test(doubtful_lines_are_marked_and_named),
        cmocka_unit_test(a_lone_line_between_two_dropouts_is_listed),
        cmocka_unit_test(the_listing_resumes_at_a_line_whose_number_is_out_of_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
