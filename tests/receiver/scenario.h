/* Tables of things that happen to tapes. Each row becomes one test, named ROW.FORMAT, for each
 * format. No row may make the decoder lie, whatever else it expects. Under the sanitizers, which
 * are several times slower, only one test in five runs unless a pattern is given.
 *
 *     build/tests/test_receiver_NAME ['PATTERN*']   runs all the tests, or some
 *     MICROTAN_TEST_SEED=N                          tries other tapes of the same kinds
 *     MICROTAN_KEEP_FAILURES=FOLDER                 saves each failure's recordings and truth
 */
#pragma once

#include "libtape/base/array.h"
#include "tests/receiver/trial.h"

enum scenario_formats {
    IN_LOADC0 = 1 << 0,
    IN_XBUG_CUTS = 1 << 1,
    IN_XBUG_FAST = 1 << 2,
    IN_BBC_1200 = 1 << 3,
    IN_BBC_300 = 1 << 4,
    IN_RAW_300 = 1 << 5,
    IN_RAW_1200 = 1 << 6,

    IN_MICROTAN = IN_LOADC0 | IN_XBUG_CUTS | IN_XBUG_FAST,
    IN_BBC = IN_BBC_1200 | IN_BBC_300,
    IN_RAW = IN_RAW_300 | IN_RAW_1200,
    IN_CHECKED = IN_MICROTAN | IN_BBC,
    IN_300_BAUD = IN_LOADC0 | IN_XBUG_CUTS | IN_BBC_300 | IN_RAW_300,
    IN_FASTER = IN_XBUG_FAST | IN_BBC_1200 | IN_RAW_1200,
};

enum outcome {
    OUTCOME_WHOLE, /* each original comes back as ok or repaired, in order, and nothing else does */
    OUTCOME_OK,    /* the same, with no repair */
    OUTCOME_PART,  /* something is listed, and at least `trusted_share` of the bytes are trusted */
    OUTCOME_HONEST,  /* anything but a lie */
    OUTCOME_NOTHING, /* no file */
};

/* Saves files and makes recordings of them. `original` is the first, which is already saved. */
typedef void scenario_story(struct trial *trial, const struct wear *wear,
                            struct original *original);

/* Zero is the default in every field but the name. */
struct scenario {
    const char *name;
    struct wear wear;
    enum outcome outcome;
    double trusted_share;
    unsigned formats; /* all */
    /* Formats in which a file that should be whole is known to come back damaged. That prints a
     * KNOWN FAILURE, and is held to OUTCOME_PART. */
    unsigned falls_short_in;
    size_t size; /* 48 bytes at 300 baud, and otherwise 160 */
    enum content content;
    scenario_story *story;              /* one capture of the file */
    void (*check)(struct trial *trial); /* more assertions, after the decode */
};

/* The whole of a test program's `main`. */
int scenario_main(const struct scenario *scenarios, size_t count, int argc, char **argv);
