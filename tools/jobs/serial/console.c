#include "tools/jobs/serial/console.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "libtape/program/text.h"
#include "tools/jobs/serial/ascii.h"

enum {
    COMMAND_REGISTER = 0xBFD2,
    CONTROL_REGISTER = 0xBFD3,
    TOGGLE_SCREEN = ASCII_XOFF,
    TOGGLE_SERIAL_OUTPUT = ASCII_SYN,
    ATTEMPTS = 6,
};

/* Longer than the silence while the screen scrolls. */
static const double settling_seconds = 0.25;
static const double stray_echo_seconds = 0.05;

static int get_character(struct link *link) {
    const int byte = link_get(link, LINK_PATIENCE);
    return byte == LINK_TIMEOUT ? byte : byte & ASCII_MASK;
}

static bool expect(struct link *link, const char *text) {
    while (*text && get_character(link) == *text)
        text++;
    return !*text;
}

bool console_type(struct link *link, const char *text) {
    for (; *text; text++) {
        link_put(link, (uint8_t)*text);
        if (get_character(link) != *text)
            return false;
    }
    return true;
}

static bool type_hex(struct link *link, const char *command, unsigned value) {
    char text[8];
    snprintf(text, sizeof text, "%s%X", command, value);
    return console_type(link, text);
}

static bool spoil_line(struct link *link) {
    link_drain(link, settling_seconds);
    if (!console_type(link, (const char[]){CONSOLE_SPOILER, '\0'}))
        return false;
    link_put(link, '\r');
    return expect(link, "?\r\n");
}

/* Tries with one of TANBUG's switches thrown, and throws it back if that was not the trouble. */
static bool spoil_line_after(struct link *link, uint8_t toggle) {
    link_put(link, toggle);
    if (spoil_line(link))
        return true;
    link_drain(link, settling_seconds);
    link_put(link, toggle);
    return false;
}

/* One wrong bit turns the digit 3 or 6 into a switch. */
bool console_reach_prompt(struct link *link) {
    for (int attempt = 0; attempt < 2; attempt++)
        if (spoil_line(link))
            return true;
    return spoil_line_after(link, TOGGLE_SCREEN) || spoil_line_after(link, TOGGLE_SERIAL_OUTPUT);
}

static bool fail_to_type(const struct link *link, struct tape_error *error) {
    return link_fail(link, error,
                     "the monitor does not answer as it should at %s; check the ground wire (E1 "
                     "pin 7), press RESET, and try a lower --baud",
                     line_name(link->line).text);
}

/* Gets ready for one more attempt, if one is worth making. */
static bool recover(struct link *link, int *failures) {
    link->retries++;
    return ++*failures < ATTEMPTS && console_reach_prompt(link);
}

/* The rest of the monitor's ",A9,". */
static bool get_value(struct link *link, uint8_t *value) {
    char digits[3] = {0};
    for (size_t i = 0; i < 2; i++) {
        digits[i] = (char)get_character(link);
        if (text_hex_length(digits) <= i)
            return false;
    }
    *value = (uint8_t)text_hex_value(digits, 2);
    return expect(link, ",");
}

enum opening { OPENED, REFUSED, GARBLED };

static enum opening open_location(struct link *link, uint16_t address, uint8_t *value) {
    if (!type_hex(link, "M", address))
        return GARBLED;
    link_put(link, '\r');
    const int first = get_character(link);
    if (first == '?')
        return expect(link, "\r\n") ? REFUSED : GARBLED;
    return first == ',' && get_value(link, value) ? OPENED : GARBLED;
}

/* TANBUG reads its commands from the screen, which a stray XOFF turns off and the next turns on. */
static bool open_with_screen_on(struct link *link, uint16_t address, uint8_t *value) {
    enum opening opening = open_location(link, address, value);
    if (opening == REFUSED) {
        link_put(link, TOGGLE_SCREEN);
        if (console_reach_prompt(link))
            opening = open_location(link, address, value);
    }
    return opening == OPENED;
}

static bool open_next_location(struct link *link, uint16_t address, uint8_t *value) {
    char prompt[16];
    snprintf(prompt, sizeof prompt, "\r\nM%04X,", address);
    link_put(link, '\n');
    return expect(link, prompt) && get_value(link, value);
}

/* One M command. It stores `stored` unless that is NULL, and keeps the old values in `seen` unless
 * that is. Returns how many locations were dealt with before anything went wrong. */
static size_t visit(struct link *link, uint16_t address, const uint8_t *stored, uint8_t *seen,
                    size_t size) {
    uint8_t value = 0;
    if (!open_with_screen_on(link, address, &value))
        return 0;
    for (size_t i = 0; i < size; i++) {
        if (seen)
            seen[i] = value;
        if (stored && !type_hex(link, "", stored[i]))
            return i;
        if (i + 1 < size && !open_next_location(link, (uint16_t)(address + i + 1), &value))
            return i;
    }
    link_put(link, '\r');
    return expect(link, "\r\n") ? size : size - 1;
}

static bool visit_all(struct link *link, uint16_t address, const uint8_t *stored, uint8_t *seen,
                      size_t size, struct tape_error *error) {
    int failures = 0;
    for (size_t done = 0; done < size;) {
        const size_t count = visit(link, (uint16_t)(address + done), stored ? stored + done : NULL,
                                   seen ? seen + done : NULL, size - done);
        done += count;
        if (count > 0)
            failures = 0;
        if (done < size && !recover(link, &failures))
            return fail_to_type(link, error);
    }
    return true;
}

bool console_read(struct link *link, uint16_t address, uint8_t *data, size_t size,
                  struct tape_error *error) {
    return visit_all(link, address, NULL, data, size, error);
}

/* Noise can move the monitor to another location, and so spoil a byte that was typed earlier. */
static bool mend(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                 struct tape_error *error) {
    for (int pass = 0; pass < ATTEMPTS; pass++) {
        uint8_t held[CONSOLE_WRITE_LIMIT];
        if (!console_read(link, address, held, size, error))
            return false;
        bool sound = true;
        for (size_t i = 0; i < size; i++) {
            /* Typing it again shows what was there, and so whether only the reading was wrong. */
            if (held[i] != data[i] &&
                !visit_all(link, (uint16_t)(address + i), data + i, held + i, 1, error))
                return false;
            sound = sound && held[i] == data[i];
        }
        if (sound)
            return true;
    }
    return fail_to_type(link, error);
}

bool console_write(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                   struct tape_error *error) {
    assert(size <= CONSOLE_WRITE_LIMIT);
    const unsigned retries = link->retries;
    return visit_all(link, address, data, NULL, size, error) &&
           (link->retries == retries || mend(link, address, data, size, error));
}

bool console_read_surely(struct link *link, uint16_t address, uint8_t *data, size_t size,
                         struct tape_error *error) {
    uint8_t again[32];
    int failures = 0;
    for (size_t done = 0; done < size;) {
        const size_t count = size - done < sizeof again ? size - done : sizeof again;
        if (!console_read(link, (uint16_t)(address + done), data + done, count, error) ||
            !console_read(link, (uint16_t)(address + done), again, count, error))
            return false;
        if (memcmp(data + done, again, count) == 0) {
            done += count;
            failures = 0;
        } else if (!recover(link, &failures)) {
            return fail_to_type(link, error);
        }
    }
    return true;
}

bool console_go(struct link *link, uint16_t address, struct tape_error *error) {
    for (int failures = 0; !type_hex(link, "G", address);)
        if (!recover(link, &failures))
            return fail_to_type(link, error);
    link_put(link, '\r');
    return true;
}

bool console_read_chip(struct link *link, struct console_chip *chip, struct tape_error *error) {
    uint8_t registers[2];
    struct line line;
    if (!console_read(link, COMMAND_REGISTER, registers, sizeof registers, error))
        return false;
    *chip = (struct console_chip){.command = registers[0], .control = registers[1]};
    if (!line_from_registers(chip->control, chip->command, &line))
        return fail_to_type(link, error);
    return link_set_line(link, line, error);
}

/* A wrong value in a register would end the conversation, so no stray echo may follow this one. */
static bool type_register(struct link *link, uint16_t address, uint8_t value) {
    uint8_t old = 0;
    return open_with_screen_on(link, address, &old) && type_hex(link, "", value) &&
           link_get(link, stray_echo_seconds) == LINK_TIMEOUT;
}

/* The answer to Return starts in the old settings and ends in the new, so it is ignored. */
static bool set_register(struct link *link, uint16_t address, uint8_t value, struct line line,
                         struct tape_error *error) {
    for (int failures = 0; !type_register(link, address, value);)
        if (!recover(link, &failures))
            return fail_to_type(link, error);
    link_put(link, '\r');
    link_drain(link, settling_seconds);
    return link_set_line(link, line, error) &&
           (console_reach_prompt(link) || fail_to_type(link, error));
}

bool console_set_line(struct link *link, struct console_chip *chip, struct line line,
                      struct tape_error *error) {
    const struct console_chip wanted = {.command = line_command_register(line, chip->command),
                                        .control = line_control_register(line)};
    if (wanted.control != chip->control) {
        struct line halfway = line;
        line_from_registers(wanted.control, chip->command, &halfway);
        if (!set_register(link, CONTROL_REGISTER, wanted.control, halfway, error))
            return false;
        chip->control = wanted.control;
    }
    if (wanted.command != chip->command &&
        !set_register(link, COMMAND_REGISTER, wanted.command, line, error))
        return false;
    *chip = wanted;
    return true;
}
