/* Types on a machine's keyboard or keypad as a person would.
 *
 * The machine has no type-ahead, so the typist waits until the program is looking for a key. For
 * one that never seems to be, such as a game, it waits a quarter of a second, or three seconds
 * after Return, and then types all the same.
 *
 *     machine_type(machine, "M400\r");
 *
 * To do other things meanwhile, keep a struct typist and call typist_run in place of machine_run.
 * A watcher is still called while there is typing to do, but cannot end the run.
 */
#pragma once

#include "emu/machine.h"
#include "libtape/base/bytes.h"

/* In place of a key: do nothing for a second. */
enum { TYPIST_PAUSE = 0 };

/* All zeros is a typist with nothing to type. */
struct typist {
    struct bytes keys;
    size_t next;
    uint8_t last_key;
    uint64_t last_struck, rests_until;
    bool waits_for_ever; /* for the program to look for a key; the owner may set this */
    bool shift_done;     /* for the next key, on the keypad */
};

/* Queues a 7-bit key or TYPIST_PAUSE. A key that the keypad lacks is passed over there. `live` is
 * for a key that a person has just struck, and that must not be kept waiting. */
void typist_add(struct typist *typist, uint8_t key, bool live);

/* Queues text with the escapes \r, \n, \e, \t, \\, \xNN, and \p for a pause. */
bool typist_add_escaped(struct typist *typist, const char *text, struct tape_error *error);

/* The first queued key that the keypad lacks, or 0 if it has them all. */
uint8_t typist_key_not_on_keypad(const struct typist *typist);

bool typist_done(const struct typist *typist, const struct machine *machine);

/* Runs the machine until the clock reaches `until`, or the last key has just been struck. */
void typist_run(struct typist *typist, struct machine *machine, uint64_t until);

/* Forgets what is still to be typed. The typist can be used again. */
void typist_free(struct typist *typist);

/* Types plain text, and returns the moment that its last key is struck. */
void machine_type(struct machine *machine, const char *text);

/* Runs until the program is looking for a key. False if it is not, within `seconds`. */
bool machine_await_key_wait(struct machine *machine, double seconds);
