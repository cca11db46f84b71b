/* Works a machine as a person would who loads a tape: types, plays the tape, and types again.
 *
 *     struct script script = {.machine = machine, .typist = &typist, .deck = &deck,
 *                             .before = "G50\\r", .during = "G146\\r"};
 *     script_begin(&script, true);
 *     while (script.stage != SCRIPT_DONE) {
 *         script_advance(&script, machine->cpu.clock + machine_clocks(machine, 0.02));
 *         draw(machine_display(machine));
 *     }
 *
 * Between calls the owner may give the typist further keys, and work the deck. */
#pragma once

#include "tools/jobs/machine/deck.h"
#include "tools/jobs/machine/typist.h"

enum script_stage { SCRIPT_BEFORE_TAPE, SCRIPT_DURING_TAPE, SCRIPT_AFTER_TAPE, SCRIPT_DONE };

struct script {
    struct machine *machine;
    struct typist *typist;
    const struct deck *deck; /* NULL if there is no tape */

    /* Each is NULL, or text that has passed script_check_text. While the tape plays, a key waits
     * for as long as the machine is busy loading. */
    const char *before, *during, *after;

    enum script_stage stage;
};

/* Whether the escapes are those of typist_add_escaped, and the keyboard has every key. `text` may
 * be NULL. */
bool script_check_text(const char *text, bool keypad, struct tape_error *error);

/* Unless `plays_tape`, the tape is left for a person to play. */
void script_begin(struct script *script, bool plays_tape);

/* Runs the machine, as fast as it can, until the clock reaches `until`. */
void script_advance(struct script *script, uint64_t until);

/* Whether any of the text is still to be typed. */
bool script_has_text_left(const struct script *script);
