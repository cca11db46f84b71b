/* Loading a tape on a Microtan: the memory that each loader needs, and what the user types. */
#include "libtape/formats/microtan/microtan.h"

#define IN_STACK_PAGE "lies in the stack's page, and is safe only while the stack stays above it"
#define MONITOR_VARIABLES                                                                          \
    { 0x0000, 0x003F, "would overwrite the monitor's variables (0000-003F), and may crash it" }
#define STACK                                                                                      \
    { 0x01E0, 0x01FF, "would overwrite the stack (01E0-01FF) while the loader uses it" }
#define SCREEN                                                                                     \
    { 0x0200, 0x03FF, "lies in the screen (0200-03FF), which scrolls after a load" }
#define ABOVE_RAM                                                                                  \
    {                                                                                              \
        0xBC00, 0xFFFF,                                                                            \
            "lies outside RAM, among the I/O chips and ROMs (BC00-FFFF), and will not load"        \
    }

const struct memory_region loadc0_memory[] = {
    MONITOR_VARIABLES,
    {0x0040, 0x0044,
     "would overwrite the loader's variables (0040-0044), so the load will go astray"},
    {0x0050, 0x0145,
     "would overwrite the loader (0050-0145) while it runs; XBUG's formats load from ROM"},
    {0x0146, 0x01DF, IN_STACK_PAGE},
    STACK,
    SCREEN,
    ABOVE_RAM,
    {0},
};

const struct memory_region xbug_memory[] = {
    MONITOR_VARIABLES,
    {0x0050, 0x005A,
     "would overwrite the loader's variables (0050-005A), so the load may go astray"},
    {0x0100, 0x01DF, IN_STACK_PAGE},
    STACK,
    SCREEN,
    ABOVE_RAM,
    {0},
};

/* Turbo refuses outright a program that lies where its own loader works. */
const struct memory_region turbo_memory[] = {
    {0x0050, 0x0145, "would overwrite LOADC0 (0050-0145), if the machine has it there"},
    SCREEN,
    ABOVE_RAM,
    {0},
};

static void load_with_loadc0(struct steps *steps, const struct tape_entry *entry, bool is_first) {
    const double leader = entry->timing.leader_seconds;
    if (!is_first) {
        steps_add(steps, "When the cursor returns, type G50 and Return within %g seconds.", leader);
    } else if (steps->is_live) {
        steps_add(steps, "While the steady tone plays (%.0f seconds), type G50 and Return.",
                  leader);
    } else {
        steps_add(steps, "Type G50, but do not press Return yet.");
        steps_add(steps,
                  "Start the tape, and press Return while the steady tone plays (%.0f seconds).",
                  leader);
    }
}

/* BASIC asks too many questions to answer while a leader plays. */
static void load_with_basic(struct steps *steps, const struct format *format, const char *name,
                            bool is_first) {
    if (!is_first && !steps->is_live)
        steps_add(steps, "When the cursor returns, pause the tape.");
    steps_add(steps, "In BASIC (GE2ED starts it), type LOAD and Return.");
    steps_add(steps, "Answer FAST? with %c, EXAM? with N, and FILENAME? with %s.",
              format->routines == format_xbug_fast.routines ? 'Y' : 'N', name);
    steps_start_tape(steps);
}

static void load_with_xbug(struct steps *steps, const struct format *format, const char *name,
                           bool is_first) {
    if (!is_first) {
        steps_add(steps, "When the cursor returns, type F,%s and Return.", name);
        return;
    }
    steps_add(steps, "Type %s and Return, to set the speed.", format->routines->speed_command);
    steps_add(steps, "Type F,%s and Return.", name);
    steps_start_tape(steps);
}

static void load_record(struct steps *steps, const struct tape_entry *entry, bool is_first) {
    const struct format *format = entry_first_format(entry);
    const struct typed_name name = format_typed_name(format, &entry->record.name);
    if (!format->routines->are_in_rom)
        load_with_loadc0(steps, entry, is_first);
    else if (xbug_name_is_basic(&entry->record.name))
        load_with_basic(steps, format, name.text, is_first);
    else
        load_with_xbug(steps, format, name.text, is_first);
}

static void run_program(struct steps *steps, const struct tape_entry *last) {
    if (last->starts_itself)
        steps_add(steps, "The program starts by itself, at %04X.", last->record.exec);
    else if (xbug_name_is_basic(&last->record.name))
        steps_add(steps, "When BASIC says OK, type RUN.");
    else if (format_holds_basic(last->format, &last->record))
        steps_add(steps, "When the cursor returns, the bytes are in place. They are BASIC, which "
                         "runs only what its own LOAD has read.");
    else if (last->record.exec != 0 || last->exec_is_known)
        steps_add(steps, "When the cursor returns, it has loaded. Type G%X to run it%s.",
                  last->record.exec, last->exec_is_known ? "" : ", if it starts there");
}

void explain_loading(struct steps *steps, const struct tape_entry *entries, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const struct format *format = entries[i].format;
        if (entries[i].continues && format->joins_pieces)
            continue;
        if (i > 0 || !steps->is_loading)
            load_record(steps, &entries[i], i == 0);
        if (format->via != NULL)
            steps_add(steps,
                      "When the cursor returns, leave the tape playing. Type G%X and Return within "
                      "%g seconds.",
                      format->routines->entry, format->routines->pause_seconds);
    }
    run_program(steps, &entries[count - 1]);
}
