#include "tools/jobs/verify/margins.h"

#include <math.h>

enum { AS_RECORDED = 100 };

/* Half of full scale: what a person would set a deck to. */
static const double COMFORTABLE_DB = -6;

enum control { SPEED, LEVEL, CONTROL_COUNT };

struct search {
    const struct load_plan *plan;
    enum polarity polarity;
    struct machine *machine;
};

struct setting {
    int controls[CONTROL_COUNT];
};

static bool loads_at(const struct search *search, struct setting setting) {
    const double gain = pow(10, setting.controls[LEVEL] / 20.0);
    const struct playback playback = {(double)setting.controls[SPEED] / AS_RECORDED,
                                      search->polarity == POLARITY_INVERTED ? -gain : gain};
    struct outcome outcome;
    attempt_load(search->plan, playback, true, search->machine, &outcome);
    return outcome.kind == OUTCOME_LOADED;
}

/* The last value that loads on the way from `good` to `end`, by halving. */
static int find_limit(const struct search *search, struct setting good, enum control control,
                      int end) {
    struct setting trial = good;
    trial.controls[control] = end;
    if (loads_at(search, trial))
        return end;
    int last_good = good.controls[control];
    for (int bad = end; (bad - last_good) / 2 != 0;) {
        trial.controls[control] = last_good + (bad - last_good) / 2;
        if (loads_at(search, trial))
            last_good = trial.controls[control];
        else
            bad = trial.controls[control];
    }
    return last_good;
}

static int nearest_within(double value, int low, int high) {
    return (int)lround(fmin(fmax(value, low), high));
}

/* As recorded; or else with the speed, the level or both put right. */
static bool find_good_setting(const struct search *search, struct setting *good) {
    const struct routines *routines = &search->plan->routines;
    const struct signal_quality *quality = &search->plan->cue->first->take->quality;
    const int speeds[] = {AS_RECORDED,
                          nearest_within(AS_RECORDED * routines_speed(routines) / quality->speed,
                                         MARGIN_SLOWEST, MARGIN_FASTEST)};
    const int levels[] = {
        0, nearest_within(COMFORTABLE_DB - quality->level_db, MARGIN_QUIETEST, MARGIN_LOUDEST)};
    for (size_t level = 0; level < 2; level++) {
        for (size_t speed = 0; speed < 2; speed++) {
            *good = (struct setting){{[SPEED] = speeds[speed], [LEVEL] = levels[level]}};
            if (loads_at(search, *good))
                return true;
        }
    }
    return false;
}

struct margins margins_measure(const struct load_plan *plan, enum polarity polarity,
                               struct machine *machine) {
    const struct search search = {plan, polarity, machine};
    struct setting good;
    if (!find_good_setting(&search, &good))
        return (struct margins){.loads = false};
    return (struct margins){.loads = true,
                            .speed = {find_limit(&search, good, SPEED, MARGIN_SLOWEST),
                                      find_limit(&search, good, SPEED, MARGIN_FASTEST)},
                            .level = {find_limit(&search, good, LEVEL, MARGIN_QUIETEST),
                                      find_limit(&search, good, LEVEL, MARGIN_LOUDEST)}};
}

static struct margin_range overlap(struct margin_range a, struct margin_range b) {
    return (struct margin_range){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

struct margins margins_common(struct margins first, struct margins second) {
    struct margins common = {.speed = overlap(first.speed, second.speed),
                             .level = overlap(first.level, second.level)};
    common.loads = first.loads && second.loads && common.speed.low <= common.speed.high &&
                   common.level.low <= common.level.high;
    return common;
}
