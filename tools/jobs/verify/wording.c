#include "tools/jobs/verify/wording.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const double EASY_LEADER_SECONDS = 1.5;
static const double NOTABLE_SPEED_ERROR = 0.05;
static const double QUIET_DB = -20;

enum { LIVE_STACK = 0x01E9, LAST_SCREEN = DISPLAY_ADDRESS + DISPLAY_CELLS - 1 };

__attribute__((format(printf, 1, 2))) static struct sentence say(const char *format, ...) {
    struct sentence sentence;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence.text, sizeof sentence.text, format, arguments);
    va_end(arguments);
    return sentence;
}

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

const char *wording_format(const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
    if (finding->outcome.second_stage)
        return finding->outcome.second_stage->name;
    if (cue->second_stage)
        return cue->second_stage->name;
    return cue->format ? cue->format->name : "unknown";
}

struct sentence wording_name(const struct finding *finding) {
    const struct record_name *name = &finding->plan.cue.name;
    struct sentence sentence;
    safe_text_escape(sentence.text, sizeof sentence.text, name->bytes, name->length);
    return sentence;
}

/* Whether the decoder has bytes at known addresses to set beside the machine's. */
static bool has_second_reading(const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
    return cue->payload_count > 0 && cue->payload->file->has_address &&
           !cue->payload->file->address_is_doubtful &&
           (!finding->outcome.second_stage || cue->second_stage);
}

bool wording_uses_machine_addresses(const struct finding *finding) {
    const struct outcome *outcome = &finding->outcome;
    if (outcome->kind == OUTCOME_LOADED)
        return !has_second_reading(finding) || outcome->disagreement.count > 0;
    return !finding->plan.cue.file && outcome->size > 0;
}

const char *wording_board(enum tanex_board board) {
    static const char *const NAMES[] = {[TANEX_A] = "A", [TANEX_B] = "B", [TANEX_C] = "C"};
    return NAMES[board];
}

double wording_volts(int dbv) {
    const double unit = pow(10, floor(dbv / 20.0) - 1);
    return unit * round(pow(10, dbv / 20.0) / unit);
}

const char *wording_message(char letter) {
    switch (letter) {
    case 'P':
        return "parity error";
    case 'F':
        return "framing error";
    case 'C':
        return "checksum error";
    default:
        return "memory does not hold the byte";
    }
}

static struct sentence wrong_memory(const struct finding *finding) {
    const struct mismatch *mismatch = &finding->outcome.mismatch;
    const size_t ram_size = finding->plan.routines.ram_size;
    if (mismatch->address >= ram_size)
        return say("the machine reported no error, but it has no RAM at %04X", mismatch->address);
    return say("the machine reported no error, but %zu byte%s wrong: %04X holds %02X, not %02X",
               mismatch->count, mismatch->count == 1 ? " is" : "s are", mismatch->address,
               mismatch->found, mismatch->wanted);
}

static struct sentence byte_or_nothing(int byte) {
    return byte == NO_BYTE ? say("nothing") : say("%02X", (unsigned)byte);
}

static struct sentence disagreement(const struct outcome *outcome) {
    const struct disagreement *first = &outcome->disagreement;
    return say("differ in %zu byte%s: at %04X the machine read %s, and the decoder %s",
               first->count, plural(first->count), first->address,
               byte_or_nothing(first->machine).text, byte_or_nothing(first->decoder).text);
}

struct sentence wording_outcome(const struct finding *finding) {
    const struct outcome *outcome = &finding->outcome;
    switch (outcome->kind) {
    case OUTCOME_LOADED:
        return say("loaded");
    case OUTCOME_REFUSED:
        if (outcome->complaint)
            return say("the loader printed \"%s\"", outcome->complaint);
        return say("the machine reported %zu error%s", outcome->messages_printed,
                   plural(outcome->messages_printed));
    case OUTCOME_WRONG_MEMORY:
        return wrong_memory(finding);
    case OUTCOME_DISPUTED:
        return say("the machine and the decoder each found no fault, yet they %s",
                   disagreement(outcome).text);
    case OUTCOME_DATA_FILE:
        return say("this is data for a program to read, so there is no load to try; `microtan "
                   "decode` reads it");
    case OUTCOME_UNREAD:
        return say("%.1f s of signal is like data, but neither the machine nor the decoder reads a "
                   "record in it",
                   finding->plan.cue.end_seconds - finding->plan.cue.seconds);
    case OUTCOME_UNFINISHED:
        if (outcome->second_stage && outcome->size == 0)
            return say("the loader arrived, but read no program after it");
        if (outcome->size > 0 && !outcome->second_stage &&
            outcome->first < finding->plan.cue.format->routines->lowest_free)
            return say("the loader did not finish the record");
        return say("the record went by, and the prompt never came back");
    case OUTCOME_NO_PROMPT:
        return say("the firmware never gave its prompt; try --firmware " FIRMWARE_BUILT_IN);
    case OUTCOME_FOREIGN:
        return say("no Microtan loads this format; `microtan decode` reads it");
    case OUTCOME_BAD_NAME:
        return say("XBUG cannot be asked for this name; `microtan encode` can give it another");
    default:
        return say("no loader comes before it; `microtan decode` reads it without one");
    }
}

static struct sentence undelivered(const struct verdict *verdict, const struct delivery *delivery) {
    const struct mismatch *miss = &delivery->nearest_miss;
    const struct shortfall shortfall = delivery_shortfall(delivery);
    if (miss->count > 0 && !delivery->arrived[miss->address])
        return say("the tape loads, but differs from %s in %zu byte%s: %04X holds %02X, not %02X",
                   verdict->request.expected_name, miss->count, plural(miss->count), miss->address,
                   miss->found, miss->wanted);
    return say("the tape loads, but lacks %zu byte%s of %s, from %04X-%04X on", shortfall.count,
               plural(shortfall.count), verdict->request.expected_name, shortfall.first,
               shortfall.last);
}

struct sentence wording_summary(const struct verdict *verdict) {
    const size_t count = verdict->count;
    size_t loaded = 0;
    size_t failed = 0;
    size_t foreign = 0;
    size_t bytes = 0;
    bool is_confirmed = true;
    for (size_t i = 0; i < count; i++) {
        const struct finding *finding = &verdict->findings[i];
        loaded += finding->outcome.kind == OUTCOME_LOADED;
        failed += finding_failed(finding);
        foreign += finding->outcome.kind == OUTCOME_FOREIGN;
        bytes += finding->outcome.size;
        is_confirmed = is_confirmed && !wording_uses_machine_addresses(finding);
    }
    const struct delivery *missing = verdict_undelivered(verdict);

    if (count == 0)
        return say("no Microtan record was heard in %s", verdict->request.tape_name);
    if ((failed > 0 && count == 1) || foreign == count || loaded + failed == 0)
        return wording_outcome(&verdict->findings[0]);
    if (failed > 0)
        return say("%zu of %zu records failed", failed, count);
    if (missing)
        return undelivered(verdict, missing);
    const struct sentence amount =
        say("%zu byte%s in %zu record%s", bytes, plural(bytes), loaded, plural(loaded));
    if (verdict->request.expected_count > 0)
        return say("%s; memory matches %s", amount.text, verdict->request.expected_name);
    return say("%s; %s", amount.text,
               is_confirmed ? "memory matches the tape" : "the machine found no fault");
}

static void add(struct notes *notes, struct sentence sentence) {
    if (notes->count < WORDING_MOST_NOTES)
        notes->items[notes->count++] = sentence;
}

static bool touches(const struct finding *finding, uint32_t first, uint32_t last) {
    if (wording_uses_machine_addresses(finding))
        return finding->outcome.first <= last && finding->outcome.last >= first;
    return cue_touches(&finding->plan.cue, first, last);
}

static void note_success(struct notes *notes, const struct verdict *verdict,
                         const struct finding *finding) {
    const struct load_plan *plan = &finding->plan;
    const size_t size = finding->outcome.size;
    if (finding->outcome.disagreement.count > 0)
        add(notes, say("The two readings %s.", disagreement(&finding->outcome).text));
    else if (!has_second_reading(finding))
        add(notes, say("The decoder does not read this record as the machine did, so only the "
                       "machine's own checks vouch for it."));
    if (!routines_are_in_rom(&plan->routines) && plan->leader_seconds < EASY_LEADER_SECONDS)
        add(notes, say("The leader lasts only %.1f s, and Return has to be pressed inside it.",
                       plan->leader_seconds));
    if (touches(finding, DISPLAY_ADDRESS, LAST_SCREEN))
        add(notes, say("0200-03FF is the screen: the prompt scrolls those bytes away."));
    if (!verdict->request.ram_size && touches(finding, MACHINE_RAM_8K, UINT16_MAX))
        add(notes, say("It needs more RAM than the 8 KiB of a Microtan with TANEX."));
    if (verdict->request.expected_count > 0 && finding->expected_bytes < size &&
        !verdict_undelivered(verdict))
        add(notes, say("%zu of its bytes are no part of %s.", size - finding->expected_bytes,
                       verdict->request.expected_name));
}

static bool overwrites_loader(const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
    const uint16_t lowest_free = cue->format->routines->lowest_free;
    return !cue->is_bootstrap && !cue->second_stage &&
           (touches(finding, 0, lowest_free - 1U) ||
            touches(finding, LIVE_STACK, DISPLAY_ADDRESS - 1));
}

static void note_signal(struct notes *notes, const struct verdict *verdict,
                        const struct load_plan *plan) {
    const double least_leader =
        plan->cue.format->least_leader_seconds / routines_speed(&plan->routines);
    const double speed_error = plan->cue.speed / routines_speed(&plan->routines) - 1;
    if (fabs(speed_error) > NOTABLE_SPEED_ERROR)
        add(notes, say("The tape runs %.0f%% %s for this machine.", 100 * fabs(speed_error),
                       speed_error < 0 ? "slow" : "fast"));
    if (plan->cue.level_db < QUIET_DB)
        add(notes,
            say("The recording is quiet, at %.0f dB; --margins finds the volume that it needs.",
                plan->cue.level_db));
    if (routines_are_in_rom(&plan->routines) && plan->leader_seconds < least_leader)
        add(notes, say("The leader lasts %.1f s, and XBUG needs %.1f s without a break.",
                       plan->leader_seconds, least_leader));
    if (verdict->request.board != TANEX_IDEAL && !verdict->request.margins)
        add(notes, say("--margins finds the volts, if any, at which each board loads it."));
    const struct recovered_recording *recording = &verdict->request.tape->recordings[0];
    if (recording->channels == 2 && !recording->levels[1].is_copy)
        add(notes, say("The %s channel was played; --channel %s plays the other.",
                       verdict->channel == 0 ? "left" : "right",
                       verdict->channel == 0 ? "right" : "left"));
}

static void note_failure(struct notes *notes, const struct verdict *verdict,
                         const struct finding *finding) {
    const struct load_plan *plan = &finding->plan;
    if (finding->outcome.kind == OUTCOME_DISPUTED) {
        add(notes, say("Either may be right. --against settles it, if you have a good copy."));
    } else if (overwrites_loader(finding)) {
        add(notes, say("The record lies over the loader, its variables or its stack."));
    } else if (touches(finding, (uint32_t)plan->routines.ram_size, UINT16_MAX)) {
        add(notes,
            say("The record runs past the end of RAM, at %04zX.", plan->routines.ram_size - 1));
    } else {
        note_signal(notes, verdict, plan);
        if (cue_status(&plan->cue) != RECOVERED_DAMAGED)
            add(notes,
                say("The data can be read: `microtan decode --remaster` writes a clean tape."));
    }
}

struct notes wording_notes(const struct verdict *verdict, const struct finding *finding) {
    struct notes notes = {0};
    if (!finding_was_tried(finding) || finding->outcome.kind == OUTCOME_NO_PROMPT)
        return notes;
    const struct load_plan *plan = &finding->plan;
    if (routines_speed(&plan->routines) > 1 && !verdict->request.clock_hz)
        add(&notes, say("This is a double-speed tape, for a machine that runs at 1.5 MHz."));
    if (plan->cue.file && routines_are_in_rom(&plan->routines) &&
        format_holds_basic(plan->cue.format, &plan->cue.file->record))
        add(&notes, say("This is BASIC: on the machine, LOAD fetches it with the same routine."));
    if (finding->outcome.kind == OUTCOME_LOADED)
        note_success(&notes, verdict, finding);
    else
        note_failure(&notes, verdict, finding);
    return notes;
}
