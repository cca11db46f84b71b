#include "tools/jobs/load/kit.h"

#include "emu/builtin.h"
#include "libtape/formats/turbo/bootstrap.h"
#include "libtape/program/file.h"
#include "tools/jobs/decode/describe.h"

#define CLOSING_SILENCE_SECONDS 0.5

const char *const kit_program_formats[] = {"loadc0", "turbo", NULL};

bool kit_write_sheet(struct bytes *text, struct tape_error *error) {
    struct program program;
    bootstrap_program(&program);
    return program_format_sheet.write(&program, text, error);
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
        return master_render(kit->program, pulses, error);
    pulses_add_silence(pulses, CLOSING_SILENCE_SECONDS);
    return !pulses->failed || tape_fail_memory(error);
}

void kit_describe(const struct kit *kit, double seconds, struct bytes *text) {
    bytes_printf(text, "%s%s, %s long\n",
                 firmware_has(kit->firmware, FIRMWARE_CASSETTE) ? "the original LOADC0 and DUMPC0"
                                                                : "the built-in loader and dumper",
                 kit->program != NULL ? ", then the program" : "", describe_time(seconds).text);
    bytes_printf(text, "\nTo load it:\n");
    struct steps steps = {.text = text, .is_loading = true};
    steps_add(&steps, "Press reset, and key in the sheet.");
    steps_add(&steps, "Type G%X, but do not press Return yet.", BOOTSTRAP_ENTRY);
    steps_add(&steps, "Start the tape, and press Return while the steady tone plays (%g seconds).",
              kit->leader_seconds > 0 ? kit->leader_seconds : FORMAT_LEADER_SECONDS);
    if (kit->program != NULL)
        kit->program->format->explain(&steps, kit->program->entries, kit->program->count);
    else
        steps_add(&steps, "When the cursor returns, G%X loads a tape and G%X dumps one.",
                  BUILTIN_LOAD, BUILTIN_DUMP);
    bytes_printf(
        text,
        "A ?, or no cursor when the tape ends, means a bad load: press reset, check the bytes\n"
        "and the volume, and go back to step 2.\n");
}
