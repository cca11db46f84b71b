/* The sample recording: a tape of the sample programs, with hiss and dropouts. */
#include <math.h>

#include "libtape/base/array.h"
#include "libtape/formats/registry.h"
#include "libtape/master/master.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"

#define LEADER_SECONDS 3.0
#define HISS 0.035F

static const struct dropout {
    size_t record;
    double seconds, length; /* from the end of the record's leader */
    double depth;
} dropouts[] = {
    {1, 3.677, 0.115, 1}, /* takes some letters of a message, which anyone can guess */
    {2, 1.234, 0.011, 1}, /* takes a few bits, which parity and the sum restore */
    {2, 4.0, 0.5, 0.6},   /* does no harm */
};

struct worn_tape {
    struct audio_source source;
    struct audio_source *synth;
    const struct master *master;
    uint64_t position;
    uint32_t random;
};

static double gain_at(const struct master *master, double seconds) {
    double gain = 0.9 + 0.06 * sin(1.3 * seconds) + 0.03 * sin(7.1 * seconds);
    for (const struct dropout *dropout = dropouts; dropout < dropouts + ARRAY_COUNT(dropouts);
         dropout++) {
        if (dropout->record >= master->count)
            continue;
        const double start =
            master->entries[dropout->record].start_seconds + LEADER_SECONDS + dropout->seconds;
        const double inside = fmin(seconds - start, start + dropout->length - seconds);
        gain *= 1 - dropout->depth * fmax(0, fmin(10 * inside / dropout->length + 1, 1));
    }
    return gain;
}

static float next_hiss(uint32_t *random) {
    float sum = 0;
    for (int i = 0; i < 3; i++) {
        *random = *random * 1664525 + 1013904223;
        sum += (float)(int32_t)*random / (float)(1U << 31);
    }
    return HISS * sum;
}

static bool read_worn(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                      struct tape_error *error) {
    struct worn_tape *tape = (struct worn_tape *)source;
    if (!audio_source_read(tape->synth, samples, capacity, count, error))
        return false;
    for (size_t i = 0; i < *count; i++) {
        const double gain = gain_at(tape->master, (double)tape->position++ / source->rate);
        samples[i] = (float)gain * samples[i] + next_hiss(&tape->random);
    }
    return true;
}

static bool add_programs(struct call *call, struct master *master) {
    static struct program program;
    for (size_t i = 0; call_has(call_key("items.%zu", i).text); i++) {
        char name[256];
        const struct master_input input = {
            .path = call_text(call_key("items.%zu.name", i).text, name, sizeof name)};
        if (!call_program(call, call_key("items.%zu", i).text, &program) ||
            !master_add_program(master, &program, input, &call->error))
            return false;
    }
    return true;
}

/* { items } gives { wav }. */
WEB_FUNCTION(worn_tape) {
    struct master master = {.format = registry_named("xbug-cuts"),
                            .leader_seconds = LEADER_SECONDS};
    struct pulses pulses = {0};
    struct worn_tape tape = {.master = &master};
    if (add_programs(call, &master) && master_render(&master, &pulses, &call->error))
        tape.synth =
            synth_open(&pulses, &(struct synth_options){.shape = SYNTH_SINE}, &call->error);
    if (tape.synth) {
        tape.source = *tape.synth;
        tape.source.read = read_worn;
    }
    const bool is_made = tape.synth && call_add_wav(call, "wav", &tape.source);
    audio_source_close(tape.synth);
    pulses_free(&pulses);
    master_free(&master);
    return is_made;
}
