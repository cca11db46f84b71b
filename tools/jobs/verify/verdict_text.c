/* A verdict for a person to read. */
#include <string.h>

#include "tools/jobs/decode/describe.h"
#include "tools/jobs/verify/wording.h"

enum { MESSAGES_SHOWN = 10 };

static void write_time(struct bytes *text, double seconds) {
    const long tenths = (long)(10 * seconds + 0.5);
    bytes_printf(text, "%3ld:%02ld.%ld", tenths / 600, tenths / 10 % 60, tenths % 10);
}

static void write_line(struct bytes *text, const char *label, const char *line) {
    bytes_printf(text, "%s%s\n", label, line);
}

static void write_messages(struct bytes *text, const struct outcome *outcome) {
    const size_t shown =
        outcome->message_count < MESSAGES_SHOWN ? outcome->message_count : MESSAGES_SHOWN;
    for (size_t i = 0; i < shown; i++) {
        const struct machine_message *message = &outcome->messages[i];
        write_time(text, message->seconds);
        bytes_printf(text, "    %c%04X  %s\n", message->letter, message->address,
                     wording_message(message->letter));
    }
    if (outcome->messages_printed > shown)
        bytes_printf(text, "            and %zu more\n", outcome->messages_printed - shown);
}

static void write_finding(struct bytes *text, const struct verdict *verdict,
                          const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
    write_time(text, cue->seconds);
    bytes_printf(text, "  %-9s  ", wording_format(finding));
    if (cue->name.length > 0)
        bytes_printf(text, "%s  ", wording_name(finding).text);
    if (wording_uses_machine_addresses(finding)) {
        bytes_printf(text, "%04X-%04X  ", finding->outcome.first, finding->outcome.last);
    } else {
        for (size_t i = 0; i < cue->payload_count && cue->payload[i].file->has_address; i++)
            bytes_printf(text, "%s  ", describe_addresses(cue->payload[i].file).text);
    }
    write_line(text, "", wording_outcome(finding).text);

    write_messages(text, &finding->outcome);
    const struct notes notes = wording_notes(verdict, finding);
    for (size_t i = 0; i < notes.count; i++)
        write_line(text, "            ", notes.items[i].text);
}

static bool same_routines(const struct finding *a, const struct finding *b) {
    return finding_was_tried(a) && strcmp(routines_describe(&a->plan.routines, false).text,
                                          routines_describe(&b->plan.routines, false).text) == 0;
}

static void write_routines(struct bytes *text, const struct verdict *verdict) {
    for (size_t i = 0; i < verdict->count; i++) {
        const struct finding *finding = &verdict->findings[i];
        bool is_new = finding_was_tried(finding);
        for (size_t earlier = 0; is_new && earlier < i; earlier++)
            is_new = !same_routines(&verdict->findings[earlier], finding);
        if (is_new)
            write_line(text, "Routines: ", routines_describe(&finding->plan.routines, false).text);
    }
}

static void write_margins(struct bytes *text, const struct verdict *verdict,
                          enum polarity polarity) {
    const struct margin *speed = &verdict->margins.speed[polarity];
    const struct margin *level = &verdict->margins.level[polarity];
    bytes_printf(text, "Margins, %-9s ", polarity == POLARITY_NORMAL ? "normal:" : "inverted:");
    if (!speed->loads || !level->loads) {
        bytes_printf(text, "no speed and level were found that load all of it\n");
        return;
    }
    bytes_printf(text, "speed %d%% to %d%%, level %+d dB ", speed->low, speed->high, level->low);
    if (level->is_open && verdict->request.board == TANEX_IDEAL)
        bytes_printf(text, "upwards, on an ideal input\n");
    else
        bytes_printf(text, "to %+d dB%s\n", level->high, level->is_open ? " or more" : "");
}

static void write_volts(struct bytes *text, const struct margin *dbv) {
    if (dbv->loads)
        bytes_printf(text, "%g V to %g V%s", wording_volts(dbv->low), wording_volts(dbv->high),
                     dbv->is_open ? " or more" : "");
    else
        bytes_printf(text, "no level was found that loads");
}

static void write_board_margins(struct bytes *text, const struct margins *margins) {
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        bytes_printf(text, "Margins, board %s:  ", wording_board(board));
        write_volts(text, &margins->dbv[board][POLARITY_NORMAL]);
        bytes_printf(text, "; inverted, ");
        write_volts(text, &margins->dbv[board][POLARITY_INVERTED]);
        bytes_printf(text, "\n");
    }
}

static void write_boards_tried(struct bytes *text, const struct verdict *verdict) {
    bool any_fails = false;
    bytes_printf(text, "TANEX inputs at %g V:", USUAL_VOLTS);
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        bytes_printf(text, "%s %s on board %s", board == TANEX_A ? "" : ",",
                     verdict->fails_on[board] ? "fails" : "loads", wording_board(board));
        any_fails = any_fails || verdict->fails_on[board];
    }
    bytes_printf(text, "\n");
    if (any_fails)
        bytes_printf(
            text, "  Your machine may have any of the three. The default wave suits the most, and\n"
                  "  `microtan verify --margins` finds the volts that each needs.\n");
}

void verdict_write(const struct verdict *verdict, struct bytes *text) {
    const struct verify_request *request = &verdict->request;
    for (size_t i = 0; i < verdict->count; i++)
        write_finding(text, verdict, &verdict->findings[i]);
    if (verdict->channel > 0 && request->channel == 0)
        bytes_printf(text, "Channel %u was played, as the first is silent or much quieter.\n",
                     verdict->channel + 1);
    if (request->board != TANEX_IDEAL)
        bytes_printf(text, "Input: TANEX board %s, with full scale at %g V\n",
                     wording_board(request->board), request->volts);
    if (request->margins && verdict->count > 0) {
        write_margins(text, verdict, POLARITY_NORMAL);
        write_margins(text, verdict, POLARITY_INVERTED);
        write_board_margins(text, &verdict->margins);
    }
    if (verdict->boards_were_tried)
        write_boards_tried(text, verdict);
    write_routines(text, verdict);
    write_line(
        text, verdict_loaded(verdict) ? "Loaded: " : "Not loaded: ", wording_summary(verdict).text);
}
