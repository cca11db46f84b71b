#include "tools/jobs/machine/typist.h"

#include "emu/builtin.h"
#include "emu/opcodes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LIVE = 0x80, KEY_BITS = 0x7F };

/* A program is waiting for a key if it reads the keyboard this often in so many instructions. */
enum { LOOKS_WHEN_WAITING = 3, INSTRUCTIONS_WATCHED = 100 };

/* In seconds. */
static const double GLANCE_EVERY = 0.002;
static const double BETWEEN_KEYS = 0.004;
static const double KEYPAD_HOLD = 0.06;
static const double PAUSE = 1;
static const double PATIENCE_LIVE = 0.03;
static const double PATIENCE = 0.25;
static const double PATIENCE_AFTER_RETURN = 3;

/* Monitors keep the last key in page zero; other programs read the port. */
static bool reads_keyboard(const struct machine *machine) {
    const uint16_t pc = machine->cpu.pc;
    const struct opcode *opcode = &opcodes[machine_peek(machine, pc)];
    if (opcode->operation >= OP_FIRST_BRANCH)
        return false;
    unsigned address = machine_peek(machine, (uint16_t)(pc + 1));
    if (opcode->mode == MODE_ABS)
        address |= (unsigned)machine_peek(machine, (uint16_t)(pc + 2)) << 8;
    else if (opcode->mode != MODE_ZP)
        return false;
    return address == BUILTIN_KEY || address == MACHINE_KEYBOARD;
}

static bool waits_for_key(struct machine *machine) {
    int looks = 0;
    for (int i = 0; i < INSTRUCTIONS_WATCHED && looks < LOOKS_WHEN_WAITING; i++) {
        looks += reads_keyboard(machine);
        machine_step(machine);
    }
    return looks == LOOKS_WHEN_WAITING;
}

static void run_to(struct machine *machine, uint64_t until) {
    while (machine->cpu.clock < until)
        machine_run(machine, until);
}

static void rest(struct typist *typist, const struct machine *machine, double seconds) {
    typist->rests_until = machine->cpu.clock + machine_clocks(machine, seconds);
}

static bool out_of_patience(const struct typist *typist, const struct machine *machine) {
    const bool after_return = typist->last_key == '\r';
    double patience = after_return ? PATIENCE_AFTER_RETURN : PATIENCE;
    if (typist->keys.data[typist->next] & LIVE && !machine->keyboard.keypad)
        patience = after_return ? PATIENCE : PATIENCE_LIVE;
    else if (typist->waits_for_ever)
        return false;
    return machine->cpu.clock >= typist->last_struck + machine_clocks(machine, patience);
}

static void strike_keypad(struct typist *typist, struct machine *machine, uint8_t key) {
    bool shifted = false;
    const uint32_t contact = keypad_key_for(key, &shifted);
    typist->shift_done = contact && shifted && !typist->shift_done;
    machine->keyboard.held_keys = typist->shift_done ? KEYPAD_SHIFT : contact;
    if (!typist->shift_done)
        typist->next++;
    rest(typist, machine, KEYPAD_HOLD);
}

static void strike(struct typist *typist, struct machine *machine, uint8_t key) {
    typist->last_key = key;
    typist->last_struck = machine->cpu.clock;
    if (machine->keyboard.keypad) {
        strike_keypad(typist, machine, key);
        return;
    }
    machine_press_key(machine, key);
    typist->next++;
    rest(typist, machine, BETWEEN_KEYS);
}

/* One move, made when the typist has rested and has something left to do. */
static void act(struct typist *typist, struct machine *machine) {
    if (machine->keyboard.held_keys) {
        machine->keyboard.held_keys = 0;
        rest(typist, machine, BETWEEN_KEYS);
        return;
    }
    const uint8_t key = typist->keys.data[typist->next] & KEY_BITS;
    if (key == TYPIST_PAUSE) {
        typist->next++;
        typist->last_key = key;
        rest(typist, machine, PAUSE);
    } else if (out_of_patience(typist, machine) || waits_for_key(machine)) {
        strike(typist, machine, key);
    } else {
        rest(typist, machine, GLANCE_EVERY);
    }
}

bool typist_done(const struct typist *typist, const struct machine *machine) {
    const bool pausing =
        typist->last_key == TYPIST_PAUSE && machine->cpu.clock < typist->rests_until;
    return typist->next == typist->keys.size && !machine->keyboard.held_keys && !pausing;
}

void typist_run(struct typist *typist, struct machine *machine, uint64_t until) {
    if (typist_done(typist, machine)) {
        machine_run(machine, until);
        return;
    }
    if (typist->rests_until == 0)
        typist->last_struck = machine->cpu.clock;
    while (machine->cpu.clock < until && !typist_done(typist, machine)) {
        if (machine->cpu.clock < typist->rests_until)
            run_to(machine, clock_earlier(until, typist->rests_until));
        else
            act(typist, machine);
    }
}

void typist_add(struct typist *typist, uint8_t key, bool live) {
    if (typist->next == typist->keys.size)
        typist->next = typist->keys.size = 0;
    bytes_push(&typist->keys, (uint8_t)((key & KEY_BITS) | (live ? LIVE : 0)));
}

/* Reads what follows a backslash, and returns its length: 0 if it is no escape. */
static size_t read_escape(const char *text, uint8_t *key) {
    static const char letters[] = "rnet\\p";
    static const uint8_t keys[] = {'\r', '\n', '\033', '\t', '\\', TYPIST_PAUSE};
    const char *letter = memchr(letters, text[0], sizeof keys);
    if (letter) {
        *key = keys[letter - letters];
        return 1;
    }
    if (text[0] != 'x' || !isxdigit((uint8_t)text[1]) || !isxdigit((uint8_t)text[2]))
        return 0;
    *key = (uint8_t)strtoul((const char[]){text[1], text[2], '\0'}, NULL, 16);
    return *key != TYPIST_PAUSE && *key <= KEY_BITS ? 3 : 0;
}

bool typist_add_escaped(struct typist *typist, const char *text, struct tape_error *error) {
    for (size_t i = 0; text[i]; i++) {
        uint8_t key = (uint8_t)text[i];
        if (key > KEY_BITS)
            return tape_fail(error, "character %zu is not ASCII, and has no key", i + 1);
        if (key == '\\') {
            const size_t length = read_escape(&text[i + 1], &key);
            if (length == 0)
                return tape_fail(
                    error,
                    "character %zu starts no known escape; use \\r (Return), \\n (Line "
                    "Feed), \\e (Esc), \\t, \\\\, \\x01 to \\x7F, or \\p (a pause)",
                    i + 1);
            i += length;
        }
        typist_add(typist, key, false);
    }
    return !typist->keys.failed || tape_fail_memory(error);
}

uint8_t typist_key_not_on_keypad(const struct typist *typist) {
    for (size_t i = typist->next; i < typist->keys.size; i++) {
        const uint8_t key = typist->keys.data[i] & KEY_BITS;
        bool shifted = false;
        if (key != TYPIST_PAUSE && !keypad_key_for(key, &shifted))
            return key;
    }
    return 0;
}

void typist_free(struct typist *typist) {
    bytes_free(&typist->keys);
    *typist = (struct typist){0};
}

void machine_type(struct machine *machine, const char *text) {
    /* A key that was struck just before this call may not have been taken yet. */
    struct typist typist = {.last_key = '\r', .last_struck = machine->cpu.clock};
    rest(&typist, machine, BETWEEN_KEYS);
    for (; *text; text++)
        typist_add(&typist, (uint8_t)*text, false);
    if (!typist_done(&typist, machine))
        typist_run(&typist, machine, CLOCK_NEVER);
    typist_free(&typist);
}

bool machine_await_key_wait(struct machine *machine, double seconds) {
    const uint64_t limit = machine->cpu.clock + machine_clocks(machine, seconds);
    do {
        run_to(machine, machine->cpu.clock + machine_clocks(machine, GLANCE_EVERY));
        if (waits_for_key(machine))
            return true;
    } while (machine->cpu.clock < limit);
    return false;
}
