#include "tools/cli/verify/wording.h"

#include <math.h>
#include <stdarg.h>

#include "emu/builtin.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/turbo.h"
#include "tools/cli/messages.h"

/* In seconds. */
static const double EASY_LEADER = 1.5;
static const double XBUG_LEADER = 1.3;

static const double NOTABLE_SPEED_ERROR = 0.05;
static const double QUIET_DB = -20;

enum {
    LAST_VARIABLE = 0x005F,
    LIVE_STACK = 0x01E9,
    LAST_SCREEN = DISPLAY_ADDRESS + DISPLAY_CELLS - 1
};

CLI_PRINTF(1) static struct sentence say(const char *format, ...) {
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

const char *wording_format(const struct cue *cue) {
    return cue->is_turbo ? format_turbo.name : cue->first->file->format->name;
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
    case OUTCOME_UNFINISHED:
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

static const char *expected_name(const struct verdict *verdict) {
    return verdict->request.expected_name ? verdict->request.expected_name : "the input";
}

static struct sentence undelivered(const struct verdict *verdict, const struct delivery *delivery) {
    const struct mismatch *miss = &delivery->nearest_miss;
    const struct shortfall shortfall = delivery_shortfall(delivery);
    if (miss->count > 0 && !delivery->arrived[miss->address])
        return say("the tape loads, but differs from %s in %zu byte%s: %04X holds %02X, not %02X",
                   expected_name(verdict), miss->count, plural(miss->count), miss->address,
                   miss->found, miss->wanted);
    return say("the tape loads, but lacks %zu byte%s of %s, from %04X-%04X on", shortfall.count,
               plural(shortfall.count), expected_name(verdict), shortfall.first, shortfall.last);
}

struct sentence wording_summary(const struct verdict *verdict) {
    const size_t count = verdict->sheet.count;
    size_t failed = 0;
    size_t foreign = 0;
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        failed += verdict->findings[i].outcome.kind != OUTCOME_LOADED;
        foreign += verdict->findings[i].outcome.kind == OUTCOME_FOREIGN;
        bytes += cue_size(&verdict->sheet.cues[i]);
    }
    const struct delivery *missing = verdict_undelivered(verdict);

    if (count == 0)
        return say("no Microtan record was heard in %s", verdict->request.tape_name
                                                             ? verdict->request.tape_name
                                                             : scan_name(&verdict->scan, 0));
    if ((failed > 0 && count == 1) || foreign == count)
        return wording_outcome(&verdict->findings[0]);
    if (failed > 0)
        return say("%zu of %zu records failed", failed, count);
    if (missing)
        return undelivered(verdict, missing);
    return say("%zu byte%s in %zu record%s; memory matches %s", bytes, plural(bytes), count,
               plural(count),
               verdict->request.expected_count > 0 ? expected_name(verdict) : "the tape");
}

static void add(struct notes *notes, struct sentence sentence) {
    if (notes->count < WORDING_MOST_NOTES)
        notes->items[notes->count++] = sentence;
}

static void note_success(struct notes *notes, const struct verdict *verdict,
                         const struct finding *finding) {
    const struct load_plan *plan = &finding->plan;
    const size_t size = cue_size(plan->cue);
    if (!routines_are_in_rom(&plan->routines) && plan->leader_seconds < EASY_LEADER)
        add(notes, say("The leader lasts only %.1f s, and Return has to be pressed inside it.",
                       plan->leader_seconds));
    if (cue_touches(plan->cue, DISPLAY_ADDRESS, LAST_SCREEN))
        add(notes, say("0200-03FF is the screen: the prompt scrolls those bytes away."));
    if (!verdict->request.ram_size && cue_touches(plan->cue, MACHINE_RAM_8K, UINT16_MAX))
        add(notes, say("It needs more RAM than the 8 KiB of a Microtan with TANEX."));
    if (verdict->request.expected_count > 0 && finding->expected_bytes < size &&
        !verdict_undelivered(verdict))
        add(notes, say("%zu of its bytes are no part of %s.", size - finding->expected_bytes,
                       expected_name(verdict)));
}

static bool overwrites_loader(const struct load_plan *plan) {
    const bool in_rom = routines_are_in_rom(&plan->routines);
    return cue_touches(plan->cue, 0, in_rom ? LAST_VARIABLE : BUILTIN_DUMP - 1) ||
           cue_touches(plan->cue, LIVE_STACK, DISPLAY_ADDRESS - 1);
}

static void note_signal(struct notes *notes, const struct verdict *verdict,
                        const struct load_plan *plan) {
    const struct signal_quality *quality = &plan->cue->first->take->quality;
    const double speed_error = quality->speed / routines_speed(&plan->routines) - 1;
    if (fabs(speed_error) > NOTABLE_SPEED_ERROR)
        add(notes, say("The tape runs %.0f%% %s for this machine.", 100 * fabs(speed_error),
                       speed_error < 0 ? "slow" : "fast"));
    if (quality->level_db < QUIET_DB)
        add(notes,
            say("The recording is quiet, at %.0f dB; --margins finds the volume that it needs.",
                quality->level_db));
    if (routines_are_in_rom(&plan->routines) &&
        plan->leader_seconds * routines_speed(&plan->routines) < XBUG_LEADER)
        add(notes, say("The leader lasts %.1f s, and XBUG needs %.1f s without a break.",
                       plan->leader_seconds, XBUG_LEADER / routines_speed(&plan->routines)));
    const struct recovered_recording *recording = &verdict->scan.tape->recordings[0];
    if (recording->channels == 2 && !recording->levels[1].is_copy)
        add(notes, say("The %s channel was played; --channel %s plays the other.",
                       verdict->channel == 0 ? "left" : "right",
                       verdict->channel == 0 ? "right" : "left"));
}

static bool receiver_reads_it(const struct cue *cue) {
    for (size_t i = 0; i < cue->payload_count; i++) {
        if (cue->payload[i].file->status == RECOVERED_DAMAGED)
            return false;
    }
    return cue->payload_count > 0;
}

static void note_failure(struct notes *notes, const struct verdict *verdict,
                         const struct load_plan *plan) {
    if (!plan->cue->is_bootstrap && overwrites_loader(plan)) {
        add(notes, say("The record lies over the loader, its variables or its stack."));
    } else if (cue_touches(plan->cue, (uint32_t)plan->routines.ram_size, UINT16_MAX)) {
        add(notes,
            say("The record runs past the end of RAM, at %04zX.", plan->routines.ram_size - 1));
    } else {
        note_signal(notes, verdict, plan);
        if (receiver_reads_it(plan->cue))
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
    if (xbug_name_is_basic(&plan->cue->first->file->record.name))
        add(&notes, say("This is BASIC: on the machine, LOAD fetches it with the same routine."));
    if (finding->outcome.kind == OUTCOME_LOADED)
        note_success(&notes, verdict, finding);
    else
        note_failure(&notes, verdict, plan);
    return notes;
}
