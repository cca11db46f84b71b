/* Tapes with parts missing, and files whose contents give the receiver little to hold. */
#include "tests/receiver/scenario.h"

#include <string.h>

static const struct recovered_file *only_file(const struct trial *trial) {
    assert_int_equal(trial->tape->file_count, 1);
    return &trial->tape->files[0];
}

static void is_one_damaged_file_of_full_size(struct trial *trial) {
    const struct recovered_file *file = only_file(trial);
    assert_int_equal(file->status, RECOVERED_DAMAGED);
    assert_int_equal(file->record.size, trial->originals[0].size);
}

static void is_cut_short(struct trial *trial) {
    is_one_damaged_file_of_full_size(trial);
    assert_true(only_file(trial)->is_cut_short);
}

/* Whatever became of the header, the last half of the data is in one of the files. */
static void keeps_the_last_half(struct trial *trial) {
    const struct original *original = &trial->originals[0];
    size_t size = original->size / 2;
    for (size_t i = 0; i < trial->tape->file_count; i++) {
        const struct record *record = &trial->tape->files[i].record;
        for (size_t at = 0; at + size <= record->size; at++)
            if (memcmp(record->data + at, original->data + original->size - size, size) == 0)
                return;
    }
    fail_msg("no file holds the last half of the data");
}

static void has_no_address(struct trial *trial) {
    assert_false(only_file(trial)->has_address);
    keeps_the_last_half(trial);
}

/* The new file starts in the middle of the old, and the old one's end outlasts it. */
static void recorded_over(struct trial *trial, const struct wear *wear, struct original *old) {
    struct original *new = trial_save(trial, old->format.name, 8, CONTENT_RANDOM);
    struct wear brief = *wear;
    brief.deck.leader_seconds = 0.3;
    struct sound sound = wear_play(wear, old, &trial->random);
    struct sound over = wear_play(&brief, new, &trial->random);
    double at = sound_in_data(&sound, 0.25);
    sound_scale(&sound, at, at + sound_seconds(&over), 0);
    sound_mix(&sound, &over, at, 1);
    sound_free(&over);
    wear_digitise(wear, &old->format, &sound, &trial->random);
    trial_record(trial, sound);
}

static void has_the_new_file(struct trial *trial) {
    for (size_t i = 0; i < trial->tape->file_count; i++)
        if (judge_is_whole(&trial->tape->files[i], &trial->originals[1]))
            return;
    fail_msg("the newer file did not come back whole");
}

/* A worn erase head leaves the old file under the new. */
static void badly_erased(struct trial *trial, const struct wear *wear, struct original *new) {
    struct original old;
    original_make(&old, new->format.name, new->size, CONTENT_RANDOM, &trial->random);
    struct sound sound = wear_play(wear, new, &trial->random);
    struct sound under = deck_play(&(struct deck){.speed = 1.02}, &old, &trial->random);
    sound_mix(&sound, &under, 0.1, sound_gain(-14));
    sound_free(&under);
    wear_digitise(wear, &new->format, &sound, &trial->random);
    trial_record(trial, sound);
}

static const struct scenario scenarios[] = {
    {"pinholes", {.harms = {{harm_pinholes, 3}}, .hiss_db = -20}, .formats = IN_CHECKED},
    {"hole",
     {.harms = {{harm_hole, 4}}, .hiss_db = -20},
     OUTCOME_PART,
     0.8,
     .formats = IN_CHECKED,
     .check = is_one_damaged_file_of_full_size},
    {"hole-in-a-stream",
     {.harms = {{harm_hole, 4}}, .hiss_db = -20},
     OUTCOME_PART,
     0.75,
     .formats = IN_RAW},
    {"long-hole",
     {.harms = {{harm_hole, 60}}, .hiss_db = -20},
     OUTCOME_PART,
     0.3,
     .formats = IN_CHECKED,
     .size = 160,
     .check = is_one_damaged_file_of_full_size},
    {"many-holes",
     {.harms = {{harm_holes, 4}}, .hiss_db = -20},
     OUTCOME_PART,
     0.55,
     .formats = IN_CHECKED,
     .check = is_one_damaged_file_of_full_size},
    {"hole-with-wow", {{.wow = 0.02}, {{harm_hole, 12}}, .hiss_db = -14}, OUTCOME_PART, 0.3},
    {"hole-in-zeros",
     {.harms = {{harm_hole, 4}}, .hiss_db = -20},
     OUTCOME_PART,
     0.75,
     .formats = IN_CHECKED,
     .content = CONTENT_RUNS},

    {"splice",
     {.harms = {{harm_splice, 5.4}}, .hiss_db = -20},
     OUTCOME_PART,
     0.5,
     .formats = IN_CHECKED},
    /* Nothing on a tape says where such a join is, so any byte may be doubtful. */
    {"splice-of-whole-bytes",
     {.harms = {{harm_splice, 3}}, .hiss_db = -20},
     OUTCOME_PART,
     .formats = IN_CHECKED},
    {"tiny-splice",
     {.harms = {{harm_splice, 0.3}}, .hiss_db = -20},
     OUTCOME_PART,
     0.5,
     .formats = IN_CHECKED},
    {"brief-pause", {.harms = {{harm_pause, 0.15}}, .hiss_db = -20}, OUTCOME_PART, 0.5},
    {"long-pause", {.harms = {{harm_pause, 3}}, .hiss_db = -20}, OUTCOME_PART, 0.5},

    {"short-leader", {.harms = {{harm_late_start, 0.1}}, .hiss_db = -16}},
    {"lost-leader",
     {.harms = {{harm_late_start, 0.01}}, .hiss_db = -20},
     OUTCOME_PART,
     .check = keeps_the_last_half},
    {"holes-in-the-leader", {.harms = {{harm_leader_holes, 5}}, .hiss_db = -16}},
    {"nick-in-the-header",
     {.harms = {{harm_header_hole, 0.2}}, .hiss_db = -20},
     OUTCOME_PART,
     .formats = IN_CHECKED,
     .check = keeps_the_last_half},
    {"hole-in-the-header",
     {.harms = {{harm_header_hole, 2}}, .hiss_db = -20},
     OUTCOME_PART,
     .formats = IN_CHECKED,
     .check = keeps_the_last_half},
    {"lost-header",
     {.harms = {{harm_lost_header, 0.1}}, .hiss_db = -20},
     OUTCOME_PART,
     .check = has_no_address},
    {"cut-end",
     {.harms = {{harm_cut_end, 0.7}}, .hiss_db = -20},
     OUTCOME_PART,
     0.6,
     .formats = IN_CHECKED,
     .check = is_cut_short},
    {"cut-before-the-check", {.harms = {{harm_cut_end, 0.995}}, .hiss_db = -20}, OUTCOME_PART, 0.9},
    {"recorded-over",
     {.hiss_db = -20},
     OUTCOME_PART,
     0,
     .formats = IN_LOADC0 | IN_XBUG_CUTS | IN_BBC_300,
     .size = 160,
     .story = recorded_over,
     .check = has_the_new_file},
    {"recorded-over",
     {.hiss_db = -20},
     OUTCOME_PART,
     0,
     .formats = IN_XBUG_FAST | IN_BBC_1200,
     .size = 700,
     .story = recorded_over,
     .check = has_the_new_file},
    {"badly-erased", {.hiss_db = -20}, .story = badly_erased, .formats = IN_CHECKED},

    {"one-byte", {.hiss_db = -20}, OUTCOME_OK, .size = 1, .formats = IN_CHECKED},
    {"one-zero", {.hiss_db = -10}, .size = 1, .content = CONTENT_ZEROS, .formats = IN_CHECKED},
    {"zeros", {{.wow = 0.01}, .hiss_db = -10}, .content = CONTENT_ZEROS},
    {"ones", {{.wow = 0.01}, .hiss_db = -10}, .content = CONTENT_ONES},
    {"runs", {{.wow = 0.01}, .hiss_db = -10}, .content = CONTENT_RUNS},
    {"text", {{.wow = 0.01}, .hiss_db = -10}, .content = CONTENT_TEXT},
    {"long-zeros", {{.wow = 0.01}, .hiss_db = -14}, .size = 300, .content = CONTENT_ZEROS},
    {"long-ones", {{.wow = 0.01}, .hiss_db = -14}, .size = 300, .content = CONTENT_ONES},
    {"7-kib",
     {{.wow = 0.01, .drift = 0.03}, .hiss_db = -10},
     .size = 7168,
     .formats = IN_XBUG_FAST},
};

int main(int argc, char **argv) {
    return scenario_main(scenarios, ARRAY_COUNT(scenarios), argc, argv);
}
