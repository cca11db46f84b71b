#include "tools/cli/run/view.h"

#include <curses.h>
#include <langinfo.h>
#include <string.h>

enum { PANEL_COLUMN = DISPLAY_COLUMNS + 4, LONGEST_LINE = 64, KEYS_ROW = 7 };

/* For a terminal without Unicode: a chunky cell by which of its halves have a pixel lit. */
static wchar_t in_ascii(uint32_t character, uint8_t code) {
    if (character < 0x80)
        return (wchar_t)character;
    if (code & 0x0F)
        return code & 0xF0 ? L'#' : L'"';
    return L'o';
}

static void draw_display(struct display display) {
    const bool unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    for (int row = 0; row < DISPLAY_ROWS; row++) {
        wchar_t line[DISPLAY_COLUMNS];
        for (size_t column = 0; column < DISPLAY_COLUMNS; column++) {
            const size_t cell = (size_t)row * DISPLAY_COLUMNS + column;
            const uint32_t character = display_character(display, cell);
            line[column] = unicode ? (wchar_t)character : in_ascii(character, display.codes[cell]);
        }
        mvaddnwstr(row + 1, 1, line, COLS - 1 < DISPLAY_COLUMNS ? COLS - 1 : DISPLAY_COLUMNS);
    }
}

static void draw_frame(void) {
    for (int side = 0; side < 2; side++) {
        mvhline(side * (DISPLAY_ROWS + 1), 1, ACS_HLINE, DISPLAY_COLUMNS);
        mvvline(1, side * (DISPLAY_COLUMNS + 1), ACS_VLINE, DISPLAY_ROWS);
    }
    mvaddch(0, 0, ACS_ULCORNER);
    mvaddch(0, DISPLAY_COLUMNS + 1, ACS_URCORNER);
    mvaddch(DISPLAY_ROWS + 1, 0, ACS_LLCORNER);
    mvaddch(DISPLAY_ROWS + 1, DISPLAY_COLUMNS + 1, ACS_LRCORNER);
}

static void panel_line(int row, const char *text) {
    if (COLS > PANEL_COLUMN)
        mvaddnstr(row, PANEL_COLUMN, text, COLS - PANEL_COLUMN);
}

static void draw_tape_line(int row, const struct emulation *emulation) {
    const struct machine *machine = &emulation->machine;
    const unsigned seconds = (unsigned)(emulation->options.wind + machine_tape_seconds(machine));
    const char *state = emulation->deck.ended ? "at its end" : "stopped";
    char text[LONGEST_LINE];
    (void)snprintf(text, sizeof text, "Tape %u:%02u, %s", seconds / 60, seconds % 60,
                   machine->cassette.playing ? "playing" : state);
    panel_line(row, emulation->tape ? text : "No tape");
}

static void draw_panel(const struct emulation *emulation, struct view_switches switches) {
    const struct machine *machine = &emulation->machine;
    char text[LONGEST_LINE];
    (void)snprintf(text, sizeof text, "Microtan 65, %zu KiB, %u kHz", machine->ram_size / 1024,
                   machine->clock_hz / 1000);
    panel_line(1, text);
    panel_line(2, emulation->rom_name);
    draw_tape_line(3, emulation);
    if (emulation->options.record)
        panel_line(4, emulation->recorder.heard_edge ? "Recording" : "Ready to record");
    if (machine->cpu.jammed)
        panel_line(5, "The processor has jammed: reset it");

    const char *const keys[] = {
        "Ctrl-C  quit",
        "Ctrl-R  reset",
        machine->cassette.playing ? "Ctrl-P  pause the tape" : "Ctrl-P  play the tape",
        "Ctrl-W  wind the tape back",
        switches.fast ? "Ctrl-F  go back to true speed" : "Ctrl-F  go fast",
        switches.capitals ? "Ctrl-K  allow small letters" : "Ctrl-K  type capitals",
        "Ctrl-J  Line Feed",
        "Ctrl-B  break into BASIC (its Ctrl-C)",
        "Ctrl-V  send the next key as it is",
    };
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        panel_line(KEYS_ROW + (int)i, keys[i]);
}

void view_draw(const struct emulation *emulation, struct view_switches switches) {
    erase();
    draw_display(machine_display(&emulation->machine));
    draw_frame();
    draw_panel(emulation, switches);
    refresh();
}
