/* A verdict for a person to read. */
#include <string.h>

#include "tools/cli/messages.h"
#include "tools/cli/verify/wording.h"
#include "tools/jobs/decode/describe.h"

enum { MESSAGES_SHOWN = 10 };

static void print_time(FILE *stream, double seconds) {
    const long tenths = (long)(10 * seconds + 0.5);
    fprintf(stream, "%3ld:%02ld.%ld", tenths / 600, tenths / 10 % 60, tenths % 10);
}

/* A file's name may be in a sentence. */
static void print_line(FILE *stream, const char *label, const char *text) {
    fputs(label, stream);
    cli_print_text(stream, text);
    fputc('\n', stream);
}

static void print_messages(FILE *stream, const struct outcome *outcome) {
    const size_t shown =
        outcome->message_count < MESSAGES_SHOWN ? outcome->message_count : MESSAGES_SHOWN;
    for (size_t i = 0; i < shown; i++) {
        const struct machine_message *message = &outcome->messages[i];
        print_time(stream, message->seconds);
        fprintf(stream, "    %c%04X  %s\n", message->letter, message->address,
                wording_message(message->letter));
    }
    if (outcome->messages_printed > shown)
        fprintf(stream, "            and %zu more\n", outcome->messages_printed - shown);
}

static void print_finding(FILE *stream, const struct verdict *verdict,
                          const struct finding *finding) {
    const struct cue *cue = finding->plan.cue;
    print_time(stream, cue->first->take->place.seconds);
    fprintf(stream, "  %-9s  ", wording_format(cue));
    if (cue->first->file->record.name.length > 0)
        fprintf(stream, "%s  ", describe_name(cue->first->file).text);
    for (size_t i = 0; i < cue->payload_count; i++)
        fprintf(stream, "%s  ", describe_addresses(cue->payload[i].file).text);
    print_line(stream, "", wording_outcome(finding).text);

    print_messages(stream, &finding->outcome);
    const struct notes notes = wording_notes(verdict, finding);
    for (size_t i = 0; i < notes.count; i++)
        print_line(stream, "            ", notes.items[i].text);
}

static bool same_routines(const struct finding *a, const struct finding *b) {
    return finding_was_tried(a) && strcmp(routines_describe(&a->plan.routines, false).text,
                                          routines_describe(&b->plan.routines, false).text) == 0;
}

static void print_routines(FILE *stream, const struct verdict *verdict) {
    for (size_t i = 0; i < verdict->sheet.count; i++) {
        const struct finding *finding = &verdict->findings[i];
        bool is_new = finding_was_tried(finding);
        for (size_t earlier = 0; is_new && earlier < i; earlier++)
            is_new = !same_routines(&verdict->findings[earlier], finding);
        if (is_new)
            print_line(stream,
                       "Routines: ", routines_describe(&finding->plan.routines, false).text);
    }
}

static void print_margins(FILE *stream, const char *polarity, const struct margins *margins) {
    fprintf(stream, "Margins, %-9s ", polarity);
    if (!margins->loads) {
        fprintf(stream, "no speed and level were found that load all of it\n");
        return;
    }
    fprintf(stream, "speed %d%% to %d%%, level %+d dB to %+d dB%s\n", margins->speed.low,
            margins->speed.high, margins->level.low, margins->level.high,
            margins->level.high == MARGIN_LOUDEST ? " or more" : "");
}

void verdict_print(const struct verdict *verdict, FILE *stream) {
    for (size_t i = 0; i < verdict->sheet.count; i++)
        print_finding(stream, verdict, &verdict->findings[i]);
    if (verdict->channel > 0 && verdict->request.channel == 0)
        fprintf(stream, "Channel %u was played, as the first is silent or much quieter.\n",
                verdict->channel + 1);
    if (verdict->request.margins && verdict->sheet.count > 0) {
        print_margins(stream, "normal:", &verdict->margins[POLARITY_NORMAL]);
        print_margins(stream, "inverted:", &verdict->margins[POLARITY_INVERTED]);
    }
    print_routines(stream, verdict);
    print_line(stream, verdict_loaded(verdict) ? "Loaded: " : "Not loaded: ",
               wording_summary(verdict).text);
}
