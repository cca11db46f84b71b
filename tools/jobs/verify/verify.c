#include "tools/jobs/verify/verify.h"

#include <math.h>
#include <stdlib.h>

#include "libtape/base/array.h"
#include "libtape/formats/registry.h"
#include "tools/jobs/verify/search.h"

/* In seconds: how far the decoder and the machine may differ on where a record starts, and how long
 * its spare checksums and closing tone go on after the machine has finished with it. */
static const double START_SLACK = 1;
static const double END_SLACK = 2.5;

/* The recording is played from its start for each of these that has work to do. */
enum stage { LOADING, LISTENING, SEARCHING, MEASURING };

struct session {
    struct verdict *verdict;
    struct playback playback;
    struct routines_wanted wanted;
    struct reel reel;
    struct leaders leaders;
    struct workbench bench;
};

static struct routines_wanted wanted_machine(const struct verify_request *request) {
    return (struct routines_wanted){.clock_hz = request->clock_hz, .ram_size = request->ram_size};
}

static void show_progress(const struct session *session, enum stage stage, double seconds) {
    const struct verify_request *request = &session->verdict->request;
    const double length = request->tape->recordings[0].seconds;
    /* Measuring takes about this many times as long as each of the others. */
    const double measuring = request->margins ? 20 : request->try_boards ? 3 : 0;
    if (request->progress)
        request->progress(request->context,
                          (int)stage * length + seconds * (stage == MEASURING ? measuring : 1),
                          (MEASURING + measuring) * length);
}

static void unload_reel(struct session *session) {
    audio_source_close(session->reel.source);
    reel_free(&session->reel);
}

static bool rewind_reel(struct session *session, struct tape_error *error) {
    const struct verify_request *request = &session->verdict->request;
    unload_reel(session);
    session->reel.source = request->open(request->context, error);
    session->reel.channel = session->verdict->channel;
    return session->reel.source != NULL;
}

/* Straight after its load, while the workbench holds its bytes. */
static bool add_finding(struct session *session, struct finding *finding,
                        struct tape_error *error) {
    struct verdict *verdict = session->verdict;
    struct outcome *outcome = &finding->outcome;
    const bool has_bytes = outcome->kind == OUTCOME_LOADED || outcome->kind == OUTCOME_DISPUTED;
    for (size_t i = 0; has_bytes && i < verdict->request.expected_count; i++)
        finding->expected_bytes += delivery_add(&verdict->deliveries[i], &session->bench.received);
    /* The user's own copy settles a dispute. */
    if (has_bytes && finding->expected_bytes >= outcome->size)
        outcome->kind = OUTCOME_LOADED;

    if (!array_reserve(&verdict->findings, &verdict->capacity, verdict->count + 1, sizeof *finding))
        return tape_fail_memory(error);
    verdict->findings[verdict->count++] = *finding;
    return true;
}

static bool load_cues(struct session *session, struct tape_error *error) {
    const struct verdict *verdict = session->verdict;
    bool well = verdict->sheet.count == 0 || rewind_reel(session, error);
    for (size_t i = 0; well && i < verdict->sheet.count; i++) {
        struct finding finding = {.plan.cue = verdict->sheet.cues[i]};
        struct load_plan *plan = &finding.plan;
        show_progress(session, LOADING, plan->cue.from);
        if (plan->cue.format && format_is_carrier(plan->cue.format) &&
            !reel_wind(&session->reel, plan->cue.from, plan->cue.to, error))
            return false;
        if (attempt_plan(plan, &session->reel, verdict->request.firmware, session->wanted,
                         &finding.outcome))
            attempt_load(plan, &session->reel, session->playback, TRY_TO_THE_END, &session->bench,
                         &finding.outcome);
        well = add_finding(session, &finding, error);
    }
    return well;
}

/* Whether nothing is to be gained from trying its stretch of tape in another way. */
static bool is_settled(const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
    if (finding->outcome.kind == OUTCOME_LOADED)
        return true;
    if (!cue->format || finding->outcome.kind == OUTCOME_NO_LOADER)
        return false;
    return cue->file && cue->file->status == RECOVERED_OK && cue_status(cue) == RECOVERED_OK;
}

static bool is_accounted_for(const struct verdict *verdict, const struct leader *leader) {
    for (size_t i = 0; i < verdict->count; i++) {
        const struct cue *cue = &verdict->findings[i].plan.cue;
        if (leader->to > cue->seconds - START_SLACK && leader->to < cue->end_seconds &&
            is_settled(&verdict->findings[i]))
            return true;
    }
    return false;
}

static bool overlap(const struct cue *a, const struct cue *b) {
    return a->seconds < b->end_seconds && b->seconds < a->end_seconds;
}

/* Of two accounts of one stretch of tape, a load beats a failure, and that beats no record. */
static bool outranks(const struct finding *a, const struct finding *b) {
    if (a->outcome.kind == OUTCOME_LOADED)
        return b->outcome.kind != OUTCOME_LOADED;
    return a->outcome.kind != OUTCOME_UNREAD && finding_failed(a) &&
           b->outcome.kind == OUTCOME_UNREAD;
}

static bool is_news(const struct verdict *verdict, const struct finding *found) {
    for (size_t i = 0; i < verdict->count; i++) {
        const struct finding *known = &verdict->findings[i];
        if (!outranks(found, known) && overlap(&known->plan.cue, &found->plan.cue))
            return false;
    }
    return true;
}

static bool search_the_rest(struct session *session, struct tape_error *error) {
    const struct verdict *verdict = session->verdict;
    const struct search search = {&session->reel, session->playback, verdict->request.firmware,
                                  session->wanted, &session->bench};
    show_progress(session, LISTENING, 0);
    if (!rewind_reel(session, error) ||
        !search_leaders(&session->reel, session->playback, &session->leaders, error))
        return false;

    bool is_rewound = false;
    for (size_t i = 0; i < session->leaders.count; i++) {
        const struct leader *leader = &session->leaders.items[i];
        struct finding found = {0};
        if (is_accounted_for(verdict, leader))
            continue;
        show_progress(session, SEARCHING, leader->from);
        is_rewound = is_rewound || rewind_reel(session, error);
        if (!is_rewound || !search_after(&search, leader, &found.plan, &found.outcome, error))
            return false;
        if (found.outcome.kind != OUTCOME_UNREAD && is_news(verdict, &found) &&
            !add_finding(session, &found, error))
            return false;
    }
    return true;
}

/* Whether another finding gives a truer account of this moment of a finding's tape. */
static bool is_outranked_at(const struct verdict *verdict, const struct finding *finding,
                            double seconds) {
    for (size_t i = 0; i < verdict->count; i++) {
        const struct finding *other = &verdict->findings[i];
        const struct cue *cue = &other->plan.cue;
        if (outranks(other, finding) && overlap(cue, &finding->plan.cue) &&
            seconds > cue->seconds - other->plan.leader_seconds - START_SLACK &&
            seconds < cue->end_seconds + END_SLACK)
            return true;
    }
    return false;
}

static int by_time(const void *left, const void *right) {
    const struct cue *a = &((const struct finding *)left)->plan.cue;
    const struct cue *b = &((const struct finding *)right)->plan.cue;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

static void tidy_findings(struct verdict *verdict) {
    for (size_t i = verdict->count; i-- > 0;) {
        const struct finding *finding = &verdict->findings[i];
        if (is_outranked_at(verdict, finding, finding->plan.cue.seconds) &&
            is_outranked_at(verdict, finding, finding->plan.cue.end_seconds))
            verdict->findings[i] = verdict->findings[--verdict->count];
    }
    if (verdict->count > 0)
        qsort(verdict->findings, verdict->count, sizeof *verdict->findings, by_time);
}

/* The reel only winds forwards, and a later record's stretch of tape can start the earlier. */
static double earliest_needed(const struct verdict *verdict, size_t first) {
    double from = INFINITY;
    for (size_t i = first; i < verdict->count; i++)
        from = fmin(from, verdict->findings[i].plan.cue.from);
    return from;
}

static bool measure(struct session *session, struct tape_error *error) {
    struct verdict *verdict = session->verdict;
    const struct verify_request *request = &verdict->request;
    verdict->boards_were_tried = request->try_boards && verdict_loaded(verdict);
    if (!request->margins && !verdict->boards_were_tried)
        return true;

    bool is_first = true;
    bool well = rewind_reel(session, error);
    for (size_t i = 0; well && i < verdict->count; i++) {
        const struct finding *finding = &verdict->findings[i];
        const struct margin_subject subject = {&finding->plan, &session->reel, session->playback,
                                               request->parallel};
        struct margins margins = {0};
        if (finding->outcome.kind == OUTCOME_DATA_FILE)
            continue;
        show_progress(session, MEASURING, finding->plan.cue.from);
        if (finding_was_tried(finding)) {
            if (!reel_wind(&session->reel, earliest_needed(verdict, i), finding->plan.cue.to,
                           error))
                return false;
            well = (!request->margins || margins_measure(&subject, &margins)) &&
                   (!verdict->boards_were_tried || margins_try_boards(&subject, verdict->fails_on));
            well = well || tape_fail_memory(error);
        }
        if (is_first)
            verdict->margins = margins;
        margins_narrow(&verdict->margins, &margins);
        is_first = false;
    }
    return well;
}

static bool play_tape(struct verdict *verdict, struct tape_error *error) {
    const struct verify_request *request = &verdict->request;
    struct session *session = calloc(1, sizeof *session);
    if (!session)
        return tape_fail_memory(error);
    session->verdict = verdict;
    session->playback = (struct playback){1, 1, request->board, request->volts};
    session->wanted = wanted_machine(request);

    bool well = load_cues(session, error) && search_the_rest(session, error);
    tidy_findings(verdict);
    well = well && measure(session, error);
    unload_reel(session);
    free(session->leaders.items);
    free(session);
    return well;
}

static bool prepare(struct verdict *verdict, struct tape_error *error) {
    struct verify_request *request = &verdict->request;
    request->volts = request->volts > 0 ? request->volts : USUAL_VOLTS;
    request->tape_name = request->tape_name ? request->tape_name : "the recording";
    request->expected_name = request->expected_name ? request->expected_name : "the input";
    if (request->channel > request->tape->recordings[0].channels)
        return tape_fail(error, "%s has only one channel", request->tape_name);
    verdict->channel =
        request->channel > 0 ? request->channel - 1 : cue_sheet_channel(request->tape);

    verdict->deliveries = calloc(request->expected_count + 1, sizeof *verdict->deliveries);
    if (!verdict->deliveries)
        return tape_fail_memory(error);
    for (size_t i = 0; i < request->expected_count; i++)
        verdict->deliveries[i].program = &request->expected[i];
    return cue_sheet_make(&verdict->sheet, request->tape, error);
}

struct verdict *verify_tape(const struct verify_request *request, struct tape_error *error) {
    struct verdict *verdict = calloc(1, sizeof *verdict);
    if (!verdict) {
        tape_fail_memory(error);
        return NULL;
    }
    verdict->request = *request;
    if (prepare(verdict, error) && play_tape(verdict, error))
        return verdict;
    verdict_free(verdict);
    return NULL;
}

bool finding_was_tried(const struct finding *finding) {
    return finding->outcome.kind < OUTCOME_FOREIGN;
}

bool finding_failed(const struct finding *finding) {
    return finding->outcome.kind != OUTCOME_LOADED && finding->outcome.kind != OUTCOME_DATA_FILE;
}

struct routines verdict_routines(const struct verdict *verdict) {
    const struct routines *chosen = NULL;
    for (size_t i = 0; i < verdict->count; i++) {
        const struct finding *finding = &verdict->findings[i];
        if (finding_was_tried(finding) &&
            (!chosen || finding->plan.routines.kind == ROUTINES_BUILT_IN))
            chosen = &finding->plan.routines;
    }
    struct routines_wanted usual = wanted_machine(&verdict->request);
    usual.format = registry_format(0);
    return chosen ? *chosen : routines_choose(verdict->request.firmware, usual);
}

const struct delivery *verdict_undelivered(const struct verdict *verdict) {
    for (size_t i = 0; i < verdict->request.expected_count; i++) {
        if (delivery_shortfall(&verdict->deliveries[i]).count > 0)
            return &verdict->deliveries[i];
    }
    return NULL;
}

bool verdict_loaded(const struct verdict *verdict) {
    bool any = false;
    for (size_t i = 0; i < verdict->count; i++) {
        if (finding_failed(&verdict->findings[i]))
            return false;
        any = any || verdict->findings[i].outcome.kind == OUTCOME_LOADED;
    }
    return any && !verdict_undelivered(verdict);
}

void verdict_free(struct verdict *verdict) {
    if (!verdict)
        return;
    free(verdict->findings);
    free(verdict->deliveries);
    cue_sheet_free(&verdict->sheet);
    free(verdict);
}
