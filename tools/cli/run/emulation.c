#include "tools/cli/run/emulation.h"

#include "emu/builtin.h"
#include "libtape/audio/recording.h"
#include "libtape/audio/synth.h"
#include "libtape/audio/writer.h"
#include "tools/cli/run/trace.h"
#include "tools/host/firmware/files.h"
#include "tools/host/picture.h"
#include "tools/host/serial/pty_bridge.h"
#include "tools/jobs/firmware/firmware.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Opening */

/* The loader and dumper are put in RAM, as if keyed in, when there is a tape for them. */
static void add_cassette_routines(struct machine *machine, const struct firmware *firmware) {
    const struct firmware_place place = firmware_place(FIRMWARE_CASSETTE);
    if (firmware_has(firmware, FIRMWARE_CASSETTE))
        machine_load(machine, place.address, firmware->parts[FIRMWARE_CASSETTE].bytes, place.size);
    else
        machine_load(machine, builtin_cassette.address, builtin_cassette.bytes,
                     builtin_cassette.size);
}

static bool switch_on(struct emulation *emulation, struct tape_error *error) {
    const struct emulation_options *options = &emulation->options;
    struct firmware firmware;
    if (!firmware_find(&firmware, options->firmware.path, error) ||
        (options->rom && !firmware_read_rom(&firmware, options->rom, error)) ||
        (options->card.folder && !card_load(&options->card, &emulation->combo, error)))
        return false;
    uint8_t rom[FIRMWARE_ROM_SIZE];
    firmware_build_rom(&firmware, rom);
    firmware_describe_rom(&firmware, emulation->rom_name, sizeof emulation->rom_name);
    const struct machine_setup setup = {
        .rom = rom,
        .rom_size = sizeof rom,
        .ram_size = options->ram_size,
        .clock_hz = options->clock_hz ? options->clock_hz : firmware_clock_hz(&firmware),
        .keypad = options->keypad,
        .acia = options->acia,
        .combo = options->card.folder ? &emulation->combo : NULL,
    };
    machine_init(&emulation->machine, &setup);
    if (options->tape || options->record)
        add_cassette_routines(&emulation->machine, &firmware);
    return true;
}

static bool check_outputs(const struct emulation_options *options, struct tape_error *error) {
    const char *const paths[] = {options->record, options->png, options->trace};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        if (paths[i] && !output_file_check(paths[i], &options->policy, error))
            return false;
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && strcmp(paths[i], paths[j]) == 0)
                return tape_fail(error, "%s: named for two outputs; give each its own", paths[i]);
    }
    return !options->record || audio_can_save(options->record, AUDIO_DEFAULT_BITS, error);
}

static bool check_text(const char *option, const char *text, bool keypad,
                       struct tape_error *error) {
    struct typist typist = {0};
    const bool valid = !text || typist_add_escaped(&typist, text, error);
    const uint8_t missing = keypad ? typist_key_not_on_keypad(&typist) : 0;
    typist_free(&typist);
    if (!valid)
        return tape_fail(error, "%s: %s", option, error->message);
    return !missing || tape_fail(error, "%s: the keypad has no key for '%c'; leave out --keypad",
                                 option, missing);
}

static bool wind(struct audio_source *tape, const struct emulation_options *options,
                 struct tape_error *error) {
    float frames[CASSETTE_BLOCK * AUDIO_MAX_CHANNELS];
    size_t count = 0;
    for (uint64_t left = (uint64_t)(options->wind * tape->rate); left > 0; left -= count) {
        const size_t wanted = left < CASSETTE_BLOCK ? (size_t)left : CASSETTE_BLOCK;
        if (!audio_source_read(tape, frames, wanted, &count, error))
            return false;
        if (count < wanted)
            return tape_fail(error, "%s: it lasts only %.1f s; wind it less", options->tape,
                             options->wind - (double)(left - count) / tape->rate);
    }
    return true;
}

static bool insert_tape(struct emulation *emulation, struct tape_error *error) {
    struct audio_source *tape = recording_open(emulation->options.tape, error);
    if (!tape || !wind(tape, &emulation->options, error)) {
        audio_source_close(tape);
        return false;
    }
    audio_source_close(emulation->tape);
    emulation->tape = tape;
    deck_insert(&emulation->deck, &emulation->machine, tape, NULL);
    return true;
}

static bool connect_pty(struct emulation *emulation, struct tape_error *error) {
    emulation->bridge = pty_bridge_open(emulation->options.pty, &emulation->machine.acia, error);
    return emulation->bridge;
}

struct emulation *emulation_open(const struct emulation_options *options,
                                 struct tape_error *error) {
    struct emulation *emulation = calloc(1, sizeof *emulation);
    if (!emulation) {
        tape_fail_memory(error);
        return NULL;
    }
    emulation->options = *options;
    if (check_text("--type", options->type, options->keypad, error) &&
        check_text("--then", options->then, options->keypad, error) &&
        check_outputs(options, error) && switch_on(emulation, error) &&
        (!options->tape || insert_tape(emulation, error)) &&
        (!options->trace ||
         output_file_open(&emulation->trace, options->trace, &options->policy, error)) &&
        (!options->pty || connect_pty(emulation, error)))
        return emulation;
    emulation_close(emulation);
    return NULL;
}

/* Running */

/* The escapes were checked by emulation_open. */
static void queue_text(struct emulation *emulation, const char *text) {
    if (text)
        (void)typist_add_escaped(&emulation->typist, text, NULL);
}

void emulation_begin(struct emulation *emulation, bool plays_tape) {
    const struct emulation_options *options = &emulation->options;
    if (options->trace)
        trace_start(&emulation->machine, emulation->trace.stream, options->traced.first,
                    options->traced.last);
    if (options->record)
        recorder_start(&emulation->recorder, &emulation->machine);
    queue_text(emulation, options->type);
    emulation->stage = plays_tape ? EMULATION_TYPING : EMULATION_PLAYING;
}

static void follow_script(struct emulation *emulation) {
    struct machine *machine = &emulation->machine;
    if (emulation->stage == EMULATION_TYPING && typist_done(&emulation->typist, machine)) {
        machine_play_tape(machine);
        emulation->stage = EMULATION_PLAYING;
    }
    const bool tape_ended =
        !emulation->tape || (emulation->deck.ended && !machine->cassette.playing);
    if (emulation->stage == EMULATION_PLAYING && tape_ended) {
        queue_text(emulation, emulation->options.then);
        emulation->stage = EMULATION_TYPING_THE_REST;
    }
    if (emulation->stage == EMULATION_TYPING_THE_REST && typist_done(&emulation->typist, machine))
        emulation->stage = EMULATION_SCRIPT_DONE;
}

bool emulation_advance(struct emulation *emulation, uint64_t until) {
    do {
        follow_script(emulation);
        typist_run(&emulation->typist, &emulation->machine, until);
    } while (emulation->machine.cpu.clock < until);
    follow_script(emulation);
    if (emulation->bridge)
        pty_bridge_pump(emulation->bridge);
    return !emulation->deck.failed && !(emulation->trace.stream && ferror(emulation->trace.stream));
}

bool emulation_rewind(struct emulation *emulation) {
    struct stat status;
    const char *path = emulation->options.tape;
    const bool is_file = path && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return is_file && insert_tape(emulation, NULL);
}

/* Closing */

static bool save_recording(struct emulation *emulation, struct tape_error *error) {
    recorder_stop(&emulation->recorder, &emulation->machine);
    if (emulation->recorder.pulses.failed)
        return tape_fail(error, "%s: the recording is too long; use fewer --seconds",
                         emulation->options.record);
    if (emulation->recorder.pulses.count == 0)
        return true;
    struct audio_source *sound = synth_open(&emulation->recorder.pulses, NULL, error);
    const bool saved = sound && audio_save(sound, emulation->options.record, AUDIO_DEFAULT_BITS,
                                           &emulation->options.policy, error);
    audio_source_close(sound);
    return saved;
}

static bool save_trace(struct emulation *emulation, struct tape_error *error) {
    struct output_file trace = emulation->trace;
    emulation->trace.stream = NULL;
    return output_file_commit(&trace, error);
}

bool emulation_finish(struct emulation *emulation, struct tape_error *error) {
    const struct emulation_options *options = &emulation->options;
    return deck_check(&emulation->deck, error) &&
           (!options->trace || save_trace(emulation, error)) &&
           (!options->record || save_recording(emulation, error)) &&
           (!options->png || picture_save(machine_display(&emulation->machine), options->png,
                                          &options->policy, error));
}

void emulation_close(struct emulation *emulation) {
    if (!emulation)
        return;
    if (emulation->trace.stream)
        output_file_abandon(&emulation->trace);
    pty_bridge_close(emulation->bridge);
    audio_source_close(emulation->tape);
    pulses_free(&emulation->recorder.pulses);
    typist_free(&emulation->typist);
    free(emulation);
}
