#include "tools/cli/run/emulation.h"

#include "emu/disassembler.h"
#include "libtape/audio/recording.h"
#include "libtape/audio/synth.h"
#include "libtape/audio/writer.h"
#include "tools/cli/firmware/files.h"
#include "tools/host/picture.h"
#include "tools/host/serial/pty_bridge.h"
#include "tools/jobs/machine/start.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Opening */

static bool switch_on(struct emulation *emulation, struct tape_error *error) {
    const struct emulation_options *options = &emulation->options;
    struct firmware firmware;
    if (!firmware_find(&firmware, options->firmware.path, error) ||
        (options->rom && !firmware_read_rom(&firmware, options->rom, error)) ||
        (options->card.folder && !card_load(&options->card, &emulation->combo, error)))
        return false;
    firmware_describe_rom(&firmware, emulation->rom_name, sizeof emulation->rom_name);
    const struct machine_setup setup = {
        .ram_size = options->ram_size,
        .clock_hz = options->clock_hz,
        .keypad = options->keypad,
        .acia = options->acia,
        .combo = options->card.folder ? &emulation->combo : NULL,
    };
    start_machine(&emulation->machine, &firmware, setup, options->tape || options->record);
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
    return script_check_text(text, keypad, error) ||
           tape_fail(error, "%s: %s", option, error->message);
}

static bool insert_tape(struct emulation *emulation, struct tape_error *error) {
    struct audio_source *tape = recording_open(emulation->options.tape, error);
    if (!tape || !deck_wind(tape, emulation->options.tape, emulation->options.wind, error)) {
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
        check_text("--during", options->during, options->keypad, error) &&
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

/* A line of the trace, with the clock and the registers as they were before the instruction:
 *
 *          76012  0400  A9 2A     LDA #$2A     A=00 X=00 Y=00 S=FF P=20 ........
 */
static bool print_instruction(void *stream, struct machine *machine) {
    const struct cpu *cpu = &machine->cpu;
    uint8_t bytes[3];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = machine_peek(machine, (uint16_t)(cpu->pc + i));
    char text[DISASSEMBLY_SIZE];
    const unsigned length = disassemble(cpu->pc, bytes, text);

    char hex[sizeof "00 00 00"];
    (void)snprintf(hex, sizeof hex, "%02X %02X %02X", bytes[0], bytes[1], bytes[2]);
    hex[3 * length - 1] = '\0';
    char flags[] = "NV..DIZC";
    for (unsigned bit = 0; bit < 8; bit++)
        if (!(cpu->p & 0x80U >> bit))
            flags[bit] = '.';
    (void)fprintf(stream,
                  "%10" PRIu64 "  %04X  %-8s  %-11s  A=%02X X=%02X Y=%02X S=%02X P=%02X %s\n",
                  cpu->clock, cpu->pc, hex, text, cpu->a, cpu->x, cpu->y, cpu->s, cpu->p, flags);
    return false;
}

void emulation_begin(struct emulation *emulation, bool plays_tape) {
    const struct emulation_options *options = &emulation->options;
    struct machine *machine = &emulation->machine;
    if (options->trace) {
        machine->watcher = (struct machine_watcher){print_instruction, emulation->trace.stream};
        for (size_t address = options->traced.first; address <= options->traced.last; address++)
            machine->watched[address] = true;
    }
    if (options->record)
        recorder_start(&emulation->recorder, machine);
    emulation->script = (struct script){.machine = machine,
                                        .typist = &emulation->typist,
                                        .deck = emulation->tape ? &emulation->deck : NULL,
                                        .before = options->type,
                                        .during = options->during,
                                        .after = options->then};
    script_begin(&emulation->script, plays_tape);
}

bool emulation_advance(struct emulation *emulation, uint64_t until) {
    script_advance(&emulation->script, until);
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
