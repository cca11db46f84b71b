#include "tools/jobs/serial/session.h"

#include <string.h>

#include "6502/serial_loader.h"
#include "emu/machine.h"
#include "libtape/program/basic.h"
#include "tools/jobs/serial/console.h"
#include "tools/jobs/serial/install.h"
#include "tools/jobs/serial/loader_image.h"
#include "tools/jobs/serial/search.h"
#include "tools/jobs/serial/xmodem.h"

enum {
    CONNECT_ATTEMPTS = 3,
    IO_FIRST = MACHINE_RAM_47K,
    IO_LAST = MACHINE_ROM_START - 1,
    COMMAND_REGISTER = MACHINE_ACIA + ACIA_COMMAND,
    LOADERS_OWN_COMMAND = 0x0B, /* the low bits of the command register, unless a console set it */
};

struct session {
    struct link *link;
    const struct session_options *options;
    enum listener listener;
    bool has_console;
    struct console_chip chip;
    struct line final_line; /* where the console is to be left */
    bool was_in_basic;
    struct basic_state basic;
};

struct span {
    uint16_t first;
    size_t size;
};

/* The part of first-last that lies within lowest-highest. */
static struct span overlap(uint16_t first, uint16_t last, uint16_t lowest, uint16_t highest) {
    const uint16_t start = first > lowest ? first : lowest;
    const uint16_t end = last < highest ? last : highest;
    return (struct span){start, start <= end ? end - start + 1U : 0};
}

/* The first of the program's bytes in lowest-highest, or -1. */
static int first_byte_within(const struct program *program, int lowest, int highest) {
    for (int address = lowest; address <= highest; address++)
        if (program_has(program, (uint16_t)address))
            return address;
    return -1;
}

bool session_can_send(const struct program *program, struct tape_error *error) {
    static const struct {
        int first, last;
        const char *use;
    } reserved[] = {{0, LOADER_FIRST - 1, "the monitor's variables"},
                    {LOADER_LAST + 1, LOADER_STACK_LAST, "the stack"},
                    {IO_FIRST, IO_LAST, "the I/O chips"}};
    for (size_t i = 0; i < sizeof reserved / sizeof *reserved; i++) {
        const int address = first_byte_within(program, reserved[i].first, reserved[i].last);
        if (address >= 0)
            return tape_fail(error,
                             "it has a byte at %04X, but %04X-%04X holds %s; move the program, or "
                             "leave that part out",
                             address, reserved[i].first, reserved[i].last, reserved[i].use);
    }
    return true;
}

bool session_touches_screen(const struct program *program) {
    return first_byte_within(program, DISPLAY_ADDRESS, DISPLAY_ADDRESS + DISPLAY_CELLS - 1) >= 0;
}

/* Moves the console to a line that can carry binary. */
static bool prepare_console(struct session *session, struct tape_error *error) {
    struct link *link = session->link;
    const struct line wanted = session->options->line;
    if (!console_read_chip(link, &session->chip, error))
        return false;
    link_note(link, "Found the monitor at %s.", line_name(link->line).text);

    const uint32_t faster =
        link->line.baud > LINE_DEFAULT_BAUD ? link->line.baud : LINE_DEFAULT_BAUD;
    session->final_line = (struct line){wanted.baud ? wanted.baud : faster,
                                        wanted.framing.data_bits ? wanted.framing : line_8n1};
    struct line binary = {session->final_line.baud, line_8n1};
    if (wanted.framing.data_bits == 8)
        binary.framing.parity = wanted.framing.parity;
    return console_set_line(link, &session->chip, binary, error);
}

/* A loader that an interrupted transfer left behind still has the monitor's console under it. */
static bool examine_loader(struct session *session, struct tape_error *error) {
    struct link *link = session->link;
    uint8_t registers[2];
    if (!xmodem_read(link, COMMAND_REGISTER, registers, sizeof registers, NULL, error))
        return false;
    session->chip = (struct console_chip){.command = registers[0], .control = registers[1]};
    session->has_console = (session->chip.command & 0x0F) != LOADERS_OWN_COMMAND;
    session->final_line = link->line;
    line_from_registers(session->chip.control, session->chip.command, &session->final_line);
    link_note(link, "Found the loader at %s.", line_name(session->final_line).text);
    return link_set_line(link, session->final_line, error);
}

/* A change of rate that goes astray leaves the machine at one rate or the other: so look again. */
static bool session_connect(struct session *session, struct tape_error *error) {
    for (int attempt = 0; attempt < CONNECT_ATTEMPTS; attempt++) {
        if (!search_for_listener(session->link, session->options->line, &session->listener, error))
            return false;
        session->has_console = true;
        if (session->listener == LISTENER_BASIC) {
            link_note(session->link, "Found BASIC, and leaving it for the monitor.");
            if (!basic_console_leave(session->link, &session->basic, error))
                return false;
            session->was_in_basic = true;
            session->listener = LISTENER_MONITOR;
        }
        if (session->listener == LISTENER_LOADER ? examine_loader(session, error)
                                                 : prepare_console(session, error))
            return true;
    }
    return false;
}

static bool start_loader(struct session *session, struct tape_error *error) {
    const uint32_t clock_hz = session->options->clock_hz;
    if (session->listener == LISTENER_MONITOR &&
        !install_loader(session->link, clock_hz ? clock_hz : MACHINE_CLOCK_HZ, error))
        return false;
    session->listener = LISTENER_LOADER;
    return true;
}

/* Returns to the monitor's prompt, if it has one on this line. */
static bool leave_loader(struct session *session, struct tape_error *error) {
    if (!session->has_console)
        return true;
    if (session->listener == LISTENER_LOADER) {
        xmodem_run(session->link, SERIAL_LOADER_MONITOR); /* the prompt is the better proof */
        if (!console_reach_prompt(session->link))
            return link_fail(session->link, error,
                             "the monitor's prompt did not come back after the transfer; check "
                             "the cable, and press RESET");
    }
    session->listener = LISTENER_MONITOR;
    return console_set_line(session->link, &session->chip, session->final_line, error);
}

static bool check_held(const struct link *link, uint16_t address, const uint8_t *sent,
                       const uint8_t *held, size_t size, struct tape_error *error) {
    for (size_t i = 0; i < size; i++)
        if (held[i] != sent[i])
            return link_fail(link, error,
                             "%04zX holds %02X, not the %02X that was sent; the RAM there is "
                             "faulty, or mirrors another address",
                             address + i, held[i], sent[i]);
    return true;
}

static struct span above_loader(const struct program_segment *segment) {
    return overlap(segment->start, segment->end, LOADER_STACK_LAST + 1, 0xFFFF);
}

static bool send_binary(struct session *session, const struct program *program,
                        struct session_report *report, struct tape_error *error) {
    struct link *link = session->link;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);)
        report->binary_size += above_loader(&segment).size;
    if (report->binary_size == 0)
        return true;
    if (!start_loader(session, error))
        return false;

    const bool verify = session->options->verify;
    struct xmodem_progress progress = {.total = report->binary_size * (verify ? 2 : 1)};
    const double started = link_now(link);
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        const struct span span = above_loader(&segment);
        if (!xmodem_write(link, span.first, program->memory + span.first, span.size, &progress,
                          error))
            return false;
    }
    report->binary_seconds = link_now(link) - started;

    for (struct program_segment segment = {0}; verify && program_next_segment(program, &segment);) {
        uint8_t held[PROGRAM_ADDRESS_SPACE];
        const struct span span = above_loader(&segment);
        if (!xmodem_read(link, span.first, held, span.size, &progress, error) ||
            !check_held(link, span.first, program->memory + span.first, held, span.size, error))
            return false;
    }
    return true;
}

/* Bytes that belong where the loader ran are typed once it has gone. */
static bool type_low_bytes(struct link *link, const struct program *program,
                           struct tape_error *error) {
    for (struct program_segment segment = {0};
         program_next_segment(program, &segment) && segment.start <= LOADER_LAST;) {
        uint8_t held[LOADER_LAST + 1];
        link_note(link, "Typing %04X-%04X, where the loader runs.", segment.start, segment.end);
        if (!console_write(link, segment.start, segment.data, segment.size, error) ||
            !console_read_surely(link, segment.start, held, segment.size, error) ||
            !check_held(link, segment.start, segment.data, held, segment.size, error))
            return false;
    }
    return true;
}

/* The loader's own jump is confirmed, and does not scroll the screen. */
static bool can_run_from_loader(const struct session *session, bool has_low_bytes) {
    return session->listener == LISTENER_LOADER && !has_low_bytes &&
           line_control_register(session->final_line) == session->chip.control;
}

bool session_is_basic(const struct program *program, const struct session_options *options) {
    return program->is_basic && program_has(program, BASIC_START) && !options->has_entry;
}

uint16_t session_entry(const struct program *program, const struct session_options *options) {
    return options->has_entry   ? options->entry
           : program->has_entry ? program->entry
                                : program_span(program).start;
}

/* Only BASIC knows how much memory it may use, so it is started to be asked. */
static bool ask_basic(struct session *session, struct tape_error *error) {
    struct link *link = session->link;
    if (session->was_in_basic)
        return true;
    link_note(link, "Starting BASIC, which counts the memory.");
    return (session->listener == LISTENER_MONITOR || leave_loader(session, error)) &&
           basic_console_start(link, NULL, error) &&
           basic_console_leave(link, &session->basic, error);
}

static bool send_basic(struct session *session, const struct program *program,
                       struct session_report *report, struct tape_error *error) {
    struct link *link = session->link;
    if (!ask_basic(session, error))
        return false;
    struct basic_state loaded = session->basic;
    basic_state_set_program(&loaded, program);
    if (loaded.end >= loaded.memory_size) {
        basic_console_start(link, &session->basic, NULL);
        return link_fail(link, error,
                         "the program takes %u bytes, and this BASIC has room for %u; the machine "
                         "needs more RAM, or RESET if it was given a smaller MEMORY SIZE",
                         loaded.end - BASIC_START, loaded.memory_size - BASIC_START - 1U);
    }
    report->in_basic = true;
    return send_binary(session, program, report, error) && leave_loader(session, error) &&
           basic_console_start(link, &loaded, error) &&
           (!session->options->run || basic_console_run(link, error));
}

/* Code above BASIC's memory, such as a routine for USR, leaves BASIC's program whole. */
static bool can_return_to_basic(const struct session *session, const struct program *program) {
    return session->was_in_basic && !session->options->run &&
           program_span(program).start >= session->basic.memory_size;
}

bool session_send(struct link *link, const struct program *program,
                  const struct session_options *options, struct session_report *report,
                  struct tape_error *error) {
    struct session session = {.link = link, .options = options};
    const bool has_low_bytes = first_byte_within(program, LOADER_FIRST, LOADER_LAST) >= 0;
    if (!session_can_send(program, error) || !session_connect(&session, error))
        return false;
    if (has_low_bytes && !session.has_console)
        return tape_fail(error, "the program has bytes below 0200, where the loader is running; "
                                "that part must be keyed in, or loaded from tape");
    const bool is_basic = session_is_basic(program, options);
    const bool run = options->run && !is_basic;
    *report =
        (struct session_report){.line = link->line, .loader_stays = !session.has_console && !run};
    if (is_basic && session.has_console)
        return send_basic(&session, program, report, error);
    report->in_basic = can_return_to_basic(&session, program);

    const uint16_t entry = session_entry(program, options);
    if (!send_binary(&session, program, report, error))
        return false;
    if (run && can_run_from_loader(&session, has_low_bytes))
        return xmodem_run(link, entry) ||
               link_fail(link, error,
                         "the program is loaded, but the machine did not confirm its start at %04X",
                         entry);
    return leave_loader(&session, error) && type_low_bytes(link, program, error) &&
           (!run || console_go(link, entry, error)) &&
           (!report->in_basic || basic_console_start(link, &session.basic, error));
}

bool session_receive(struct link *link, uint16_t first, uint16_t last, struct program *program,
                     const struct session_options *options, struct session_report *report,
                     struct tape_error *error) {
    struct session session = {.link = link, .options = options};
    if (!session_connect(&session, error))
        return false;
    *report = (struct session_report){.line = link->line, .loader_stays = !session.has_console};

    uint8_t memory[PROGRAM_ADDRESS_SPACE];
    const struct span low = overlap(first, last, LOADER_FIRST, LOADER_LAST);
    const bool by_monitor = low.size > 0 && session.listener == LISTENER_MONITOR;
    uint8_t low_bytes[LOADER_LAST + 1];
    if (by_monitor) {
        link_note(link, "Reading %04X-%04zX with the monitor, before the loader takes its place.",
                  low.first, low.first + low.size - 1);
        if (!console_read_surely(link, low.first, low_bytes, low.size, error))
            return false;
    } else if (low.size > 0) {
        link_note(link, "%04X-%04X holds the loader itself.", LOADER_FIRST, LOADER_LAST);
    }

    const size_t size = last - first + 1U;
    if (!by_monitor || size > low.size) {
        if (!start_loader(&session, error))
            return false;
        /* A command can name all of memory but one byte. */
        const size_t most = size < PROGRAM_ADDRESS_SPACE ? size : size / 2;
        struct xmodem_progress progress = {.total = size};
        const double started = link_now(link);
        for (size_t at = first; at <= last; at += most)
            if (!xmodem_read(link, (uint16_t)at, memory + at, most, &progress, error))
                return false;
        report->binary_size = size;
        report->binary_seconds = link_now(link) - started;
    }
    if (by_monitor)
        memcpy(memory + low.first, low_bytes, low.size);
    program_put(program, first, memory + first, size);
    if (leave_loader(&session, error) &&
        (!session.was_in_basic || basic_console_start(link, &session.basic, error)))
        report->in_basic = session.was_in_basic;
    else
        link_note(link, "The bytes are good, but %s.", error->message);
    return true;
}

double session_line_share(const struct session_report *report) {
    return (double)report->binary_size * line_character_seconds(report->line) /
           report->binary_seconds;
}
