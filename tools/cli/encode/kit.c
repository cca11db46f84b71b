#include "tools/cli/encode/kit.h"

#include "emu/builtin.h"
#include "libtape/formats/turbo/bootstrap.h"
#include "libtape/formats/turbo/turbo.h"
#include "libtape/program/file.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"

#define CLOSING_SILENCE_SECONDS 0.5

bool kit_print_sheet(FILE *out, struct tape_error *error) {
    struct program program;
    struct bytes sheet = {0};
    bootstrap_program(&program);
    bool succeeded = program_format_sheet.write(&program, &sheet, error);
    if (succeeded)
        fwrite(sheet.data, 1, sheet.size, out);
    bytes_free(&sheet);
    return succeeded;
}

bool kit_render(const struct kit *kit, struct pulses *pulses, struct tape_error *error) {
    struct bootstrap_tape tape = {.routines = builtin_cassette.bytes,
                                  .routines_size = builtin_cassette.size,
                                  .then_load = kit->program != NULL,
                                  .leader_seconds = kit->leader_seconds};
    if (firmware_has(kit->firmware, FIRMWARE_CASSETTE)) {
        tape.routines = kit->firmware->parts[FIRMWARE_CASSETTE].bytes;
        tape.routines_size = FIRMWARE_CASSETTE_SIZE;
    }
    if (!bootstrap_write(&tape, pulses, error))
        return false;
    if (kit->program != NULL)
        return master_render(&kit->program->master, pulses, error);
    pulses_add_silence(pulses, CLOSING_SILENCE_SECONDS);
    return !pulses->failed || tape_fail_memory(error);
}

static void print_program_steps(FILE *out, const struct master *master, int step) {
    const struct master_entry *first = &master->entries[0];
    if (first->format->listener != NULL) {
        fprintf(out,
                "  %d. When the cursor returns, leave the tape playing. Type G%X and Return within "
                "%g seconds.\n",
                step++, TURBO_ENTRY, TURBO_PAUSE_SECONDS);
    } else {
        for (size_t i = 1; i < master->count; i++) {
            fprintf(out, "  %d. When the cursor returns, type G%X and Return within %g seconds.\n",
                    step++, BUILTIN_LOAD, master->entries[i].leader_seconds);
        }
    }
    if (first->starts_itself) {
        fprintf(out, "  %d. The program starts by itself, at %04X.\n", step, first->record.exec);
    } else {
        fprintf(out, "  %d. When the cursor returns, the program has loaded. G%X runs it.\n", step,
                first->record.exec);
    }
}

void kit_print_steps(FILE *out, const struct kit *kit, const char *title, double seconds) {
    fputc('\n', out);
    cli_print_text(out, title);
    fprintf(out, ": %s%s, %s long\n",
            firmware_has(kit->firmware, FIRMWARE_CASSETTE) ? "the original LOADC0 and DUMPC0"
                                                           : "the built-in loader and dumper",
            kit->program != NULL ? ", then the program" : "", cli_duration(seconds).text);
    fprintf(out,
            "\nTo load it:\n"
            "  1. Press reset, and key in the sheet.\n"
            "  2. Type G%X, but do not press Return yet.\n"
            "  3. Start the tape, and press Return while the steady tone plays (%g seconds).\n",
            BOOTSTRAP_ENTRY, kit->leader_seconds > 0 ? kit->leader_seconds : FORMAT_LEADER_SECONDS);
    if (kit->program != NULL) {
        print_program_steps(out, &kit->program->master, 4);
    } else {
        fprintf(out, "  4. When the cursor returns, G%X loads a tape and G%X dumps one.\n",
                BUILTIN_LOAD, BUILTIN_DUMP);
    }
    fputs("A ?, or no cursor when the tape ends, means a bad load: press reset, check the bytes\n"
          "and the volume, and go back to step 2.\n",
          out);
}
