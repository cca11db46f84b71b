/* Two properties, held on random mixtures of wear and framing: no status lies, and whatever the
 * emulated machine loads, the decoder reads too.
 *
 * As a test it draws a few tapes. `test_receiver_honesty FIRST_SEED COUNT` draws as many as asked,
 * and prints a line for each: seed, format, status ("lost" for no file), verdict ("true", "wrong"
 * or "missed"), and the wear. */
#include "libtape/base/array.h"
#include "tests/receiver/failing_mixtures.h"
#include "tests/receiver/machine.h"
#include "tests/receiver/mixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct verdict {
    const char *format;
    struct bytes story;
    bool is_found, is_whole;
    enum recovered_status status; /* of the file that lies, or else of the best */
    const char *lie;
    bool is_missed; /* the machine loads it, and the decoder does not */
};

/* Data whose header is spoilt may be listed as a raw stream. What that trusts must be among the
 * bytes on the tape, which include the header and the check. */
static const char *find_lie(const struct trial *trial, const struct recovered_file *file) {
    const struct original *original = &trial->originals[0];
    if (!format_is_stream(file->format) || format_is_stream(&original->format) ||
        file->status != RECOVERED_DAMAGED)
        return trial_find_lie(trial, file);
    struct record record = original_record(original);
    struct bytes block = {0};
    format_block_bytes(&original->format, &record, 0, &block);
    struct original stream = {.format = *file->format, .size = block.size};
    memcpy(stream.data, block.data, block.size);
    bytes_free(&block);
    const char *lie = judge_form(file);
    return lie != NULL ? lie : judge_claims(file, &stream);
}

static void judge(struct trial *trial, struct verdict *verdict) {
    const struct recovered_tape *tape = trial->tape;
    bool warns = tape->file_count == 0 || tape->unread_count > 0;
    for (const struct recovered_file *file = tape->files; file < tape->files + tape->file_count;
         file++) {
        const char *lie = find_lie(trial, file);
        if ((lie != NULL) == (verdict->lie != NULL) ? file->status < verdict->status
                                                    : lie != NULL) {
            verdict->status = file->status;
            verdict->lie = lie;
        }
        verdict->is_whole = verdict->is_whole || judge_is_whole(file, &trial->originals[0]);
        warns = warns || file->status == RECOVERED_DAMAGED;
    }
    verdict->is_found = tape->file_count > 0;
    if (verdict->lie == NULL && !verdict->is_whole && !warns)
        verdict->lie = "part of it is missing, and nothing says so";
    verdict->is_missed =
        !verdict->is_whole && trial->originals[0].format.routines != NULL && machine_loads(trial);
}

/* The caller frees its story. */
static struct verdict try_mixture(uint64_t seed) {
    struct verdict verdict = {.status = RECOVERED_DAMAGED};
    struct trial *trial = trial_new(seed);
    mixture_record(trial, &verdict.story);
    verdict.format = support_format("%s", trial->originals[0].format.name);
    trial_decode(trial);
    judge(trial, &verdict);
    const char *folder = getenv("MICROTAN_KEEP_FAILURES");
    if ((verdict.lie != NULL || verdict.is_missed) && folder != NULL)
        trial_keep(trial, support_format("%s/%ju.%s", folder, (uintmax_t)seed, verdict.format));
    trial_free(trial);
    return verdict;
}

/* Returns whether the file came back whole. */
static bool assert_properties(unsigned seed) {
    struct verdict verdict = try_mixture(seed);
    if (verdict.lie != NULL || verdict.is_missed) {
        fail_msg("seed %u, %s%s: %s", seed, verdict.format, (const char *)verdict.story.data,
                 verdict.lie != NULL ? verdict.lie : "the machine loads it");
    }
    bytes_free(&verdict.story);
    return verdict.is_whole;
}

static void no_status_lies_and_what_loads_is_read(void **state) {
    (void)state;
    enum { COUNT = 60 };
    unsigned whole = 0;
    for (unsigned seed = 0; seed < COUNT; seed++)
        whole += assert_properties(seed) ? 1 : 0;
    /* Otherwise the wear is too mild or too harsh to show much. */
    assert_in_range(whole, COUNT / 5, COUNT - COUNT / 10);
}

static void list_known_failures(void) {
    for (size_t i = 0; i < ARRAY_COUNT(failing_mixtures); i++) {
        struct verdict verdict = try_mixture(failing_mixtures[i]);
        if (verdict.lie != NULL)
            print_message("KNOWN FAILURE: a mixture of wear is %s, but %s\n",
                          recovered_status_name(verdict.status), verdict.lie);
        else if (verdict.is_missed)
            print_message("KNOWN FAILURE: a mixture of wear loads only on the machine\n");
        bytes_free(&verdict.story);
    }
}

/* Each is a kind of tape that is too rare for the first few seeds to draw. */
static void rare_mixtures_keep_both_properties(void **state) {
    (void)state;
    static const unsigned seeds[] = {
        103,    /* a hole takes the first frame of what then passes for a stream */
        999,    /* the ones of a frame that is cut off pass for a trailer */
        485,    /* a repeated buffer leaves a spare frame and a moment of tone */
        332,    /* frames are out of step among uneven gaps */
        566,    /* ... between two slips */
        667,    /* ... from an unseen cut to a slip */
        994,    /* ... from a slip to the end */
        293,    /* the on-off detector is sure of a byte under a burst */
        432,    /* buzz reverses bits cleanly, in the data and in the name */
        2256,   /* ... leaving them as clear as any */
        897,    /* ... in a stream */
        3011,   /* speech does, and a long search then passes the CRC by luck */
        1043,   /* music does */
        593,    /* parity that the tape does not have settles bits */
        778,    /* ... and the search must prefer the framing without it */
        3422,   /* a hole after a stream's first frame makes that look like a stray */
        20525,  /* ... however long the hole */
        20046,  /* a whistle hides the leader of a loadc0 file that has XBUG's spacing */
        3286,   /* both channels misread the edge of a dropout alike */
        3954,   /* a join among uneven gaps shows only in the phase */
        3718,   /* padding in hiss passes for a dropout, and the block's end for noise */
        5337,   /* ... and under buzz, though the copies of the sum go on */
        4274,   /* a whistle on the high tone leaves the right value out of a close call */
        5303,   /* a click in a stream's leader makes a frame of long bits */
        2827,   /* a click in a gap makes a spare frame */
        2140,   /* a repeated buffer and padding both lengthen a block */
        2425,   /* one channel's spoilt header makes a stream of the other's file */
        497,    /* a byte is lost from a run */
        2452,   /* padding falls inside a frame */
        1143,   /* a whistle passes for a leader at another speed */
        799,    /* the recorder's silence is as long as two frames */
        96,     /* print-through comes before a stream */
        9317,   /* a whistle passes for idle tone in a stream's dropout */
        8883,   /* ... in two of them */
        6385,   /* ... among uneven gaps */
        2285,   /* one slip gains a frame and another loses one */
        9788,   /* ... in both channels */
        20694,  /* an XBUG file is cut off after a line of text, as if it were BASIC's data */
        101428, /* a probe reads a whole block of a format with more stop bits */
        109853, /* the copies of a sum pass for a file of one byte */
        102031, /* the length says that one of two address bytes is wrong, and both are suspect */
        6354,   /* a stream fades into the hiss */
        102638, /* ... after pinholes */
        105581, /* ... after lost samples */
        107822, /* ... with its level pumping */
        102820, /* ... or loses only its last frame there */
    };
    for (size_t i = 0; i < ARRAY_COUNT(seeds); i++)
        assert_properties(seeds[i]);
    list_known_failures();
}

static void slips_that_leave_clean_frames_keep_both_properties(void **state) {
    (void)state;
    // clang-format off
    static const unsigned seeds[] = {
        /* A block has spare frames, in both channels or two takes. */
        2248, 5412, 5873, 7412, 100521, 101465, 103298, 103644, 103950,
        104956, 107711, 109150, 109451, 109476,
        /* A slip is undone by one that leaves only a spoilt frame, or passes for a dropout. */
        530, 1505, 2309, 3110, 7489, 7917, 104336, 106499, 109499,
        /* A buffer is repeated in a stream, and leaves whole frames. */
        1175, 2851, 5882, 7160, 104857, 109747,
        /* A burst reaches into the next frame. */
        100343, 105548,
        /* Silence inside a frame makes its gap too long for one. */
        103240, 103593, 105229, 105292, 107167, 107278,
        /* Others that once failed, for causes that were not traced. */
        101331, 101891, 200015, 201471, 202046, 202087, 202303, 202484, 203072, 203570, 203990,
        204487, 204681, 204706, 205682, 206121, 206258, 208491, 209837,
    };
    // clang-format on
    for (size_t i = 0; i < ARRAY_COUNT(seeds); i++)
        assert_properties(seeds[i]);
}

/* Otherwise the second property would hold of any decoder. */
static void the_machine_loads_a_good_tape_and_not_a_holed_one(void **state) {
    (void)state;
    static const char *const formats[] = {"loadc0", "xbug-cuts", "xbug-fast"};
    for (size_t i = 0; i < 2 * ARRAY_COUNT(formats); i++) {
        struct trial *trial = trial_new(i);
        const struct original *original = trial_save(trial, formats[i / 2], 16, CONTENT_RANDOM);
        bool is_holed = i % 2 == 1;
        struct wear wear = {{.rate = 16000, .leader_seconds = 1.7},
                            {{is_holed ? harm_hole : NULL, 3}},
                            .hiss_db = -30};
        trial_record(trial, wear_capture(&wear, original, &trial->random));
        trial_decode(trial);
        assert_int_equal(machine_loads(trial), !is_holed);
        trial_free(trial);
    }
}

static void print_verdicts(uintmax_t first, uintmax_t count) {
    for (uintmax_t seed = first; seed < first + count; seed++) {
        struct verdict verdict = try_mixture(seed);
        const char *outcome = verdict.is_missed ? "missed" : "true";
        printf("%ju %s %s %s%s%s%s\n", seed, verdict.format,
               verdict.is_found ? recovered_status_name(verdict.status) : "lost",
               verdict.lie != NULL ? "wrong" : outcome, (const char *)verdict.story.data,
               verdict.lie != NULL ? ": " : "", verdict.lie != NULL ? verdict.lie : "");
        fflush(stdout);
        bytes_free(&verdict.story);
    }
}

int main(int argc, char **argv) {
    if (argc == 3) {
        print_verdicts(strtoull(argv[1], NULL, 10), strtoull(argv[2], NULL, 10));
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_status_lies_and_what_loads_is_read),
        cmocka_unit_test(rare_mixtures_keep_both_properties),
        cmocka_unit_test(slips_that_leave_clean_frames_keep_both_properties),
        cmocka_unit_test(the_machine_loads_a_good_tape_and_not_a_holed_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
