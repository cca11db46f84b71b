/* A tape recorder on a machine's cassette output. It keeps every half-cycle to the clock, as
 * pulses that the synthesiser can turn into sound.
 *
 * Like a voice-operated recorder, it starts with the first edge and shortens long silences.
 *
 *     struct recorder recorder = {0};
 *     recorder_start(&recorder, machine);
 *     machine_run_for(machine, 30);
 *     recorder_stop(&recorder, machine);
 *     use(&recorder.pulses);
 *     pulses_free(&recorder.pulses);
 */
#pragma once

#include "emu/machine.h"
#include "libtape/formats/pulses.h"

struct recorder {
    struct pulses pulses;
    uint32_t clock_hz;
    bool heard_edge; /* since the last start */
    uint64_t last_edge;
    bool level;
};

/* Takes over the machine's tape output. Starting again after a stop adds to the same tape. */
void recorder_start(struct recorder *recorder, struct machine *machine);

/* Runs the machine until any dump that is under way is over. */
void recorder_await_end(const struct recorder *recorder, struct machine *machine);

/* Ends the tape with a short silence, unless nothing was heard. */
void recorder_stop(struct recorder *recorder, struct machine *machine);
