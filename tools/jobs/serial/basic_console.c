#include "tools/jobs/serial/basic_console.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "6502/serial_loader.h"
#include "libtape/program/basic.h"
#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/console.h"

/* Places in page zero. */
enum {
    CONSOLE_FLAGS = 0x00, /* TANBUG's BAS command sets bit 7, which stops ESC from breaking */
    USER_STATUS = 0x17,   /* the monitor's copy of P, which G gives to a program */
    BREAKPOINTS = 0x20,
    BREAKPOINTS_SIZE = 16,
    USR_ADDRESS = 0x22,
    WIDTH = 0x31,
    END_POINTER = 0x9C,
    MEMORY_SIZE = 0xA6,
};

enum { ATTEMPTS = 4, LONGEST_REPLY = 256 };

static const char ready[] = "OK\r\n";
static const double settling_seconds = 0.3;
/* BASIC drops a key that comes while it is still showing its prompt. */
static const double prompt_seconds = 0.1;
/* BASIC is silent for 2.7 s while it counts 47 KiB. */
static const double counting_seconds = 10;

struct reply {
    char text[LONGEST_REPLY + 1];
};

static bool ends_with(const char *text, const char *ending) {
    const size_t size = strlen(text), ending_size = strlen(ending);
    return size >= ending_size && strcmp(text + size - ending_size, ending) == 0;
}

/* Reads up to `prompt`. False if it is not there after a silence of `seconds`. */
static bool await(struct link *link, const char *prompt, double seconds, struct reply *reply) {
    *reply = (struct reply){0};
    for (size_t size = 0, count = 0; count < LONGEST_REPLY && !ends_with(reply->text, prompt);
         count++) {
        const int byte = link_get(link, seconds);
        if (byte == LINK_TIMEOUT)
            return false;
        if (byte & ASCII_MASK)
            reply->text[size++] = (char)(byte & ASCII_MASK);
    }
    return ends_with(reply->text, prompt);
}

static bool erase_line(struct link *link) {
    struct reply reply;
    link_drain(link, settling_seconds);
    link_put(link, BASIC_CONSOLE_ERASE_LINE);
    const bool erased = await(link, "@\r\n", LINK_PATIENCE, &reply);
    link_drain(link, settling_seconds);
    return erased;
}

/* Types a line until its echo is right, and only then presses Return. */
static bool enter(struct link *link, const char *line) {
    link_drain(link, prompt_seconds);
    for (int attempt = 1; !console_type(link, line); attempt++) {
        link->retries++;
        if (attempt == ATTEMPTS)
            return false;
        erase_line(link);
    }
    link_put(link, '\r');
    return true;
}

static bool command(struct link *link, const char *line, struct reply *reply) {
    return enter(link, line) && await(link, ready, LINK_PATIENCE, reply) &&
           !strstr(reply->text, "ERROR");
}

static bool fail_to_answer(const struct link *link, struct tape_error *error) {
    return link_fail(link, error,
                     "BASIC does not answer as it should at %s; check the ground wire (E1 pin 7), "
                     "press RESET, and try again",
                     line_name(link->line).text);
}

/* Ctrl-C stops a program. An empty line ends an INPUT, or answers a question of the cold start. */
static bool reach_prompt(struct link *link) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct reply reply;
        link_put(link, ASCII_ETX);
        if (!erase_line(link))
            continue;
        link_put(link, '\r');
        if (await(link, "\r\n", LINK_PATIENCE, &reply) && command(link, "REM", &reply))
            return true;
    }
    return false;
}

static bool print_bytes(struct link *link, const char *line, uint8_t *bytes, size_t count) {
    struct reply reply;
    if (!command(link, line, &reply))
        return false;
    char *next = reply.text;
    for (size_t i = 0; i < count; i++) {
        const char *digits = next;
        bytes[i] = (uint8_t)strtol(digits, &next, 10);
        if (next == digits)
            return false;
    }
    return true;
}

static bool read_state(struct link *link, struct basic_state *state) {
    struct basic_command line;
    snprintf(line.text, sizeof line.text,
             "?PEEK(%u)PEEK(%u)PEEK(%u)PEEK(%u)PEEK(%u)PEEK(%u)PEEK(%u)", MEMORY_SIZE,
             MEMORY_SIZE + 1, BASIC_START, BASIC_START + 1, END_POINTER, END_POINTER + 1, WIDTH);
    uint8_t bytes[7], again[sizeof bytes]; /* what BASIC prints has no check */
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (print_bytes(link, line.text, bytes, sizeof bytes) &&
            print_bytes(link, line.text, again, sizeof again) &&
            memcmp(bytes, again, sizeof bytes) == 0) {
            *state = (struct basic_state){.memory_size = (uint16_t)bytes_read_le(bytes, 2),
                                          .first_link = (uint16_t)bytes_read_le(bytes + 2, 2),
                                          .end = (uint16_t)bytes_read_le(bytes + 4, 2),
                                          .width = bytes[6]};
            return true;
        }
        link->retries++;
    }
    return false;
}

/* BASIC's variables lie over the monitor's. Left as they are, G would plant breakpoints in the
 * program, and start it with interrupts off. */
static bool clear_monitor_variables(struct link *link, struct tape_error *error) {
    static const uint8_t zeros[BREAKPOINTS_SIZE];
    return console_write(link, BREAKPOINTS, zeros, BREAKPOINTS_SIZE, error) &&
           console_write(link, USER_STATUS, zeros, 1, error);
}

bool basic_console_leave(struct link *link, struct basic_state *state, struct tape_error *error) {
    struct basic_command line;
    snprintf(line.text, sizeof line.text, "POKE%u,PEEK(%u)AND127:POKE%u,%u:POKE%u,%u:?USR(0)",
             CONSOLE_FLAGS, CONSOLE_FLAGS, USR_ADDRESS, SERIAL_LOADER_MONITOR & 0xFF,
             USR_ADDRESS + 1, SERIAL_LOADER_MONITOR >> 8);
    if (!reach_prompt(link) || !read_state(link, state) || !enter(link, line.text) ||
        !console_reach_prompt(link))
        return fail_to_answer(link, error);
    return clear_monitor_variables(link, error);
}

void basic_state_set_program(struct basic_state *state, const struct program *program) {
    struct program_segment text = {.start = BASIC_START};
    program_next_segment(program, &text);
    const size_t size = basic_program_size(text.data, text.size);
    state->first_link = (uint16_t)bytes_read_le(program->memory + BASIC_START, 2);
    /* SAVE writes one spare byte. Any more are the program's own, and the variables go above. */
    state->end = (uint16_t)(BASIC_START + (text.size == size + 1 ? size : text.size));
}

struct basic_command basic_adopt_command(const struct basic_state *state) {
    struct basic_command line;
    snprintf(line.text, sizeof line.text, "POKE%u,%u:POKE%u,%u:POKE%u,%u:POKE%u,%u:CLEAR",
             BASIC_START, state->first_link & 0xFFU, BASIC_START + 1, state->first_link >> 8U,
             END_POINTER, state->end & 0xFFU, END_POINTER + 1, state->end >> 8U);
    return line;
}

/* An empty socket reads the same at every address. */
static bool check_rom(struct link *link, struct tape_error *error) {
    uint8_t code[4];
    return console_read_surely(link, BASIC_CONSOLE_COLD_START, code, sizeof code, error) &&
           (memcmp(code, code + 1, sizeof code - 1) != 0 ||
            link_fail(link, error,
                      "this is a BASIC program, and the machine has no BASIC at C000-E7FF; fit "
                      "those ROMs, or give the emulator --rom"));
}

/* 0 takes BASIC's default. */
static bool answer(struct link *link, const char *question, unsigned value) {
    char digits[12] = "";
    struct reply reply;
    if (value > 0)
        snprintf(digits, sizeof digits, "%u", value);
    return await(link, question, counting_seconds, &reply) && enter(link, digits);
}

bool basic_console_start(struct link *link, const struct basic_state *state,
                         struct tape_error *error) {
    struct reply reply;
    if ((!state && !check_rom(link, error)) || !console_go(link, BASIC_CONSOLE_COLD_START, error))
        return false;
    return (answer(link, "SIZE? ", state ? state->memory_size : 0) &&
            answer(link, "WIDTH? ", state ? state->width : 0) &&
            await(link, ready, LINK_PATIENCE, &reply) &&
            (!state || command(link, basic_adopt_command(state).text, &reply))) ||
           fail_to_answer(link, error);
}

bool basic_console_run(struct link *link, struct tape_error *error) {
    struct reply reply;
    return (enter(link, "RUN") && await(link, "\r\n", LINK_PATIENCE, &reply)) ||
           fail_to_answer(link, error);
}
