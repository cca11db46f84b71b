#include "tools/jobs/serial/transfer.h"

#include <stdio.h>

#include "emu/machine.h"
#include "tools/jobs/load/prepare.h"

bool transfer_prepare(const char *name, struct program *program, struct session_options *options,
                      const struct remarks *remarks, struct tape_error *error) {
    /* A snapshot's entry point goes inside the program that unpacks it. */
    const bool is_snapshot = program->is_snapshot;
    if (is_snapshot && options->has_entry)
        program->entry = options->entry;
    prepare_for_loading(name, program, remarks);
    if (!session_can_send(program, error))
        return tape_fail(error, "%s: %s", name, error->message);
    if (session_touches_screen(program))
        remarks_warn(remarks,
                     "%s has bytes on the screen (0200-03FF), which scroll away when the monitor "
                     "prints",
                     name);
    if (is_snapshot && program->has_entry)
        options->has_entry = false;
    if (!options->has_entry)
        prepare_suggest_entry(name, program, session_entry(program, options), remarks);
    return true;
}

static void summarise(const struct link *link, const char *verb, size_t size,
                      const struct session_report *report, const struct remarks *remarks) {
    char speed[64] = "", trouble[32] = "";
    if (report->binary_seconds >= 1)
        snprintf(speed, sizeof speed, " in %.1f s (%.0f%% of the line)", report->binary_seconds,
                 100 * session_line_share(report));
    if (link->retries > 0)
        snprintf(trouble, sizeof trouble, ", with %u %s", link->retries,
                 link->retries == 1 ? "retry" : "retries");
    remarks_note(remarks, "%s %zu byte%s at %s%s%s.", verb, size, size == 1 ? "" : "s",
                 line_name(report->line).text, speed, trouble);
}

static void note_basic_is_back(const struct remarks *remarks) {
    remarks_note(remarks, "BASIC is back, with its program but not its variables.");
}

/* With no serial console, the rest has to be typed on the machine. */
static void explain_basic_by_hand(const struct program *program, const struct remarks *remarks) {
    struct basic_state state = {0};
    basic_state_set_program(&state, program);
    remarks_note(remarks,
                 "Press RESET and type G%X. To MEMORY SIZE give a number, such as 8192, as Return "
                 "alone wipes the memory. At OK, type:\n  %s",
                 BASIC_CONSOLE_COLD_START, basic_adopt_command(&state).text);
}

bool transfer_report_sent(const struct link *link, const struct program *program,
                          const struct session_options *options,
                          const struct session_report *report, const struct remarks *remarks,
                          struct tape_error *error) {
    summarise(link, "Sent", program_size(program), report, remarks);
    const bool is_basic = session_is_basic(program, options);
    if (is_basic && !report->in_basic) {
        explain_basic_by_hand(program, remarks);
        return !options->run ||
               tape_fail(error, "the program is loaded, but only a serial console can start "
                                "BASIC; type the above, and then RUN");
    }
    if (is_basic)
        remarks_note(remarks, "%s",
                     options->run ? "BASIC is running it." : "BASIC has it. Type RUN to start it.");
    else if (report->in_basic)
        note_basic_is_back(remarks);
    else if (options->run)
        remarks_note(remarks, "Started it at %04X.", session_entry(program, options));
    else
        remarks_note(remarks, "%s G%X to start it.",
                     report->loader_stays ? "The loader is waiting for more. Press RESET and type"
                                          : "Type",
                     session_entry(program, options));
    return true;
}

void transfer_report_received(const struct link *link, const struct program *program,
                              const struct session_report *report, const struct remarks *remarks) {
    summarise(link, "Received", program_size(program), report, remarks);
    if (report->in_basic)
        note_basic_is_back(remarks);
}

void transfer_warn_of_range(uint16_t first, uint16_t last, const struct remarks *remarks) {
    if (first < MACHINE_ROM_START && last >= MACHINE_FIRST_VIA)
        remarks_warn(remarks,
                     "BFC0-BFFF holds the I/O chips, and reading them changes their state");
}

void transfer_warn_of_text(const char *name, const struct send_text_script *script,
                           const struct remarks *remarks) {
    if (script->first_changed_line > 0)
        remarks_warn(remarks,
                     "%s: characters that the machine lacks, the first in line %u, are typed as "
                     "the nearest that it has",
                     name, script->first_changed_line);
}

bool transfer_report_typed(const char *name, const struct send_text_report *report,
                           const struct remarks *remarks, struct tape_error *error) {
    const struct echo_losses *losses = &report->losses;
    if (report->retyped > 0)
        remarks_warn(remarks,
                     "the machine missed the first key of %zu line%s, starting with line %u; it "
                     "was typed again. A longer --line-delay avoids that",
                     report->retyped, report->retyped == 1 ? "" : "s", report->first_retyped_line);
    for (size_t i = 0; i < losses->count && i < ECHO_LOSSES_KEPT; i++) {
        const struct echo_loss *loss = &losses->first[i];
        const char quoted[] = {'\'', (char)loss->key, '\'', '\0'};
        remarks_note(remarks, "%s: line %u, column %u: %s was lost", name, loss->line, loss->column,
                     loss->key < ' ' ? "the end of the line" : quoted);
    }
    if (losses->count > 0)
        return tape_fail(error,
                         "%zu character%s did not come back; correct those lines, or send again "
                         "with longer delays or a lower --baud",
                         losses->count, losses->count == 1 ? "" : "s");
    if (!report->checked)
        remarks_warn(remarks, "nothing came back, so it is not known what arrived");
    else
        remarks_note(remarks, "Every character came back.");
    return true;
}
