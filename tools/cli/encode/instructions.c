#include "tools/cli/encode/instructions.h"

#include "libtape/base/safe_text.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/turbo.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"

#include <stdarg.h>
#include <string.h>

struct printed_steps {
    FILE *out;
    const struct master *master;
    const struct format *format; /* the one that the machine's own routines read */
    bool is_live;
    int count;
};

static struct typed_name name_of(const struct master_entry *entry) {
    return format_typed_name(entry->format, &entry->record.name);
}

static void print_record(FILE *out, const struct master_entry *entry) {
    const struct record *record = &entry->record;
    fprintf(out, "  %5s", cli_duration(entry->start_seconds).text);
    if (record->name.length > 0)
        fprintf(out, "  %-*s",
                entry->format->family == FAMILY_ACORN ? RECORD_NAME_MAX : XBUG_STEM_LENGTH,
                name_of(entry).text);
    if (entry->format->family != FAMILY_OTHER && record->size > 0)
        fprintf(out, "  %04X-%04X", record->start, record->start + (uint32_t)record->size - 1);
    fprintf(out, "  %5zu byte%s\n", record->size, record->size == 1 ? "" : "s");
}

static void step(struct printed_steps *steps, const char *format, ...) CLI_PRINTF(2);

static void step(struct printed_steps *steps, const char *format, ...) {
    fprintf(steps->out, "  %d. ", ++steps->count);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(steps->out, format, arguments);
    va_end(arguments);
    fputc('\n', steps->out);
}

static void start_tape(struct printed_steps *steps) {
    if (!steps->is_live)
        step(steps, "Start the tape.");
}

static void load_with_loadc0(struct printed_steps *steps, const struct master_entry *entry,
                             bool is_first) {
    if (!is_first) {
        step(steps, "When the cursor returns, type G50 and Return within %g seconds.",
             entry->leader_seconds);
    } else if (steps->is_live) {
        step(steps, "While the steady tone plays (%.0f seconds), type G50 and Return.",
             entry->leader_seconds);
    } else {
        step(steps, "Type G50, but do not press Return yet.");
        step(steps, "Start the tape, and press Return while the steady tone plays (%.0f seconds).",
             entry->leader_seconds);
    }
}

static bool is_fast(const struct format *format) {
    return strcmp(format->name, format_xbug_fast.name) == 0;
}

/* BASIC asks too many questions to answer while a leader plays. */
static void load_with_basic(struct printed_steps *steps, const struct master_entry *entry,
                            bool is_first) {
    if (!is_first && !steps->is_live)
        step(steps, "When the cursor returns, pause the tape.");
    step(steps, "In BASIC (GE2ED starts it), type LOAD and Return.");
    step(steps, "Answer FAST? with %c, EXAM? with N, and FILENAME? with %s.",
         is_fast(steps->format) ? 'Y' : 'N', name_of(entry).text);
    start_tape(steps);
}

static void load_with_xbug(struct printed_steps *steps, const struct master_entry *entry,
                           bool is_first) {
    if (!is_first) {
        step(steps, "When the cursor returns, type F,%s and Return.", name_of(entry).text);
        return;
    }
    step(steps, "Type %c and Return, to set the speed.", is_fast(steps->format) ? 'F' : 'C');
    step(steps, "Type F,%s and Return.", name_of(entry).text);
    start_tape(steps);
}

static void load_on_microtan(struct printed_steps *steps, const struct master_entry *entry,
                             bool is_first) {
    if (entry->continues && entry->format->listener)
        return;
    if (!steps->format->make_name)
        load_with_loadc0(steps, entry, is_first);
    else if (xbug_name_is_basic(&entry->record.name))
        load_with_basic(steps, entry, is_first);
    else
        load_with_xbug(steps, entry, is_first);
    if (entry->format->listener)
        step(steps,
             "When the cursor returns, leave the tape playing. Type G%X and Return within %g "
             "seconds.",
             TURBO_ENTRY, TURBO_PAUSE_SECONDS);
}

static void run_on_microtan(struct printed_steps *steps, const struct master_entry *last) {
    if (last->starts_itself)
        step(steps, "The program starts by itself, at %04X.", last->record.exec);
    else if (xbug_name_is_basic(&last->record.name))
        step(steps, "When BASIC says OK, type RUN.");
    else if (last->record.exec != 0 || last->exec_is_known)
        step(steps, "When the cursor returns, it has loaded. Type G%X to run it%s.",
             last->record.exec, last->exec_is_known ? "" : ", if it starts there");
}

static void print_microtan(struct printed_steps *steps) {
    const struct master *master = steps->master;
    fputs(steps->format->make_name ? "\nTo load it on a Microtan with XBUG:\n"
                                   : "\nTo load it on a Microtan with LOADC0 at 0050 (if it has no "
                                     "loader, see `microtan bootstrap`):\n",
          steps->out);
    for (size_t i = 0; i < master->count; i++)
        load_on_microtan(steps, &master->entries[i], i == 0);
    run_on_microtan(steps, &master->entries[master->count - 1]);
    fprintf(steps->out,
            "P, F or C and an address%s means a bad load: change the volume and try again.\n",
            master->entries[0].format->listener ? ", or " TURBO_FAILURE_MESSAGE "," : "");
}

static void print_bbc(struct printed_steps *steps) {
    const struct master *master = steps->master;
    const bool is_slow = strcmp(steps->format->name, format_bbc_300.name) == 0;
    fputs("\nTo load it on a BBC Micro:\n", steps->out);
    step(steps, "Type *TAPE%s and Return.", is_slow ? "3" : "");
    for (size_t i = 0; i < master->count; i++) {
        step(steps, "Type *LOAD \"%s\" and Return.", name_of(&master->entries[i]).text);
        if (i == 0)
            start_tape(steps);
    }
    fputs("In place of *LOAD, *RUN also starts machine code, and CHAIN starts BASIC.\n",
          steps->out);
}

void instructions_print_steps(FILE *out, const struct master *master, bool is_live) {
    const struct format *format = master->entries[0].format;
    struct printed_steps steps = {out, master, format->listener ? master->via : format, is_live, 0};
    if (format->family == FAMILY_MICROTAN)
        print_microtan(&steps);
    else if (format->family == FAMILY_ACORN)
        print_bbc(&steps);
    if (is_live && steps.count > 0)
        fputs("The tape starts now. For more time to type, add --wait.\n", out);
    fflush(out);
}

void instructions_print(FILE *out, const struct encoding *encoding, const char *title,
                        bool is_live) {
    const struct master *master = &encoding->master;
    const struct format *format = master->entries[0].format;
    cli_print_text(out, title);
    fprintf(out, ": %s", format->name);
    if (format->listener)
        fprintf(out, " via %s", master->via->name);
    if (master->speed > 1)
        fprintf(out, " for a %g MHz machine", master->speed * MICROTAN_CLOCK_HZ / 1e6);
    fprintf(out, ", %s long\n", cli_duration(master->seconds).text);
    for (size_t i = 0; i < master->count; i++)
        print_record(out, &master->entries[i]);
    instructions_print_steps(out, master, is_live);
}
