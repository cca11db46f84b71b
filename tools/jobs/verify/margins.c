#include "tools/jobs/verify/margins.h"

#include <math.h>
#include <stdlib.h>

#include "libtape/base/array.h"

enum { AS_RECORDED = 100, BOARD_COUNT = TANEX_BOARD_END - TANEX_A };

/* Half of full scale: what a person would set a deck to. */
static const double COMFORTABLE_DB = -6;

/* Where to look for a voltage that loads, likeliest first. */
static const int STARTING_DBV[] = {-10, 0, -20, 10, -30, -40};

/* A board can fail at one level and load at a higher one, so its range is walked in steps that
 * are too short to cross such a gap. The ideal input has none. */
enum { BOARD_STRIDE_DB = 4 };

enum control { SPEED, LEVEL, CONTROL_COUNT };

struct setting {
    int controls[CONTROL_COUNT];
};

/* The search for one margin, which shares nothing that it changes with any other. */
struct sweep {
    const struct margin_subject *subject;
    struct playback playback; /* at a speed of AS_RECORDED and a level of 0 */
    enum control control;
    bool is_in_volts;
    struct margin *result;
    struct workbench *bench;
    bool is_done;
};

static bool loads_at(const struct sweep *sweep, struct setting setting,
                     enum thoroughness thoroughness) {
    struct playback playback = sweep->playback;
    playback.speed = (double)setting.controls[SPEED] / AS_RECORDED;
    playback.gain *= pow(10, setting.controls[LEVEL] / 20.0);
    struct outcome outcome;
    attempt_load(sweep->subject->plan, sweep->subject->reel, playback, thoroughness, sweep->bench,
                 &outcome);
    return outcome.kind == OUTCOME_LOADED;
}

/* The last value that loads on the way from `good` to `end`. It first tries `probe`, and moves from
 * there by `stride`, which grows `growth` times at each try, until it can go on by halving. */
struct walk {
    int probe, stride, growth;
    enum thoroughness thoroughness;
};

static int find_edge(const struct sweep *sweep, struct setting good, int end, struct walk walk) {
    int last_good = good.controls[sweep->control];
    const int outwards = end < last_good ? -1 : 1;
    int first_bad = end + outwards;
    for (int probe = walk.probe; abs(first_bad - last_good) > 1; walk.stride *= walk.growth) {
        if ((probe - end) * outwards > 0)
            probe = end;
        if ((probe - last_good) * outwards <= 0 || (first_bad - probe) * outwards <= 0)
            probe = last_good + (first_bad - last_good) / 2;
        good.controls[sweep->control] = probe;
        const bool loads = loads_at(sweep, good, walk.thoroughness);
        *(loads ? &last_good : &first_bad) = probe;
        probe += (loads ? outwards : -outwards) * walk.stride;
    }
    return last_good;
}

/* Brief tries find about where the limit is. Whole loads then settle it, and only one of those is
 * likely to succeed, and so to run to the end. */
static int find_limit(const struct sweep *sweep, struct setting good, int end) {
    const int start = good.controls[sweep->control];
    const bool may_have_gaps = sweep->control == LEVEL && sweep->playback.board != TANEX_IDEAL;
    const int stride = may_have_gaps ? BOARD_STRIDE_DB : abs(end - start);
    const int outwards = end < start ? -1 : 1;
    const int guess = find_edge(sweep, good, end,
                                (struct walk){start + outwards * stride, stride, 1, TRY_BRIEFLY});
    const int probe = guess == start ? start + outwards : guess;
    return find_edge(sweep, good, end, (struct walk){probe, 1, 2, TRY_TO_A_FAULT});
}

static int nearest_within(double value, int low, int high) {
    return (int)lround(fmin(fmax(value, low), high));
}

static struct margin bounds_of(const struct sweep *sweep, enum control control) {
    if (control == SPEED)
        return (struct margin){.low = MARGIN_SLOWEST, .high = MARGIN_FASTEST};
    if (sweep->playback.board == TANEX_IDEAL)
        return (struct margin){.low = MARGIN_QUIETEST, .high = MARGIN_LOUDEST};
    const double dbv = 20 * log10(sweep->playback.volts);
    return (struct margin){.low = nearest_within(MARGIN_LEAST_DBV - dbv, MARGIN_QUIETEST, 0),
                           .high = nearest_within(MARGIN_MOST_DBV - dbv, 0, MARGIN_LOUDEST)};
}

/* As recorded; or else with the speed, the level or both put right. */
static bool find_good_setting(const struct sweep *sweep, enum thoroughness thoroughness,
                              struct setting *good) {
    const struct load_plan *plan = sweep->subject->plan;
    const struct margin bounds = bounds_of(sweep, LEVEL);
    const int speeds[] = {
        AS_RECORDED, nearest_within(AS_RECORDED * routines_speed(&plan->routines) / plan->cue.speed,
                                    MARGIN_SLOWEST, MARGIN_FASTEST)};
    const int decibels[] = {
        0, nearest_within(COMFORTABLE_DB - plan->cue.level_db, bounds.low, bounds.high)};
    const int *levels = sweep->is_in_volts ? STARTING_DBV : decibels;
    const size_t count = sweep->is_in_volts ? ARRAY_COUNT(STARTING_DBV) : ARRAY_COUNT(decibels);
    for (size_t level = 0; level < count; level++) {
        for (size_t speed = 0; speed < (speeds[0] == speeds[1] ? 1U : 2U); speed++) {
            *good = (struct setting){{[SPEED] = speeds[speed], [LEVEL] = levels[level]}};
            if (loads_at(sweep, *good, thoroughness))
                return true;
        }
    }
    return false;
}

static struct margin find_margin(const struct sweep *sweep, enum thoroughness to_start) {
    const struct margin bounds = bounds_of(sweep, sweep->control);
    struct setting good;
    if (!find_good_setting(sweep, to_start, &good))
        return (struct margin){.loads = false};
    const int start = good.controls[sweep->control];
    const int low = find_limit(sweep, good, bounds.low);
    const int high = find_limit(sweep, good, bounds.high);
    /* A limit anywhere else has had a whole load. */
    const bool is_proved = (low != start && high != start) || to_start != TRY_BRIEFLY ||
                           loads_at(sweep, good, TRY_TO_A_FAULT);
    return (struct margin){is_proved, low, high, high == bounds.high};
}

static void measure(void *context, size_t index) {
    struct sweep *sweep = (struct sweep *)context + index;
    sweep->bench = malloc(sizeof *sweep->bench);
    if (!sweep->bench)
        return;
    *sweep->result = find_margin(sweep, TRY_BRIEFLY);
    if (!sweep->result->loads)
        *sweep->result = find_margin(sweep, TRY_TO_A_FAULT);
    sweep->is_done = true;
    free(sweep->bench);
}

static void try_once(void *context, size_t index) {
    struct sweep *sweep = (struct sweep *)context + index;
    sweep->bench = malloc(sizeof *sweep->bench);
    if (!sweep->bench)
        return;
    sweep->result->loads =
        loads_at(sweep, (struct setting){{[SPEED] = AS_RECORDED}}, TRY_TO_A_FAULT);
    sweep->is_done = true;
    free(sweep->bench);
}

static bool run_sweeps(struct sweep *sweeps, size_t count, parallel_task *task) {
    parallel_for(sweeps->subject->parallel, count, task, sweeps);
    for (size_t i = 0; i < count; i++) {
        if (!sweeps[i].is_done)
            return false;
    }
    return true;
}

static double gain_of(enum polarity polarity) {
    return polarity == POLARITY_INVERTED ? -1 : 1;
}

bool margins_measure(const struct margin_subject *subject, struct margins *margins) {
    struct sweep sweeps[(BOARD_COUNT + CONTROL_COUNT) * POLARITY_COUNT];
    size_t count = 0;
    /* The boards cost the most, so they go first. */
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++)
            sweeps[count++] = (struct sweep){subject,
                                             {1, gain_of(polarity), board, 1},
                                             LEVEL,
                                             true,
                                             &margins->dbv[board][polarity]};
    }
    for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++) {
        struct playback playback = subject->playback;
        playback.gain = gain_of(polarity);
        sweeps[count++] =
            (struct sweep){subject, playback, SPEED, false, &margins->speed[polarity]};
        sweeps[count++] =
            (struct sweep){subject, playback, LEVEL, false, &margins->level[polarity]};
    }
    return run_sweeps(sweeps, count, measure);
}

bool margins_try_boards(const struct margin_subject *subject, bool fails[TANEX_BOARD_END]) {
    struct sweep sweeps[BOARD_COUNT];
    struct margin results[TANEX_BOARD_END] = {0};
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++)
        sweeps[board - TANEX_A] = (struct sweep){
            .subject = subject, .playback = {1, 1, board, USUAL_VOLTS}, .result = &results[board]};
    const bool is_done = run_sweeps(sweeps, BOARD_COUNT, try_once);
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++)
        fails[board] = fails[board] || !results[board].loads;
    return is_done;
}

static void narrow(struct margin *margin, const struct margin *other) {
    margin->low = margin->low > other->low ? margin->low : other->low;
    margin->high = margin->high < other->high ? margin->high : other->high;
    margin->is_open = margin->is_open && other->is_open;
    margin->loads = margin->loads && other->loads && margin->low <= margin->high;
}

void margins_narrow(struct margins *margins, const struct margins *other) {
    for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++) {
        narrow(&margins->speed[polarity], &other->speed[polarity]);
        narrow(&margins->level[polarity], &other->level[polarity]);
        for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++)
            narrow(&margins->dbv[board][polarity], &other->dbv[board][polarity]);
    }
}
