#include "tools/jobs/machine/recorder.h"

#include "tools/jobs/machine/typist.h"

#include <math.h>

/* In seconds. A level that is held for longer than a half-cycle can be has died away in the
 * coupling capacitor. */
static const double LONGEST_HALF_CYCLE = 0.02;
static const double DECAY = 0.001;
static const double LONGEST_SILENCE = 2;
static const double CLOSING_SILENCE = 0.5;
static const double LONGEST_DUMP = 2400; /* 47 KiB at 300 baud takes a little over half an hour */

static void add_level(struct recorder *recorder, double seconds) {
    const bool dies_away = seconds > LONGEST_HALF_CYCLE;
    recorder->pulses.next_is_low = !recorder->level;
    pulses_add(&recorder->pulses, dies_away ? DECAY : seconds, 1);
    if (dies_away)
        pulses_add_silence(&recorder->pulses, fmin(seconds - DECAY, LONGEST_SILENCE));
}

static void add_edge(void *context, uint64_t clock, bool level) {
    struct recorder *recorder = context;
    if (recorder->heard_edge && clock > recorder->last_edge)
        add_level(recorder, (double)(clock - recorder->last_edge) / recorder->clock_hz);
    recorder->heard_edge = true;
    recorder->last_edge = clock;
    recorder->level = level;
}

void recorder_start(struct recorder *recorder, struct machine *machine) {
    recorder->clock_hz = machine->clock_hz;
    machine->tape_output = (struct machine_tape_output){add_edge, recorder};
}

/* Tape routines may leave their tone running when they return, so the sign of the end is that the
 * machine wants a key. */
void recorder_await_end(const struct recorder *recorder, struct machine *machine) {
    const uint64_t limit = machine->cpu.clock + machine_clocks(machine, LONGEST_DUMP);
    while (recorder->heard_edge && machine->cpu.clock < limit &&
           machine->cpu.clock - recorder->last_edge < machine_clocks(machine, LONGEST_SILENCE))
        if (machine_await_key_wait(machine, 1)) {
            machine_run_for(machine, 1);
            return;
        }
}

void recorder_stop(struct recorder *recorder, struct machine *machine) {
    machine->tape_output = (struct machine_tape_output){0};
    if (recorder->heard_edge)
        add_level(recorder, CLOSING_SILENCE);
    recorder->heard_edge = false;
}
