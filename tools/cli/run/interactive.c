#include "tools/cli/run/interactive.h"

#include "tools/cli/run/view.h"
#include "tools/host/interrupt.h"
#include "tools/host/pacer.h"
#include "tools/host/terminal.h"

#include <curses.h>
#include <locale.h>
#include <signal.h>
#include <term.h>
#include <unistd.h>

enum {
    CONTROL_QUIT = 'C' - '@',
    CONTROL_QUIT_TOO = ']' - '@',
    CONTROL_RESET = 'R' - '@',
    CONTROL_PLAY = 'P' - '@',
    CONTROL_REWIND = 'W' - '@',
    CONTROL_FAST = 'F' - '@',
    CONTROL_CAPITALS = 'K' - '@',
    CONTROL_BREAK = 'B' - '@',
    CONTROL_QUOTE = 'V' - '@',
};

enum { ASCII_BREAK = 0x03, ASCII_DELETE = 0x7F, ESCAPE_DELAY_MS = 25 };

/* More keys than this in one frame were pasted, not typed. */
enum { MOST_LIVE_KEYS = 2, MOST_KEYS_A_FRAME = 256 };

/* In seconds. */
static const double FRAME = 0.02;
static const double STEP_WITH_PTY = 0.001;

struct console {
    struct emulation *emulation;
    struct view_switches switches;
    bool quoting, quit;
};

bool interactive_available(void) {
    return isatty(STDIN_FILENO) && cli_is_terminal(stdout) && tcgetpgrp(STDIN_FILENO) == getpgrp();
}

/* Returns false for a key that is meant for the machine. */
static bool obey(struct console *console, int key) {
    struct emulation *emulation = console->emulation;
    struct machine *machine = &emulation->machine;
    switch (key) {
    case CONTROL_QUIT:
    case CONTROL_QUIT_TOO:
        console->quit = true;
        return true;
    case CONTROL_RESET:
        typist_free(&emulation->typist);
        machine->keyboard.held_keys = 0;
        machine_reset(machine);
        return true;
    case CONTROL_PLAY:
        (machine->cassette.playing ? machine_pause_tape : machine_play_tape)(machine);
        return true;
    case CONTROL_REWIND:
        if (!emulation_rewind(emulation))
            beep();
        return true;
    case CONTROL_FAST:
        console->switches.fast = !console->switches.fast;
        return true;
    case CONTROL_CAPITALS:
        console->switches.capitals = !console->switches.capitals;
        return true;
    case CONTROL_QUOTE:
        console->quoting = true;
        return true;
    default:
        return false;
    }
}

/* The Microtan key for a key of the terminal, or 0 for none. */
static uint8_t translate(const struct console *console, int key) {
    if (key == KEY_BACKSPACE || key == KEY_DC || key == '\b')
        return ASCII_DELETE;
    if (key == KEY_ENTER)
        return '\r';
    if (key == CONTROL_BREAK)
        return ASCII_BREAK;
    if (key > ASCII_DELETE)
        return 0;
    return (uint8_t)(console->switches.capitals && key >= 'a' && key <= 'z' ? key - 'a' + 'A'
                                                                            : key);
}

/* One that has hung up no longer answers as a terminal. */
static bool terminal_has_gone(void) {
    return !isatty(STDIN_FILENO);
}

static void take_keys(struct console *console) {
    int keys[MOST_KEYS_A_FRAME];
    size_t count = 0;
    while (count < MOST_KEYS_A_FRAME && (keys[count] = getch()) != ERR)
        count++;
    for (size_t i = 0; i < count; i++) {
        const bool quoted = console->quoting && keys[i] <= ASCII_DELETE;
        console->quoting = false;
        if (!quoted && obey(console, keys[i]))
            continue;
        const uint8_t key = quoted ? (uint8_t)keys[i] : translate(console, keys[i]);
        if (key)
            typist_add(&console->emulation->typist, key, count <= MOST_LIVE_KEYS);
    }
    console->quit = console->quit || cli_interrupted() || terminal_has_gone();
}

/* Runs the machine for a frame of the host's time. False once the emulation is over. */
static bool run_frame(const struct console *console, struct pacer *pacer, uint64_t until) {
    struct emulation *emulation = console->emulation;
    const struct machine *machine = &emulation->machine;
    const uint64_t step = machine_clocks(machine, emulation->bridge ? STEP_WITH_PTY : FRAME / 4);
    const double frame_end = pacer_now() + FRAME;
    do {
        if (machine->cpu.clock >= until ||
            !emulation_advance(emulation, clock_earlier(until, machine->cpu.clock + step)))
            return false;
        if (!console->switches.fast)
            pacer_wait(pacer, machine_seconds(machine));
    } while (pacer_now() < frame_end);
    return true;
}

/* Asked first, because a newterm that fails leaks memory. */
static bool terminal_type_is_known(void) {
    int verdict = 0;
    if (setupterm(NULL, STDOUT_FILENO, &verdict) != OK)
        return false;
    del_curterm(cur_term);
    return true;
}

bool interactive_run(struct emulation *emulation, uint64_t until, struct tape_error *error) {
    (void)setlocale(LC_CTYPE, "");
    SCREEN *screen = terminal_type_is_known() ? newterm(NULL, stdout, stdin) : NULL;
    if (!screen)
        return tape_fail(error, "this terminal's type is not known; set TERM (to xterm, say), or "
                                "use --screen");
    /* It would end the program with the terminal still raw. */
    void (*const on_quit)(int) = signal(SIGQUIT, SIG_IGN);
    raw();
    noecho();
    nonl();
    nodelay(stdscr, TRUE);
    keypad(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
    curs_set(0);

    struct console console = {.emulation = emulation, .switches = {.capitals = true}};
    struct pacer pacer = {0};
    while (!console.quit && run_frame(&console, &pacer, until)) {
        view_draw(emulation, console.switches);
        take_keys(&console);
    }

    endwin();
    delscreen(screen);
    (void)signal(SIGQUIT, on_quit);
    (void)setlocale(LC_CTYPE, "C");
    return true;
}
