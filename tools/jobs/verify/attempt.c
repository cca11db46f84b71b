#include "tools/jobs/verify/attempt.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "emu/builtin.h"
#include "libtape/formats/registry.h"
#include "tools/jobs/machine/typist.h"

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
static const double REACTION = 1;          /* from hearing the leader to pressing Return */
static const double TYPING_REACTION = 1.5; /* from seeing the prompt to starting a second stage */
static const double SETTLE = 0.02;         /* for the input's filters, or for a command to start */
static const double GLANCE = 0.05;
static const double GRACE = 0.5; /* for a loader to finish after the tape has */
static const double UNPACKING_PER_BYTE = 0.5 / 1024;
static const double RELOCATION = 0.02; /* for an unpacker to move itself over its loader */
static const double BRIEF_DATA = 0.5;
static const double BRIEF_LEADER = 0.2; /* on top of the least that the loader needs */
static const double OVERDUE = 3;        /* from the first start bit to the first byte of data */

/* True if typing the stem after "F," asks for exactly this name. */
static bool name_command(const struct format *format, const struct record_name *name, char *command,
                         size_t size) {
    char stem[RECORD_NAME_MAX + 1] = "";
    memcpy(stem, name->bytes, format_typed_length(format, name));
    const bool is_blank = stem[0] == '\0';
    snprintf(command, size, "F,%s", stem);
    for (int is_basic = 0; is_basic <= 1; is_basic++) {
        struct record_name typed = {0};
        /* A new tape may not have a blank name, but XBUG can be asked for one. */
        if (!format->make_name(is_blank ? "A" : stem, is_basic, &typed, NULL))
            return false;
        if (is_blank)
            typed.bytes[0] = ' ';
        if (typed.length == name->length && memcmp(typed.bytes, name->bytes, name->length) == 0)
            return true;
    }
    return false;
}

static enum outcome_kind why_untried(const struct format *format) {
    if (!format)
        return OUTCOME_UNREAD;
    if (format->via)
        return OUTCOME_NO_LOADER;
    return format->address_bits == 0 ? OUTCOME_DATA_FILE : OUTCOME_FOREIGN;
}

bool attempt_plan(struct load_plan *plan, const struct reel *reel, const struct firmware *firmware,
                  struct routines_wanted wanted, struct outcome *outcome) {
    const struct cue *cue = &plan->cue;
    if (!cue->format || !format_is_carrier(cue->format)) {
        *outcome = (struct outcome){.kind = why_untried(cue->format)};
        return false;
    }
    wanted.format = cue->format;
    wanted.bootstrap = cue->is_bootstrap;
    wanted.double_speed = cue->speed > DOUBLE_SPEED_FROM;
    plan->routines = routines_choose(firmware, wanted);

    const double hertz = cue->speed / (2 * cue->format->frame.short_seconds);
    const double leader =
        cue->file ? leader_start(reel, hertz, cue->from, cue->seconds) : cue->from;
    plan->leader_seconds = cue->seconds - leader;

    if (!routines_are_in_rom(&plan->routines)) {
        /* LOADC0 takes any noise for data, so it has to be started inside the leader. */
        plan->play_from = leader + fmin(REACTION, plan->leader_seconds / 2);
        snprintf(plan->command, sizeof plan->command, "G%X", routines_code(&plan->routines).first);
        return true;
    }
    plan->play_from = cue->from;
    plan->asks_by_name = cue->name.length > 0 &&
                         name_command(cue->format, &cue->name, plan->command, sizeof plan->command);
    if (plan->asks_by_name)
        return true;
    if (cue->name.length == 0 ||
        (cue->file && (cue->file->name_is_doubtful || !cue->file->has_address))) {
        /* Ask for no name, as a person would to see what the machine makes of it. */
        snprintf(plan->command, sizeof plan->command, "F,");
        return true;
    }
    *outcome = (struct outcome){.kind = OUTCOME_BAD_NAME};
    return false;
}

struct attempt {
    const struct load_plan *plan;
    struct playback playback;
    enum thoroughness thoroughness;
    double play_from;
    struct machine *machine;
    struct program *received;
    struct outcome *outcome;

    struct reel_player player;
    struct transcript transcript;
    struct code_range loader;
    bool has_stored;     /* in this stage */
    double storing_from; /* likewise */
    bool harmed_loader;
    bool is_cut_short; /* the try was ended early, with this outcome: */
    enum outcome_kind early_outcome;
    uint64_t left_loader_at; /* the clock when a second stage jumped into what it stored, or 0 */
};

static double tape_seconds(const struct attempt *attempt) {
    return attempt->play_from + machine_tape_seconds(attempt->machine) * attempt->playback.speed;
}

static bool cut_short(struct attempt *attempt, enum outcome_kind kind) {
    attempt->is_cut_short = true;
    attempt->early_outcome = kind;
    return true;
}

/* Every loader puts the tape's bytes in place through a pointer, and uses one for nothing else but
 * the screen. */
enum { STORE_INDIRECT_Y = 0x91, STORE_INDIRECT_X = 0x81 };

static bool is_store(const struct machine *machine, uint16_t address) {
    const uint8_t opcode = machine_peek(machine, address);
    return (opcode == STORE_INDIRECT_Y || opcode == STORE_INDIRECT_X) &&
           machine_peek(machine, (uint16_t)(address + 1)) != BUILTIN_CURSOR_ROW;
}

static uint16_t store_target(const struct machine *machine) {
    const struct cpu *cpu = &machine->cpu;
    const bool by_x = machine_peek(machine, cpu->pc) == STORE_INDIRECT_X;
    const uint8_t pointer =
        (uint8_t)(machine_peek(machine, (uint16_t)(cpu->pc + 1)) + (by_x ? cpu->x : 0));
    const int base = machine->ram[pointer] | machine->ram[(uint8_t)(pointer + 1)] << 8;
    return (uint16_t)(base + (by_x ? 0 : cpu->y));
}

static void watch_stores(struct attempt *attempt) {
    for (uint32_t address = attempt->loader.first; address <= attempt->loader.last; address++)
        attempt->machine->watched[address] = is_store(attempt->machine, (uint16_t)address);
    if (attempt->outcome->second_stage)
        attempt->machine->watched[attempt->outcome->second_stage->routines->entry] = true;
}

/* Whether the decoder is sure of another value for a byte of a plain record. */
static bool is_wrong(const struct cue *cue, uint16_t address, uint8_t value) {
    if (cue->second_stage || cue_status(cue) != RECOVERED_OK)
        return false;
    const struct record *record = &cue->payload->file->record;
    return !cue_touches(cue, address, address) || record->data[address - record->start] != value;
}

/* True to end the try. */
static bool note_store(struct attempt *attempt) {
    const struct cue *cue = &attempt->plan->cue;
    struct outcome *outcome = attempt->outcome;
    const uint16_t address = store_target(attempt->machine);
    const uint8_t value = attempt->machine->cpu.a;
    /* The bootstrap has no room to tell the header and checksums from the data. */
    if (cue->is_bootstrap && !cue_touches(cue, address, address))
        return false;
    if (!outcome->second_stage && !cue->is_bootstrap &&
        address < cue->format->routines->lowest_free && attempt->machine->ram[address] != value)
        attempt->harmed_loader = true;
    program_put(attempt->received, address, &value, 1);
    outcome->busy_until = tape_seconds(attempt);
    if (!attempt->has_stored)
        attempt->storing_from = outcome->busy_until;
    if (!attempt->has_stored && !outcome->second_stage)
        outcome->first_byte_seconds = outcome->busy_until;
    attempt->has_stored = true;
    if (outcome->second_stage)
        attempt->machine->watched[address] = true;

    if (attempt->thoroughness == TRY_TO_THE_END)
        return false;
    if (!outcome->second_stage && is_wrong(cue, address, value))
        return cut_short(attempt, OUTCOME_DISPUTED);
    const bool is_last_stage = outcome->second_stage || !cue->second_stage;
    return attempt->thoroughness == TRY_BRIEFLY && is_last_stage &&
           outcome->busy_until > attempt->storing_from + BRIEF_DATA &&
           cut_short(attempt, OUTCOME_LOADED);
}

/* A second stage may jump to its program, or to an unpacker that at once takes the loader's place.
 * So memory is compared at the jump, and the load is over if the processor stays away. */
static bool reached(void *context, struct machine *machine) {
    struct attempt *attempt = context;
    const uint16_t pc = machine->cpu.pc;
    const struct format *second_stage = attempt->outcome->second_stage;
    if (second_stage && pc == second_stage->routines->entry) {
        attempt->left_loader_at = 0;
        watch_stores(attempt);
        return false;
    }
    if (attempt->left_loader_at != 0)
        return false;
    if (pc >= attempt->loader.first && pc <= attempt->loader.last)
        return is_store(machine, pc) && note_store(attempt);

    if (pc != BUILTIN_OPCHR)
        attempt->outcome->mismatch = compare_with_memory(attempt->received, machine);
    if (second_stage && program_has(attempt->received, pc)) {
        attempt->left_loader_at = machine->cpu.clock;
        return false;
    }
    return transcript_reached(&attempt->transcript, machine) ||
           (attempt->thoroughness != TRY_TO_THE_END && attempt->transcript.faults > 0);
}

static void watch(struct attempt *attempt, struct code_range loader, bool from_rom) {
    transcript_start(&attempt->transcript, attempt->machine, from_rom);
    attempt->machine->watcher = (struct machine_watcher){reached, attempt};
    attempt->loader = loader;
    attempt->has_stored = false;
    memset(attempt->received, 0, sizeof *attempt->received);
    watch_stores(attempt);
}

/* Runs for a moment. True if the stage is over. */
static bool glance(struct attempt *attempt) {
    struct machine *machine = attempt->machine;
    if (machine_run_for(machine, GLANCE))
        return true;
    if (attempt->left_loader_at != 0 &&
        machine->cpu.clock > attempt->left_loader_at + machine_clocks(machine, RELOCATION)) {
        attempt->transcript.ended = true;
        return true;
    }
    return attempt->thoroughness != TRY_TO_THE_END && !attempt->has_stored &&
           !attempt->outcome->second_stage &&
           tape_seconds(attempt) > attempt->plan->cue.seconds + OVERDUE;
}

static void wait_for_loader(struct attempt *attempt) {
    struct machine *machine = attempt->machine;
    bool is_over = attempt->transcript.ended;
    while (!is_over && machine->cassette.playing)
        is_over = glance(attempt);
    const double tape_ended = machine_seconds(machine);
    const bool unpacks = attempt->outcome->second_stage && attempt->has_stored;
    const double grace = GRACE + (unpacks ? UNPACKING_PER_BYTE * (double)machine->ram_size : 0);
    while (!is_over && machine_seconds(machine) < tape_ended + grace)
        is_over = glance(attempt);
    transcript_stop(machine);
}

/* `failure_message` is for our own loaders, which have one each. */
static enum outcome_kind judge_stage(struct attempt *attempt, const char *failure_message) {
    const struct transcript *transcript = &attempt->transcript;
    struct outcome *outcome = attempt->outcome;
    if (attempt->is_cut_short)
        return attempt->early_outcome;
    const struct program_segment span = program_span(attempt->received);
    outcome->size = program_size(attempt->received);
    outcome->first = span.start;
    outcome->last = span.end;
    if (failure_message && strstr(transcript->last_line, failure_message))
        outcome->complaint = failure_message;
    if (outcome->complaint || transcript->faults > 0)
        return OUTCOME_REFUSED;
    if (!transcript->ended || outcome->size == 0)
        return OUTCOME_UNFINISHED;
    return outcome->mismatch.count > 0 ? OUTCOME_WRONG_MEMORY : OUTCOME_LOADED;
}

static void take_transcript(struct attempt *attempt) {
    const struct transcript *transcript = &attempt->transcript;
    struct outcome *outcome = attempt->outcome;
    outcome->message_count = transcript->count;
    outcome->messages_printed = transcript->total;
    for (size_t i = 0; i < transcript->count; i++) {
        outcome->messages[i] = transcript->messages[i];
        outcome->messages[i].seconds =
            attempt->play_from + transcript->messages[i].seconds * attempt->playback.speed;
    }
    if (transcript->has_name) {
        memcpy(outcome->name_seen.bytes, transcript->name, sizeof transcript->name);
        outcome->name_seen.length = sizeof transcript->name;
    }
}

static enum outcome_kind load_record(struct attempt *attempt, const struct reel *reel) {
    const struct load_plan *plan = attempt->plan;
    struct machine *machine = attempt->machine;
    const bool from_rom = routines_are_in_rom(&plan->routines);
    const struct cassette_signal signal =
        reel_play(reel, attempt->play_from, plan->cue.to, attempt->playback, &attempt->player);
    machine_insert_tape(machine, &signal);

    machine_type(machine, plan->command);
    if (!from_rom)
        machine_play_tape(machine);
    machine_run_for(machine, SETTLE);
    machine_type(machine, "\r");
    if (from_rom)
        routines_settle_name(machine, plan->asks_by_name ? &plan->cue.name : NULL);
    watch(attempt, routines_code(&plan->routines), from_rom);
    machine_play_tape(machine);

    /* The bootstrap may go straight on into the loader that it has fetched. */
    if (plan->cue.is_bootstrap)
        machine->watched[BUILTIN_LOAD] = true;
    wait_for_loader(attempt);
    take_transcript(attempt);
    return judge_stage(attempt, plan->cue.is_bootstrap ? BOOTSTRAP_FAILURE_MESSAGE : NULL);
}

static enum outcome_kind load_second_stage(struct attempt *attempt) {
    const struct cue *cue = &attempt->plan->cue;
    struct outcome *outcome = attempt->outcome;
    const struct format_routines *routines = outcome->second_stage->routines;
    char command[8];
    snprintf(command, sizeof command, "G%X\r", routines->entry);
    outcome->busy_until += routines->pause_seconds;
    machine_run_for(attempt->machine, TYPING_REACTION);
    machine_type(attempt->machine, command);

    watch(attempt, (struct code_range){outcome->first, outcome->last}, false);
    /* The entry point need not be one of the program's own bytes. */
    if (cue->second_stage && cue->payload_count > 0 && cue->payload->file->has_exec)
        attempt->machine->watched[(uint16_t)cue->payload->file->record.exec] = true;
    wait_for_loader(attempt);
    return judge_stage(attempt, routines->failure_message);
}

static const struct format *loader_of(const struct program *received) {
    const struct program_segment span = program_span(received);
    return registry_loaded_by(
        &(struct record){.start = span.start, .data = span.data, .size = span.size});
}

/* Sets a load that the machine found no fault with beside the decoder's reading. */
static enum outcome_kind confirm(const struct attempt *attempt) {
    const struct cue *cue = &attempt->plan->cue;
    struct outcome *outcome = attempt->outcome;
    if (outcome->second_stage == cue->second_stage)
        outcome->disagreement = compare_with_decoder(attempt->received, cue);
    const bool differs = outcome->disagreement.count > 0;

    /* A loader that has overwritten itself may reach the prompt by crashing. */
    if (attempt->harmed_loader && (differs || cue_status(cue) == RECOVERED_DAMAGED)) {
        outcome->disagreement = (struct disagreement){0};
        return OUTCOME_UNFINISHED;
    }
    /* A reading that needed repair does not outweigh every parity bit and the checksum. */
    return differs && cue_status(cue) == RECOVERED_OK ? OUTCOME_DISPUTED : OUTCOME_LOADED;
}

static double start_of_play(const struct load_plan *plan, enum thoroughness thoroughness) {
    const double needed = plan->cue.format->least_leader_seconds / plan->cue.speed + BRIEF_LEADER;
    return thoroughness == TRY_BRIEFLY ? fmax(plan->play_from, plan->cue.seconds - needed)
                                       : plan->play_from;
}

void attempt_load(const struct load_plan *plan, const struct reel *reel, struct playback playback,
                  enum thoroughness thoroughness, struct workbench *bench,
                  struct outcome *outcome) {
    const struct cue *cue = &plan->cue;
    struct attempt attempt = {.plan = plan,
                              .playback = playback,
                              .thoroughness = thoroughness,
                              .play_from = start_of_play(plan, thoroughness),
                              .machine = &bench->machine,
                              .received = &bench->received,
                              .outcome = outcome};
    *outcome = (struct outcome){.kind = OUTCOME_NO_PROMPT};
    if (!routines_start(&plan->routines, attempt.machine))
        return;

    outcome->kind = load_record(&attempt, reel);
    if (outcome->kind == OUTCOME_LOADED && !attempt.is_cut_short)
        outcome->second_stage = loader_of(attempt.received);
    if (outcome->second_stage)
        outcome->kind = load_second_stage(&attempt);
    else if (outcome->kind == OUTCOME_LOADED && cue->second_stage)
        outcome->kind = OUTCOME_NO_LOADER;
    machine_insert_tape(attempt.machine, NULL);

    if (outcome->kind != OUTCOME_WRONG_MEMORY)
        outcome->mismatch = (struct mismatch){0};
    if (outcome->kind == OUTCOME_LOADED && !attempt.is_cut_short)
        outcome->kind = confirm(&attempt);
}
