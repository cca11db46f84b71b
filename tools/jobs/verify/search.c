#include "tools/jobs/verify/search.h"

#include <math.h>

#include "libtape/base/array.h"
#include "libtape/formats/registry.h"

/* A leader's cycles, in clocks at 750 kHz: from a 1.5 MHz machine on a fast deck, to the longest
 * that any loader calls short. */
static const double SHORTEST_CYCLE = 110, LONGEST_CYCLE = 520;

/* A cycle of the tone is this near its mean. The nearest that data has is half as long again. */
static const double TONE_TOLERANCE = 0.3;
static const double MEAN_SHARE = 1.0 / 32;

enum {
    /* Each stray cycle adds STRAY_COST, and each good one takes 1 away. So a click does not end a
     * tone, and three stray cycles close together do. */
    STRAY_COST = 8,
    TONE_ENDS_AT = 2 * STRAY_COST + 1,

    LEADER_CYCLES = 400,   /* a byte of FF has 96, and the pause after XBUG's header 128 */
    FOLLOWING_CYCLES = 48, /* that must come soon after it: less than any header has */

    /* Noise gives a loader a byte or two, and half of them have the wrong parity. */
    CONVINCING_BYTES = 16,
    BYTES_FOR_EACH_ERROR = 4,
};

/* In seconds. */
static const double FOLLOWING = 0.25;
static const double NEW_RECORD_TONE = 1.25; /* too long for a pause within a record */
static const double WINDING = 10;           /* the tape that is held at first */
static const double STILL_BUSY = 1;

struct tone_detector {
    struct leaders *leaders;
    double last_edge; /* in clocks, as are the next three */
    double tone_from, tone_to, mean;
    unsigned cycles, strays;
    struct leader ended; /* the last tone that was long enough */
    unsigned following;  /* cycles since then */
    size_t limited;      /* leaders whose limit is known */
    bool failed;
};

static void end_tone(struct tone_detector *state) {
    const struct leader tone = {state->tone_from / MACHINE_CLOCK_HZ,
                                state->tone_to / MACHINE_CLOCK_HZ,
                                state->mean / (2 * MACHINE_CLOCK_HZ), INFINITY};
    while (tone.to - tone.from > NEW_RECORD_TONE && state->limited < state->leaders->count)
        state->leaders->items[state->limited++].limit = tone.from + NEW_RECORD_TONE;
    if (state->cycles >= LEADER_CYCLES && state->mean > SHORTEST_CYCLE &&
        state->mean < LONGEST_CYCLE) {
        state->ended = tone;
        state->following = 0;
    }
}

static void hear_rising_edge(struct tone_detector *state, double clock) {
    const double cycle = clock - state->last_edge;
    state->last_edge = clock;
    if (clock < (state->ended.to + FOLLOWING) * MACHINE_CLOCK_HZ && state->ended.to > 0 &&
        ++state->following == FOLLOWING_CYCLES) {
        struct leaders *list = state->leaders;
        if (array_reserve(&list->items, &list->capacity, list->count + 1, sizeof *list->items))
            list->items[list->count++] = state->ended;
        else
            state->failed = true;
    }

    if (fabs(cycle - state->mean) < TONE_TOLERANCE * state->mean) {
        state->mean += MEAN_SHARE * (cycle - state->mean);
        state->cycles++;
        state->strays -= state->strays > 0;
        if (state->strays == 0)
            state->tone_to = clock;
        return;
    }
    state->strays += STRAY_COST;
    if (state->strays >= TONE_ENDS_AT || cycle > FOLLOWING * MACHINE_CLOCK_HZ) {
        end_tone(state);
        state->tone_from = state->tone_to = clock;
        state->mean = fmin(cycle, LONGEST_CYCLE);
        state->cycles = state->strays = 0;
    }
}

struct feed {
    struct reel *reel;
    struct playback playback;
    struct reel_player player;
    struct cassette_signal stretch;
    double wound_to;
    struct tape_error *error;
    bool failed;
};

/* Plays the reel to its end, winding on as it goes. */
static size_t feed_samples(void *context, float *samples, size_t capacity) {
    struct feed *feed = context;
    if (feed->player.next == feed->player.end) {
        const double from = feed->wound_to;
        feed->wound_to += WINDING;
        feed->failed = !reel_wind(feed->reel, from, feed->wound_to, feed->error);
        feed->stretch = reel_play(feed->reel, from, feed->wound_to, feed->playback, &feed->player);
    }
    return feed->failed ? 0 : feed->stretch.read(feed->stretch.context, samples, capacity);
}

bool search_leaders(struct reel *reel, struct playback playback, struct leaders *leaders,
                    struct tape_error *error) {
    struct feed feed = {.reel = reel, .playback = playback, .error = error};
    struct tone_detector state = {.leaders = leaders};
    struct cassette cassette = {0};
    const struct cassette_signal signal = {reel->source->rate, feed_samples, &feed, playback.board,
                                           playback.volts};
    cassette_insert(&cassette, &signal, MACHINE_CLOCK_HZ);
    for (cassette_play(&cassette, 0); cassette.playing;) {
        const uint64_t clock = cassette_next_event(&cassette);
        const bool was_high = cassette.level;
        cassette_step(&cassette);
        if (cassette.level && !was_high)
            hear_rising_edge(&state, (double)clock);
    }
    end_tone(&state);
    return !feed.failed && (!state.failed || tape_fail_memory(error));
}

/* How long the record is, nobody knows; so it is played again, twice as far, for as long as the
 * loader is still storing bytes when the tape is stopped. */
static bool try_cue(const struct search *search, double limit, struct load_plan *plan,
                    struct outcome *outcome, struct tape_error *error) {
    struct cue *cue = &plan->cue;
    for (;;) {
        if (!reel_wind(search->reel, cue->from, cue->to, error))
            return false;
        if (!attempt_plan(plan, search->reel, search->firmware, search->wanted, outcome))
            return true;
        attempt_load(plan, search->reel, search->playback, TRY_TO_THE_END, search->bench, outcome);
        if (outcome->busy_until < cue->to - STILL_BUSY || cue->to >= limit ||
            outcome->kind == OUTCOME_LOADED)
            return true;
        cue->to = fmin(2 * cue->to - cue->seconds, limit);
    }
}

static bool try_format(const struct search *search, const struct leader *leader,
                       const struct format *format, struct load_plan *plan, struct outcome *outcome,
                       struct tape_error *error) {
    *plan = (struct load_plan){.cue = {.format = format,
                                       .seconds = leader->to,
                                       .from = fmax(leader->from, leader->to - WINDING),
                                       .to = fmin(leader->to + WINDING, leader->limit),
                                       .speed = format->frame.short_seconds / leader->half_cycle}};
    if (!try_cue(search, leader->limit, plan, outcome, error))
        return false;
    /* XBUG has listed the file, and can now be asked for it. */
    if (outcome->name_seen.length > 0) {
        plan->cue.name = outcome->name_seen;
        if (outcome->size == 0 && !try_cue(search, leader->limit, plan, outcome, error))
            return false;
    }
    plan->cue.second_stage = outcome->second_stage;
    plan->cue.end_seconds = fmax(outcome->busy_until, leader->to + FOLLOWING);
    return true;
}

/* How sure it is that a routine was played a record of its own format. */
enum evidence { NO_EVIDENCE, ODD_NAME, PLAUSIBLE_DATA, CERTAIN };

static enum evidence weigh(const struct load_plan *plan, const struct outcome *outcome) {
    if (outcome->kind == OUTCOME_BAD_NAME)
        return ODD_NAME;
    if (outcome->kind == OUTCOME_LOADED || outcome->second_stage || plan->cue.name.length > 0)
        return CERTAIN;
    const bool read_data = outcome->size >= CONVINCING_BYTES &&
                           outcome->size >= BYTES_FOR_EACH_ERROR * outcome->messages_printed;
    return read_data ? PLAUSIBLE_DATA : NO_EVIDENCE;
}

bool search_after(const struct search *search, const struct leader *leader, struct load_plan *plan,
                  struct outcome *outcome, struct tape_error *error) {
    struct load_plan next_plan;
    struct outcome next;
    enum evidence best = NO_EVIDENCE;
    *outcome = (struct outcome){.kind = OUTCOME_UNREAD};
    /* A format with names goes first. One without would take a name for its addresses. */
    for (int named = 1; named >= 0; named--) {
        for (size_t i = 0; i < registry_count() && best != CERTAIN; i++) {
            const struct format *format = registry_format(i);
            if (!format_is_carrier(format) || (format->make_name != NULL) != named)
                continue;
            if (!try_format(search, leader, format, &next_plan, &next, error))
                return false;
            const enum evidence evidence = weigh(&next_plan, &next);
            if (evidence > best) {
                best = evidence;
                *plan = next_plan;
                *outcome = next;
            }
        }
    }
    return true;
}
