/* One try at one load, on a machine that has just been switched on: type the command, press play,
 * wait for the prompt, and look at memory. */
#pragma once

#include "tools/jobs/verify/comparison.h"
#include "tools/jobs/verify/reel.h"
#include "tools/jobs/verify/routines.h"
#include "tools/jobs/verify/transcript.h"

enum outcome_kind {
    OUTCOME_LOADED,
    OUTCOME_REFUSED,      /* the machine printed an error */
    OUTCOME_WRONG_MEMORY, /* it printed none, but memory does not hold what it read */
    OUTCOME_DISPUTED,     /* it loaded other bytes than the decoder read, with no doubt on either */
    OUTCOME_UNFINISHED,   /* the record went by and the loader did not finish */
    OUTCOME_NO_PROMPT,    /* the firmware did not start */

    /* Nothing could be tried. */
    OUTCOME_FOREIGN,   /* no Microtan reads the format */
    OUTCOME_DATA_FILE, /* a program reads it, and no loader does */
    OUTCOME_BAD_NAME,  /* XBUG cannot be asked for it */
    OUTCOME_NO_LOADER, /* a second stage with no loader before it */
    OUTCOME_UNREAD, /* signal like data, of which neither the decoder nor a loader made a record */
};

/* Times are seconds into the recording. */
struct outcome {
    enum outcome_kind kind;
    struct machine_message messages[TRANSCRIPT_MOST_MESSAGES];
    size_t message_count, messages_printed;
    const char *complaint; /* what a second stage or the bootstrap printed, or NULL */
    struct mismatch mismatch;
    struct disagreement disagreement;

    /* The machine's own account of the tape. */
    const struct format *second_stage; /* set if the record was a loader, which was then run */
    struct record_name name_seen;      /* in the first header that XBUG listed */
    size_t size;                       /* of what the last stage stored... */
    uint16_t first, last;              /* ...and its lowest and highest addresses */
    double first_byte_seconds, busy_until;
};

/* Everything about a load that stays the same from one try to the next. */
struct load_plan {
    struct cue cue;
    struct routines routines;
    char command[16]; /* what to type, less the Return */
    bool asks_by_name;
    double play_from;      /* where on the tape the loader starts to listen */
    double leader_seconds; /* as far as it was measured */
};

/* Completes a plan whose cue is set, with the reel wound to it. If there is nothing to try, says
 * why in `outcome` and returns false. Of `wanted`, only the clock and RAM are read. */
bool attempt_plan(struct load_plan *plan, const struct reel *reel, const struct firmware *firmware,
                  struct routines_wanted wanted, struct outcome *outcome);

/* Large: allocate one for each try that runs at a time. */
struct workbench {
    struct machine machine;
    struct program received; /* what the loader stored, in its last stage */
};

enum thoroughness {
    TRY_TO_THE_END, /* collects every message */
    TRY_TO_A_FAULT, /* only the outcome's kind counts, so the first sign of failure ends it */
    TRY_BRIEFLY,    /* the same, but half a second of good data counts as loaded */
};

void attempt_load(const struct load_plan *plan, const struct reel *reel, struct playback playback,
                  enum thoroughness thoroughness, struct workbench *bench, struct outcome *outcome);
