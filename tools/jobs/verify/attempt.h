/* One try at one load, on a machine that has just been switched on: type the command, press play,
 * wait for the prompt, and look at memory. */
#pragma once

#include "tools/jobs/verify/comparison.h"
#include "tools/jobs/verify/cue_sheet.h"
#include "tools/jobs/verify/reel.h"
#include "tools/jobs/verify/routines.h"
#include "tools/jobs/verify/transcript.h"

enum outcome_kind {
    OUTCOME_LOADED,
    OUTCOME_REFUSED,      /* the machine printed an error */
    OUTCOME_WRONG_MEMORY, /* it printed none, but memory is not what the tape holds */
    OUTCOME_UNFINISHED,   /* the record went by and the prompt did not come back */
    OUTCOME_NO_PROMPT,    /* the firmware did not start */

    /* Nothing could be tried. */
    OUTCOME_FOREIGN,   /* no Microtan reads the format */
    OUTCOME_BAD_NAME,  /* XBUG cannot be asked for it */
    OUTCOME_NO_LOADER, /* a turbo program with no loader before it */
};

struct outcome {
    enum outcome_kind kind;
    struct machine_message messages[TRANSCRIPT_MOST_MESSAGES]; /* timed from the tape's start */
    size_t message_count, messages_printed;
    const char *complaint; /* what the turbo loader or the bootstrap printed, or NULL */
    struct mismatch mismatch;
};

/* Everything about a load that stays the same from one try to the next. */
struct load_plan {
    const struct cue *cue;
    const struct reel *reel; /* wound to the cue */
    struct routines routines;
    char command[16];      /* what to type, less the Return */
    double play_from;      /* where on the tape the loader starts to listen */
    double leader_seconds; /* as far as it was measured */
};

/* Completes a plan whose cue and reel are set. If there is nothing to try, says why in `outcome`
 * and returns false. Of `wanted`, only the clock and RAM are read. */
bool attempt_plan(struct load_plan *plan, const struct firmware *firmware,
                  struct routines_wanted wanted, struct outcome *outcome);

/* Leaves `machine` as it was when the loader ended, before the prompt scrolls the screen. With
 * `stop_at_fault`, the first error ends the try. */
void attempt_load(const struct load_plan *plan, struct playback playback, bool stop_at_fault,
                  struct machine *machine, struct outcome *outcome);
