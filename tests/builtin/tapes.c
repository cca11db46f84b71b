#include "tests/builtin/tapes.h"

#include <string.h>

#include "libtape/audio/synth.h"
#include "tools/jobs/machine/typist.h"

enum { SAMPLE_RATE = 22050 };

struct worn_tape {
    struct audio_source *source;
    struct wear wear;
    struct support_random random;
};

struct record tapes_record(const uint8_t *data, size_t size) {
    return (struct record){
        .name = {"NAME  .A", XBUG_NAME_LENGTH}, .start = RIG_PROGRAM, .data = data, .size = size};
}

void tapes_write(const struct format *format, const struct record *record, struct pulses *pulses) {
    const struct tape_timing timing = {.leader_seconds = format == &format_loadc0 ? 0.15 : 1.5,
                                       .trailer_seconds = 0.05};
    struct tape_error error;
    assert_succeeds(format_write(format, record, &timing, pulses, &error), &error);
}

const char *tapes_load_command(const struct format *format) {
    if (format == &format_loadc0)
        return "G50";
    return format == &format_xbug_fast ? "F\rF,NAME" : "C\rF,NAME";
}

static size_t read_worn(void *context, float *samples, size_t capacity) {
    struct worn_tape *tape = context;
    struct tape_error error;
    size_t count = 0;
    assert_succeeds(audio_source_read(tape->source, samples, capacity, &count, &error), &error);
    for (size_t i = 0; i < count; i++) {
        const double noise =
            tape->wear.noise > 0 ? tape->wear.noise * support_random_gaussian(&tape->random) : 0;
        samples[i] = (float)(samples[i] * tape->wear.gain + noise);
    }
    return count;
}

static bool take_down(void *context, struct machine *machine) {
    struct outcome *outcome = context;
    const size_t length = strlen(outcome->said);
    if (machine->cpu.pc == BUILTIN_PROMPT)
        outcome->came_back = true;
    else if (length + 1 < sizeof outcome->said)
        outcome->said[length] = (char)(machine->cpu.a == '\r' ? '|' : machine->cpu.a);
    return outcome->came_back;
}

struct outcome tapes_play(struct machine *machine, const char *command, const struct pulses *pulses,
                          struct wear wear) {
    wear.speed = wear.speed != 0 ? wear.speed : 1;
    wear.gain = wear.gain != 0 ? wear.gain : 1;
    struct tape_error error;
    /* Its edges are the most exact, and how a routine gets back into step depends on them. */
    const struct synth_options sound = {.rate = SAMPLE_RATE, .shape = SYNTH_ROUNDED};
    struct worn_tape tape = {synth_open(pulses, &sound, &error), wear, {wear.seed}};
    assert_succeeds(tape.source, &error);

    rig_type(machine, command);
    struct outcome outcome = {0};
    machine->watcher = (struct machine_watcher){take_down, &outcome};
    machine->watched[BUILTIN_OPCHR] = machine->watched[BUILTIN_PROMPT] = true;
    machine_insert_tape(machine,
                        &(struct cassette_signal){SAMPLE_RATE * wear.speed, read_worn, &tape});
    machine_play_tape(machine);
    machine_press_key(machine, '\r');
    machine_run_for(machine, pulses_seconds(pulses) / wear.speed);

    machine->watched[BUILTIN_OPCHR] = machine->watched[BUILTIN_PROMPT] = false;
    machine->watcher = (struct machine_watcher){0};
    machine_insert_tape(machine, NULL);
    audio_source_close(tape.source);
    return outcome;
}
