/* Finds records with no help from the decoder, as a person would with an unlabelled tape: listens
 * for each leader, and plays what follows to each of the machine's routines in turn. */
#pragma once

#include "tools/jobs/verify/attempt.h"

/* A steady tone, as the machine's input passes it, that other signal follows. In seconds. */
struct leader {
    double from, to;
    double half_cycle;
    double limit; /* by when any record that it begins must be over */
};

struct leaders {
    struct leader *items; /* in order; the caller frees them */
    size_t count, capacity;
};

/* Listens to the whole recording, through a reel that is at its start. */
bool search_leaders(struct reel *reel, struct playback playback, struct leaders *leaders,
                    struct tape_error *error);

struct search {
    struct reel *reel; /* not yet wound past the leader */
    struct playback playback;
    const struct firmware *firmware;
    struct routines_wanted wanted;
    struct workbench *bench;
};

/* Tries the routines on what follows a leader. If one loads it, the workbench holds its bytes.
 * Otherwise the outcome is that of a routine which read enough to show that a record is there, or
 * else OUTCOME_UNREAD. False only if the recording cannot be read. */
bool search_after(const struct search *search, const struct leader *leader, struct load_plan *plan,
                  struct outcome *outcome, struct tape_error *error);
