#include "tools/jobs/verify/verify.h"

#include <stdlib.h>

#include "libtape/formats/microtan/microtan.h"
#include "tools/cli/progress.h"
#include "tools/jobs/verify/verdict.h"

static const struct playback AS_RECORDED = {.speed = 1, .gain = 1};

struct session {
    struct verdict *verdict;
    struct reel reel;
    struct cli_progress progress;
    struct machine machine;
};

static struct routines_wanted wanted_machine(const struct verify_request *request) {
    return (struct routines_wanted){.clock_hz = request->clock_hz, .ram_size = request->ram_size};
}

static void measure_margins(struct session *session, const struct finding *finding, size_t index) {
    struct verdict *verdict = session->verdict;
    for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++) {
        cli_progress_update(&session->progress, (double)index + (double)polarity / POLARITY_COUNT,
                            (double)verdict->sheet.count);
        struct margins margins = {.loads = false};
        if (finding_was_tried(finding))
            margins = margins_measure(&finding->plan, polarity, &session->machine);
        verdict->margins[polarity] =
            index == 0 ? margins : margins_common(verdict->margins[polarity], margins);
    }
}

static void judge_cue(struct session *session, size_t index) {
    struct verdict *verdict = session->verdict;
    const struct verify_request *request = &verdict->request;
    struct finding *finding = &verdict->findings[index];
    const struct cue *cue = &verdict->sheet.cues[index];

    finding->plan = (struct load_plan){.cue = cue, .reel = &session->reel};
    if (attempt_plan(&finding->plan, &verdict->firmware, wanted_machine(request),
                     &finding->outcome))
        attempt_load(&finding->plan, AS_RECORDED, false, &session->machine, &finding->outcome);

    for (size_t i = 0; finding->outcome.kind == OUTCOME_LOADED && i < request->expected_count; i++)
        finding->expected_bytes += delivery_add(&verdict->deliveries[i], cue, &session->machine);
    if (request->margins)
        measure_margins(session, finding, index);
    finding->plan.reel = NULL;
}

static bool judge_cues(struct verdict *verdict, struct tape_error *error) {
    struct session *session = calloc(1, sizeof *session);
    if (!session)
        return tape_fail_memory(error);
    session->verdict = verdict;
    session->progress = cli_progress_start("Loading");
    struct audio_source *source = scan_reopen(&verdict->scan, 0, error);
    session->reel = (struct reel){.source = source, .channel = verdict->channel};

    bool well = source != NULL;
    for (size_t i = 0; well && i < verdict->sheet.count; i++) {
        const struct cue *cue = &verdict->sheet.cues[i];
        cli_progress_update(&session->progress, (double)i, (double)verdict->sheet.count);
        well = reel_wind(&session->reel, cue->from, cue->to, error);
        if (well)
            judge_cue(session, i);
    }
    cli_progress_finish(&session->progress);
    reel_free(&session->reel);
    audio_source_close(source);
    free(session);
    return well;
}

static bool read_label(struct verdict *verdict, struct tape_error *error) {
    const struct verify_request *request = &verdict->request;
    const struct scan_options options = {.keep_signal = true, .keep_loaders = true};
    if (!scan_recordings(&verdict->scan, &request->tape_path, 1, &options, error))
        return false;
    const struct recovered_tape *tape = verdict->scan.tape;
    if (request->channel > tape->recordings[0].channels)
        return tape_fail(error, "%s has only one channel", scan_name(&verdict->scan, 0));
    verdict->channel = request->channel > 0 ? request->channel - 1 : cue_sheet_channel(tape);
    return cue_sheet_make(&verdict->sheet, tape, error);
}

static bool make_room(struct verdict *verdict, struct tape_error *error) {
    const struct verify_request *request = &verdict->request;
    verdict->findings = calloc(verdict->sheet.count + 1, sizeof *verdict->findings);
    verdict->deliveries = calloc(request->expected_count + 1, sizeof *verdict->deliveries);
    if (!verdict->findings || !verdict->deliveries)
        return tape_fail_memory(error);
    for (size_t i = 0; i < request->expected_count; i++)
        verdict->deliveries[i].program = &request->expected[i];
    return true;
}

struct verdict *verify_tape(const struct verify_request *request, struct tape_error *error) {
    struct verdict *verdict = calloc(1, sizeof *verdict);
    if (!verdict) {
        tape_fail_memory(error);
        return NULL;
    }
    verdict->request = *request;
    if (firmware_find(&verdict->firmware, request->firmware_path, error) &&
        read_label(verdict, error) && make_room(verdict, error) && judge_cues(verdict, error))
        return verdict;
    verdict_free(verdict);
    return NULL;
}

bool finding_was_tried(const struct finding *finding) {
    return finding->outcome.kind < OUTCOME_FOREIGN;
}

struct routines verdict_routines(const struct verdict *verdict) {
    const struct routines *chosen = NULL;
    for (size_t i = 0; i < verdict->sheet.count; i++) {
        const struct finding *finding = &verdict->findings[i];
        if (finding_was_tried(finding) &&
            (!chosen || finding->plan.routines.kind == ROUTINES_BUILT_IN))
            chosen = &finding->plan.routines;
    }
    struct routines_wanted usual = wanted_machine(&verdict->request);
    usual.format = &format_loadc0;
    return chosen ? *chosen : routines_choose(&verdict->firmware, usual);
}

const struct delivery *verdict_undelivered(const struct verdict *verdict) {
    for (size_t i = 0; i < verdict->request.expected_count; i++) {
        if (delivery_shortfall(&verdict->deliveries[i]).count > 0)
            return &verdict->deliveries[i];
    }
    return NULL;
}

bool verdict_loaded(const struct verdict *verdict) {
    for (size_t i = 0; i < verdict->sheet.count; i++) {
        if (verdict->findings[i].outcome.kind != OUTCOME_LOADED)
            return false;
    }
    return verdict->sheet.count > 0 && !verdict_undelivered(verdict);
}

void verdict_free(struct verdict *verdict) {
    if (!verdict)
        return;
    free(verdict->findings);
    free(verdict->deliveries);
    cue_sheet_free(&verdict->sheet);
    scan_free(&verdict->scan);
    free(verdict);
}
