#include "tools/cli/run/unattended.h"

#include "tools/host/interrupt.h"
#include "tools/host/pacer.h"

/* In seconds. The longest dump, 47 KiB at 300 baud, takes a little over half an hour. */
static const double STEP = 0.01;
static const double STEP_WITH_PTY = 0.001;
static const double AFTER_SCRIPT = 2;
static const double LONGEST_DUMP = 2400;

static bool step(struct emulation *emulation, struct pacer *pacer, uint64_t until) {
    const struct machine *machine = &emulation->machine;
    const uint64_t length = machine_clocks(machine, emulation->bridge ? STEP_WITH_PTY : STEP);
    if (emulation->bridge)
        pacer_wait(pacer, machine_seconds(machine));
    return emulation_advance(emulation, clock_earlier(until, machine->cpu.clock + length)) &&
           !cli_interrupted();
}

static bool run_until(struct emulation *emulation, uint64_t until) {
    struct pacer pacer = {0};
    while (emulation->machine.cpu.clock < until)
        if (!step(emulation, &pacer, until))
            return false;
    return true;
}

/* Tape routines may leave their tone running when they return, so the sign of the end is that the
 * machine wants a key. */
static void await_end_of_dump(struct emulation *emulation) {
    struct machine *machine = &emulation->machine;
    const uint64_t limit = machine->cpu.clock + machine_clocks(machine, LONGEST_DUMP);
    while (emulation->recorder.heard_edge && machine->cpu.clock < limit &&
           machine->cpu.clock - emulation->recorder.last_edge <
               machine_clocks(machine, AFTER_SCRIPT))
        if (machine_await_key_wait(machine, 1)) {
            machine_run_for(machine, 1);
            return;
        }
}

void unattended_run(struct emulation *emulation, uint64_t until) {
    const struct machine *machine = &emulation->machine;
    if (until != CLOCK_NEVER || emulation->bridge) {
        run_until(emulation, until);
        return;
    }
    while (emulation->stage != EMULATION_SCRIPT_DONE)
        if (!step(emulation, NULL, CLOCK_NEVER))
            return;
    if (run_until(emulation, machine->cpu.clock + machine_clocks(machine, AFTER_SCRIPT)))
        await_end_of_dump(emulation);
}
