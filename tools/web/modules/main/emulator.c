/* The Run view's Microtan. There is one in each instance of the module. */
#include <string.h>

#include "tools/jobs/load/prepare.h"
#include "tools/jobs/machine/deck.h"
#include "tools/jobs/machine/start.h"
#include "tools/jobs/machine/typist.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/modules/main/firmware.h"

/* More keys than this in one frame were pasted, not typed. */
enum { MOST_LIVE_KEYS = 2 };

static struct machine machine;
static struct typist typist;
static struct deck deck;
static struct audio_source *tape;

/* The screen as the script last had it. */
static struct {
    bool is_known;
    uint8_t codes[DISPLAY_CELLS];
    bool chunky[DISPLAY_CELLS];
} shown;

static void eject(void) {
    machine_insert_tape(&machine, NULL);
    audio_source_close(tape);
    tape = NULL;
    deck = (struct deck){0};
}

/* With `for_tape`, the loader and dumper are in RAM. Gives the names of the ROMs. */
WEB_FUNCTION(emulator_switch_on) {
    const struct firmware *firmware = firmware_of_call();
    const struct machine_setup setup = {.ram_size = (size_t)call_number("ram_size", 0),
                                        .clock_hz = (uint32_t)call_number("clock_hz", 0)};
    start_machine(&machine, firmware, setup, call_flag("for_tape"));
    eject();
    typist_free(&typist);
    shown.is_known = false;
    char roms[96];
    firmware_describe_rom(firmware, roms, sizeof roms);
    json_add_text(&call->json, call->result, "roms", roms);
    json_add_number(&call->json, call->result, "clock_hz", machine.clock_hz, 0);
    return true;
}

/* Loads `item` into a machine that has just been switched on, and starts it, perhaps at `entry`. */
WEB_FUNCTION(emulator_run) {
    static struct program program;
    char name[256];
    call_text("item.name", name, sizeof name);
    if (!call_program(call, "item", &program))
        return false;
    program.has_entry |= call_has("entry");
    program.entry = (uint16_t)call_number("entry", program.entry);
    prepare_suggest_entry(name, &program, start_address(&program), &call->remarks);
    return start_program(&machine, &program, true, &call->error) ||
           tape_fail(&call->error, "%s: %s", name, call->error.message);
}

/* Puts `item` in the deck, paused at its start. */
WEB_FUNCTION(emulator_insert_tape) {
    eject();
    tape = call_recording(call, "item", NULL);
    if (tape)
        deck_insert(&deck, &machine, tape, NULL);
    return tape != NULL;
}

WEB_FUNCTION(emulator_play_tape) {
    (call_flag("plays") ? machine_play_tape : machine_pause_tape)(&machine);
    return true;
}

WEB_FUNCTION(emulator_reset) {
    typist_free(&typist);
    machine_reset(&machine);
    return true;
}

static void add_screen_if_changed(struct call *call) {
    const struct display display = machine_display(&machine);
    if (shown.is_known && memcmp(shown.codes, display.codes, sizeof shown.codes) == 0 &&
        memcmp(shown.chunky, display.chunky, sizeof shown.chunky) == 0)
        return;
    shown.is_known = true;
    memcpy(shown.codes, display.codes, sizeof shown.codes);
    memcpy(shown.chunky, display.chunky, sizeof shown.chunky);

    static uint8_t pixels[DISPLAY_HEIGHT][DISPLAY_WIDTH];
    for (unsigned y = 0; y < DISPLAY_HEIGHT; y++)
        for (unsigned x = 0; x < DISPLAY_WIDTH; x++)
            pixels[y][x] = display_pixel(display, x, y);
    char text[DISPLAY_TEXT_SIZE];
    display_text(display, text);
    cJSON *screen = json_add(&call->json, call->result, "screen", cJSON_CreateObject());
    call_add_bytes(call, screen, "pixels", pixels, sizeof pixels);
    json_add_text(&call->json, screen, "text", text);
}

/* Takes `keys`, and runs for `seconds` of the machine's time. The result is a Frame: see
 * tools/web/views/run/emulator.js. */
WEB_FUNCTION(emulator_advance) {
    struct bytes keys = {0};
    call_bytes("keys", &keys);
    for (size_t i = 0; i < keys.size; i++)
        typist_add(&typist, keys.data[i], keys.size <= MOST_LIVE_KEYS);
    bytes_free(&keys);

    const uint64_t until = machine.cpu.clock + machine_clocks(&machine, call_number("seconds", 0));
    while (machine.cpu.clock < until)
        typist_run(&typist, &machine, until);

    if (!deck_check(&deck, &call->error)) {
        eject();
        return false;
    }
    add_screen_if_changed(call);
    if (machine.cpu.jammed)
        json_add_number(&call->json, call->result, "jammed_at", machine.cpu.pc, 0);
    json_add(&call->json, call->result, "is_playing", cJSON_CreateBool(machine.cassette.playing));
    json_add_number(&call->json, call->result, "tape_seconds",
                    tape ? machine_tape_seconds(&machine) : 0, 1);
    return true;
}
