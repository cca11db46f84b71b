/* Programs with two or three dropouts of up to 0.3 s, in xbug-fast: their own structure must place
 * the bytes between the dropouts, and never wrongly.
 *
 *     test_receiver_placement             the tests
 *     test_receiver_placement FILE B C    a row for each trial of a program: B if it is BASIC, or C
 */
#include "libtape/program/basic.h"
#include "libtape/recover/mend.h"
#include "tests/receiver/subject.h"
#include "tests/receiver/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_DROPOUT_SECONDS 0.3

enum { SPARE_DOUBTS = 16 };

struct score {
    size_t lost, doubtful, unplaced;    /* bytes */
    size_t lines_missing, lines_marked; /* of those that no dropout touched */
    bool lies;
};

/* The first byte that ends after this many seconds from the first start bit. */
static size_t byte_at(const struct original *original, double seconds) {
    size_t low = 0, high = original->size;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (original_seconds_to(original, middle + 1) > seconds)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* The deck has no wow, so that a time tells exactly which bytes are touched. */
static void record_with_dropouts(struct trial *trial, bool *touched) {
    const struct original *original = &trial->originals[0];
    const struct wear wear = {.hiss_db = -16};
    struct sound sound = wear_play(&wear, original, &trial->random);
    for (uint32_t left = 2 + support_random_below(&trial->random, 2); left > 0; left--) {
        const double from = support_random_uniform(&trial->random, sound.data_at, sound.data_end);
        const double to =
            from + support_random_uniform(&trial->random, 0.005, LONGEST_DROPOUT_SECONDS);
        sound_scale(&sound, from, to, 0);
        const size_t last = byte_at(original, to - sound.header_at);
        for (size_t i = byte_at(original, from - sound.header_at); i <= last; i++)
            touched[i] = i < original->size;
    }
    wear_digitise(&wear, &original->format, &sound, &trial->random);
    trial_record(trial, sound);
}

static void score_listing(const struct original *original, const bool *touched,
                          const struct recovered_file *file, const bool *doubtful,
                          struct score *score) {
    struct bytes listing = {0};
    bytes_push(&listing, '\n');
    file->format->sidecar->write_damaged(file->record.data, file->record.size, doubtful, &listing,
                                         NULL);
    struct basic_lines lines;
    assert_true(basic_split(original->data, original->size, NULL, &lines));
    for (const struct basic_line *line = lines.items; line < lines.items + lines.count; line++) {
        if (memchr(touched + line->offset, true, line->size))
            continue;
        struct bytes text = {0};
        bytes_push(&text, '\n');
        basic_list_line(original->data, line, &text);
        bytes_printf(&text, "\n");
        score->lines_missing += strstr((char *)listing.data, (char *)text.data) == NULL;
        score->lines_marked += strstr((char *)listing.data,
                                      support_format("is doubtful%s", (char *)text.data)) != NULL;
        bytes_free(&text);
    }
    free(lines.items);
    bytes_free(&listing);
}

static struct trial *save(const struct subject *subject, uint64_t seed) {
    struct trial *trial = trial_new(seed);
    struct original *original = trial_save(trial, "xbug-fast", subject->bytes.size, CONTENT_ZEROS);
    memcpy(original->data, subject->bytes.data, original->size);
    original->start = subject->start;
    return trial;
}

static struct score judge(struct trial *trial, const bool *touched) {
    const struct original *original = &trial->originals[0];
    trial_decode(trial);
    struct score score = {.doubtful = original->size};
    for (size_t i = 0; i < original->size; i++)
        score.lost += touched[i];
    for (size_t i = 0; i < trial->tape->file_count; i++)
        score.lies |= trial_find_lie(trial, &trial->tape->files[i]) != NULL;
    const struct recovered_file *file = trial->tape->files;
    if (trial->tape->file_count == 0 || file->record.size != original->size) {
        score.lines_missing = 1;
        return score;
    }
    bool doubtful[ORIGINAL_MOST_BYTES] = {0};
    for (size_t i = 0; i < file->doubtful_count; i++) {
        for (size_t at = file->doubtful[i].first; at <= file->doubtful[i].last; at++) {
            doubtful[at] = true;
            score.unplaced += file->bytes[at].is_unplaced;
        }
    }
    score.doubtful -= judge_trusted_bytes(file);
    if (original->start == BASIC_START)
        score_listing(original, touched, file, doubtful, &score);
    return score;
}

static struct score try_dropouts(const struct subject *subject, uint64_t seed) {
    struct trial *trial = save(subject, seed);
    bool touched[ORIGINAL_MOST_BYTES + 1] = {0};
    record_with_dropouts(trial, touched);
    const struct score score = judge(trial, touched);
    trial_free(trial);
    return score;
}

static bool is_tight(struct score score) {
    return score.doubtful <= 2 * score.lost + SPARE_DOUBTS;
}

static void assert_a_given_byte_leaves_the_rest_as_it_was(struct recovered_file *file) {
    const struct recovered_byte *middle = &file->bytes[file->record.size / 2];
    const bool was_unplaced = middle->is_unplaced;
    const struct byte_setting setting = {.address = file->record.start +
                                                    (uint32_t)file->doubtful[0].first + 4};
    struct mend_outcome outcome;
    struct tape_error error;
    assert_succeeds(mend_file(file, &setting, 1, &outcome, &error), &error);
    assert_int_equal(middle->is_unplaced, was_unplaced);
}

/* Dropouts a quarter and three quarters of the way, and `cut` bytes of tape gone in the first. */
static struct score try_far_apart(struct subject subject, double cut) {
    struct trial *trial = save(&subject, 7);
    const struct wear wear = {{.wow = 0.01}, .hiss_db = -16};
    struct sound sound = wear_play(&wear, trial->originals, &trial->random);
    const double first = sound_in_data(&sound, 0.25), second = sound_in_data(&sound, 0.75);
    sound_scale(&sound, first, first + (40 + cut) * sound.byte_seconds, 0);
    sound_scale(&sound, second, second + 40 * sound.byte_seconds, 0);
    sound_remove(&sound, first, first + cut * sound.byte_seconds);
    wear_digitise(&wear, &trial->originals[0].format, &sound, &trial->random);
    trial_record(trial, sound);
    bool touched[ORIGINAL_MOST_BYTES] = {0};
    const struct score score = judge(trial, touched);
    assert_false(score.lies);
    assert_a_given_byte_leaves_the_rest_as_it_was(trial->tape->files);
    trial_free(trial);
    bytes_free(&subject.bytes);
    return score;
}

static void dropouts_cost_basic_only_the_lines_that_they_touch(void **state) {
    (void)state;
    struct subject subject = subject_make_basic();
    for (uint64_t seed = 0; seed < 8; seed++) {
        const struct score score = try_dropouts(&subject, seed);
        assert_false(score.lies);
        assert_int_equal(score.lines_missing, 0);
        assert_int_equal(score.lines_marked, 0);
        assert_in_range(score.doubtful, 1, 2 * score.lost + SPARE_DOUBTS);
    }
    bytes_free(&subject.bytes);
}

static void links_place_basic_after_a_splice(void **state) {
    (void)state;
    const struct score score = try_far_apart(subject_make_basic(), 30.4);
    assert_in_range(score.doubtful, 110, 110 + SPARE_DOUBTS);
    assert_int_equal(score.unplaced, 0);
}

static void jumps_place_code(void **state) {
    (void)state;
    assert_in_range(try_far_apart(subject_make_code(0x0400), 0).doubtful, 80, 80 + SPARE_DOUBTS);
}

static void code_that_runs_at_another_address_is_not_moved(void **state) {
    (void)state;
    assert_true(try_far_apart(subject_make_code(0x0402), 0).unplaced > 500);
}

static void bytes_without_structure_are_clear_but_unplaced(void **state) {
    (void)state;
    struct subject subject = subject_make_code(0x0400);
    support_random_fill(&(struct support_random){2}, subject.bytes.data, subject.bytes.size);
    const struct score score = try_far_apart(subject, 0);
    assert_true(score.unplaced > 500);
    assert_in_range(score.doubtful - score.unplaced, 76, 80 + SPARE_DOUBTS);
}

static int print_trials(const char *path, uint64_t basic_count, uint64_t code_count) {
    struct bytes file = support_read_file(path);
    struct subject subject = subject_read(path, &file);
    const uint64_t count = subject.start == BASIC_START ? basic_count : code_count;
    for (uint64_t seed = 0; seed < count; seed++) {
        const struct score score =
            try_dropouts(&subject, seed + 1000 * subject.bytes.size + subject.bytes.data[64]);
        printf("%s lost %zu doubtful %zu unplaced %zu missing %zu marked %zu %s %s\n",
               subject.start == BASIC_START ? "basic" : "code", score.lost, score.doubtful,
               score.unplaced, score.lines_missing, score.lines_marked,
               is_tight(score) ? "tight" : "loose", score.lies ? "wrong" : "true");
    }
    bytes_free(&subject.bytes);
    bytes_free(&file);
    return 0;
}

int main(int argc, char **argv) {
    if (argc == 4)
        return print_trials(argv[1], strtoull(argv[2], NULL, 10), strtoull(argv[3], NULL, 10));
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dropouts_cost_basic_only_the_lines_that_they_touch),
        cmocka_unit_test(links_place_basic_after_a_splice),
        cmocka_unit_test(jumps_place_code),
        cmocka_unit_test(code_that_runs_at_another_address_is_not_moved),
        cmocka_unit_test(bytes_without_structure_are_clear_but_unplaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
