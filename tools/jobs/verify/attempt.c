#include "tools/jobs/verify/attempt.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "emu/builtin.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/turbo.h"
#include "tools/jobs/machine/typist.h"
#include "tools/jobs/verify/reel.h"

/* A block is short enough for wow not to matter. */
static const double CYCLES_IN_BLOCK = 8;
static const double LEAST_SHARE_OF_POWER = 0.3;
static const double LONGEST_BREAK_SECONDS = 0.1;

/* Goertzel's recurrence gives the power at one frequency. */
static bool is_tone(const int16_t *samples, size_t count, double radians_per_sample) {
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += samples[i] / (double)count;

    const double turn = 2 * cos(radians_per_sample);
    double energy = 0;
    double last = 0;
    double before_last = 0;
    for (size_t i = 0; i < count; i++) {
        const double sample = samples[i] - mean;
        const double next = sample + turn * last - before_last;
        before_last = last;
        last = next;
        energy += sample * sample;
    }
    const double tone = last * last + before_last * before_last - turn * last * before_last;
    return energy > 1 && 2 * tone / (double)count > LEAST_SHARE_OF_POWER * energy;
}

/* When the tone of `hertz` that lasts until `end` begins, looking no further back than `earliest`.
 * A click or a brief dropout does not end it. */
static double leader_start(const struct reel *reel, double hertz, double earliest, double end) {
    const double block = CYCLES_IN_BLOCK / hertz;
    double start = end;
    for (unsigned blocks = 1;; blocks++) {
        const double from = end - blocks * block;
        if (from < earliest || start - from > LONGEST_BREAK_SECONDS)
            return start;
        const size_t first = reel_index(reel, from);
        const size_t count = reel_index(reel, from + block) - first;
        if (count > 0 &&
            is_tone(reel->samples + first, count, 2 * M_PI * hertz / reel->source->rate))
            start = from;
    }
}

static const char BOOTSTRAP_FAILURE_MESSAGE[] = "?";
static const double DOUBLE_SPEED_FROM = 1.5;

/* In seconds. */
static const double REACTION = 1;         /* from hearing the leader to pressing Return */
static const double TURBO_REACTION = 1.5; /* from seeing the prompt to typing G146 */
static const double SETTLE = 0.02;        /* for the input's filters, or for a command to start */
static const double GLANCE = 0.1;
static const double GRACE = 0.5; /* for a loader to finish after the tape has */
static const double TURBO_GRACE_PER_BYTE = 0.5 / 1024;

/* The lowest address that each loader leaves alone. */
enum { ABOVE_XBUG = 0x0060, ABOVE_LOADC0 = BUILTIN_DUMP, ABOVE_TURBO = PROGRAM_USER_RAM };

/* True if typing the stem after "F," asks for exactly this name. */
static bool name_command(const struct format *format, const struct record_name *name, char *command,
                         size_t size) {
    char stem[RECORD_NAME_MAX + 1] = "";
    memcpy(stem, name->bytes, xbug_name_stem_length(name));
    struct record_name typed = {.bytes = "      .A", .length = XBUG_NAME_LENGTH};
    if (xbug_name_is_basic(name))
        typed.bytes[XBUG_NAME_LENGTH - 1] = 'B';
    if (stem[0] != '\0' && !format->make_name(stem, xbug_name_is_basic(name), &typed, NULL))
        return false;
    snprintf(command, size, "F,%s", stem);
    return memcmp(typed.bytes, name->bytes, XBUG_NAME_LENGTH) == 0;
}

bool attempt_plan(struct load_plan *plan, const struct firmware *firmware,
                  struct routines_wanted wanted, struct outcome *outcome) {
    const struct cue *cue = plan->cue;
    const struct recovered_file *file = cue->first->file;
    const struct recovered_take *take = cue->first->take;
    if (!routines_handle(file->format)) {
        *outcome = (struct outcome){.kind = cue->is_turbo ? OUTCOME_NO_LOADER : OUTCOME_FOREIGN};
        return false;
    }
    wanted.format = file->format;
    wanted.bootstrap = cue->is_bootstrap;
    wanted.double_speed = take->quality.speed > DOUBLE_SPEED_FROM;
    plan->routines = routines_choose(firmware, wanted);

    const double hertz = take->quality.speed / (2 * file->format->frame.short_seconds);
    const double leader = leader_start(plan->reel, hertz, cue->from, take->place.seconds);
    plan->leader_seconds = take->place.seconds - leader;

    if (!routines_are_in_rom(&plan->routines)) {
        /* LOADC0 takes any noise for data, so it has to be started inside the leader. */
        plan->play_from = leader + fmin(REACTION, plan->leader_seconds / 2);
        snprintf(plan->command, sizeof plan->command, "G%X", routines_entry(&plan->routines));
        return true;
    }
    plan->play_from = cue->from;
    if (name_command(file->format, &file->record.name, plan->command, sizeof plan->command))
        return true;
    if (file->name_is_doubtful || !file->has_address) {
        /* Ask for no name, as a person would to see what the machine makes of it. */
        snprintf(plan->command, sizeof plan->command, "F,");
        return true;
    }
    *outcome = (struct outcome){.kind = OUTCOME_BAD_NAME};
    return false;
}

struct attempt {
    const struct load_plan *plan;
    struct machine *machine;
    struct playback playback;
    bool stop_at_fault;
    struct reel_player player;
    struct transcript transcript;
    struct outcome *outcome;
};

static void watch(struct attempt *attempt, bool from_rom) {
    transcript_start(&attempt->transcript, attempt->machine, from_rom);
    attempt->transcript.stop_at_fault = attempt->stop_at_fault;
}

static void wait_for_loader(struct attempt *attempt, double grace) {
    struct machine *machine = attempt->machine;
    bool stopped = attempt->transcript.ended;
    while (!stopped && machine->cassette.playing)
        stopped = machine_run_for(machine, GLANCE);
    if (!stopped)
        machine_run_for(machine, grace);
    transcript_stop(machine);
}

static enum outcome_kind take_messages(struct attempt *attempt) {
    const struct transcript *transcript = &attempt->transcript;
    struct outcome *outcome = attempt->outcome;
    outcome->message_count = transcript->count;
    outcome->messages_printed = transcript->total;
    for (size_t i = 0; i < transcript->count; i++) {
        outcome->messages[i] = transcript->messages[i];
        outcome->messages[i].seconds =
            attempt->plan->play_from + transcript->messages[i].seconds * attempt->playback.speed;
    }
    if (transcript->faults > 0)
        return OUTCOME_REFUSED;
    return transcript->ended ? OUTCOME_LOADED : OUTCOME_UNFINISHED;
}

/* For our own loaders, which have one message each. */
static bool complained(struct attempt *attempt, const char *message) {
    if (strstr(attempt->transcript.last_line, message))
        attempt->outcome->complaint = message;
    return attempt->outcome->complaint != NULL;
}

static enum outcome_kind load_record(struct attempt *attempt) {
    const struct load_plan *plan = attempt->plan;
    struct machine *machine = attempt->machine;
    const bool from_rom = routines_are_in_rom(&plan->routines);
    const struct cassette_signal signal =
        reel_play(plan->reel, plan->play_from, plan->cue->to, attempt->playback, &attempt->player);
    machine_insert_tape(machine, &signal);

    machine_type(machine, plan->command);
    if (!from_rom)
        machine_play_tape(machine);
    machine_run_for(machine, SETTLE);
    machine_type(machine, "\r");
    watch(attempt, from_rom);
    if (from_rom)
        routines_settle_name(machine, &plan->cue->first->file->record.name);
    else
        machine_run_for(machine, SETTLE);
    machine_play_tape(machine);

    if (plan->cue->is_bootstrap) {
        /* It may go straight on into the loader that it has fetched. */
        machine->watched[BUILTIN_LOAD] = true;
        memory_spoil(machine, plan->cue, BUILTIN_LOAD);
    } else if (!plan->cue->is_turbo) {
        memory_spoil(machine, plan->cue, from_rom ? ABOVE_XBUG : ABOVE_LOADC0);
    }
    wait_for_loader(attempt, GRACE);
    if (plan->cue->is_bootstrap && complained(attempt, BOOTSTRAP_FAILURE_MESSAGE))
        return OUTCOME_REFUSED;
    return take_messages(attempt);
}

static enum outcome_kind load_turbo(struct attempt *attempt) {
    const struct cue *cue = attempt->plan->cue;
    struct machine *machine = attempt->machine;
    char command[8];
    snprintf(command, sizeof command, "G%X\r", TURBO_ENTRY);
    machine_run_for(machine, TURBO_REACTION);
    memory_spoil(machine, cue, ABOVE_TURBO);
    machine_type(machine, command);

    watch(attempt, false);
    if (cue->payload_count > 0 && cue->payload->file->has_exec)
        machine->watched[(uint16_t)cue->payload->file->record.exec] = true;
    wait_for_loader(attempt, GRACE + TURBO_GRACE_PER_BYTE * (double)cue_size(cue));

    if (complained(attempt, TURBO_FAILURE_MESSAGE))
        return OUTCOME_REFUSED;
    return attempt->transcript.ended && cue->payload_count > 0 ? OUTCOME_LOADED
                                                               : OUTCOME_UNFINISHED;
}

void attempt_load(const struct load_plan *plan, struct playback playback, bool stop_at_fault,
                  struct machine *machine, struct outcome *outcome) {
    struct attempt attempt = {.plan = plan,
                              .machine = machine,
                              .playback = playback,
                              .stop_at_fault = stop_at_fault,
                              .outcome = outcome};
    *outcome = (struct outcome){.kind = OUTCOME_NO_PROMPT};
    if (!routines_start(&plan->routines, machine))
        return;

    outcome->kind = load_record(&attempt);
    if (outcome->kind == OUTCOME_LOADED && plan->cue->is_turbo)
        outcome->kind = load_turbo(&attempt);
    machine_insert_tape(machine, NULL);

    if (outcome->kind == OUTCOME_LOADED)
        outcome->mismatch = memory_compare(machine, plan->cue);
    if (outcome->mismatch.count > 0)
        outcome->kind = OUTCOME_WRONG_MEMORY;
}
