/* Everything that listens to one channel of a recording: the demodulators, the listeners of formats
 * with a code of their own, and the data detector.
 *
 * It works in rounds. The three stages of a round share nothing, so they may run at once: two take
 * that round's samples, and the third demodulates those of the round before. */
#pragma once

#include "libtape/demod/demodulator_pool.h"
#include "libtape/recover/arrivals.h"

enum { MOST_FORMATS = 32 };

/* What the receivers of a decoder share. */
struct receiver_common {
    const struct format *framed[MOST_FORMATS];
    const struct format *listened[MOST_FORMATS];
    size_t framed_count, listened_count;
    size_t searched_count; /* the demodulator leaves the rest of `framed`, the guests, alone */
    bool has_one_format;
    bool keeps_trace;
    const struct parallel *parallel;
    struct demodulator_pool pool;
};

/* The slowest first. */
enum receiver_stage { STAGE_DEMODULATE, STAGE_CONDITION, STAGE_LISTEN, RECEIVER_STAGES };

/* After the last samples comes one more round, with none. */
enum round_kind { ROUND_USUAL, ROUND_OF_LAST_SAMPLES, ROUND_CLOSING };

struct round_samples {
    enum round_kind kind;
    const float *samples;
    size_t count;      /* whole blocks of the front end */
    size_t real_count; /* the rest is padding */
};

struct channel_receiver;

/* `origin` is where the first sample will be. The result must be freed, finished or not. */
struct channel_receiver *channel_receiver_new(struct receiver_common *common, double rate,
                                              size_t most_samples, struct tape_place origin,
                                              double seconds);
void channel_receiver_free(struct channel_receiver *receiver);

void channel_receiver_run(struct channel_receiver *receiver, enum receiver_stage stage,
                          const struct round_samples *round);

/* When all the stages have run, adds what they heard to `arrivals`. Returns false if memory ran
 * out in the round. */
bool channel_receiver_end_round(struct channel_receiver *receiver, struct arrivals *arrivals);

/* Every block that starts before this time has arrived. */
double channel_receiver_settled_seconds(const struct channel_receiver *receiver);

struct channel_levels channel_receiver_levels(const struct channel_receiver *receiver);
