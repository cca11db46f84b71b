#include "tools/jobs/serial/search.h"

#include <string.h>

#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/basic_console.h"
#include "tools/jobs/serial/bit_bang.h"
#include "tools/jobs/serial/console.h"
#include "tools/jobs/serial/install.h"
#include "tools/jobs/serial/xmodem.h"

enum { PROBES = 3, LONGEST_ANSWER = 160, LONGEST_BANNER = 48, MOST_LINES = 32 };

/* The loader answers only after 0.28 s of quiet. */
static const double answer_seconds = 0.45;
/* An emulator's pty may ignore our rate and answer at 110 baud, with 0.1 s between characters. */
static const double quiet_seconds = 0.2;

/* What an answer suggests, from least to most telling. */
enum heard { SILENCE, GARBAGE, LOOPBACK, STRANGER, BASIC, MONITOR, LOADER };

struct answer {
    uint8_t bytes[LONGEST_ANSWER];
    size_t size;
};

static struct answer ask(struct link *link, uint8_t key, double seconds) {
    struct answer answer = {0};
    link_discard(link);
    link_put(link, key);
    const int first = link_get(link, seconds);
    if (first != LINK_TIMEOUT) {
        answer.bytes[0] = (uint8_t)first;
        answer.size = 1 + link_gather(link, quiet_seconds, answer.bytes + 1, LONGEST_ANSWER - 1);
    }
    return answer;
}

static bool has_new_line(const struct answer *answer) {
    for (size_t i = 1; i < answer->size; i++)
        if ((answer->bytes[i - 1] & ASCII_MASK) == '\r' && (answer->bytes[i] & ASCII_MASK) == '\n')
            return true;
    return false;
}

static bool is_only(const struct answer *answer, uint8_t byte) {
    return answer->size == 1 && answer->bytes[0] == byte;
}

static bool is_request(const struct answer *answer) {
    return answer->size > 0 && answer->size <= 2 && xmodem_is_request(answer->bytes[0]) &&
           xmodem_is_request(answer->bytes[answer->size - 1]);
}

static enum heard monitor_or_stranger(struct link *link) {
    return console_reach_prompt(link) ? MONITOR : STRANGER;
}

/* BASIC, a waiting bootstrap and a looped cable all echo ESC. Only BASIC starts a new line at its
 * erase key, and only the bootstrap stops echoing once it has had its fill. */
static enum heard examine_echo(struct link *link) {
    struct answer answer = ask(link, BASIC_CONSOLE_ERASE_LINE, LINK_PATIENCE);
    if (answer.size == 3 && answer.bytes[0] == BASIC_CONSOLE_ERASE_LINE && has_new_line(&answer))
        return BASIC;
    answer = ask(link, '\r', LINK_PATIENCE);
    if (!is_only(&answer, '\r'))
        return has_new_line(&answer) ? monitor_or_stranger(link) : GARBAGE;
    if (!install_abandon_bootstrap(link))
        return LOOPBACK;
    return console_reach_prompt(link) ? MONITOR : GARBAGE;
}

static enum heard probe(struct link *link, double seconds) {
    enum heard heard = SILENCE;
    int requests = 0;
    for (int i = 0; i < PROBES; i++) {
        const struct answer answer = ask(link, ASCII_ESC, seconds);
        if (answer.size == 0)
            return heard;
        heard = GARBAGE;
        if (is_request(&answer) && ++requests == 2)
            return LOADER;
        if (is_only(&answer, ASCII_ESC))
            return examine_echo(link);
        if (has_new_line(&answer))
            return answer.bytes[0] == '?' && answer.size == 3 ? MONITOR : monitor_or_stranger(link);
    }
    return heard;
}

/* The rate that `send` leaves, the other fast one, and the monitor's own. Fast ones come first, as
 * a slow receiver does not notice a fast character. */
static const uint32_t likely_rates[] = {LINE_DEFAULT_BAUD, LINE_TOP_BAUD, LINE_RESET_BAUD};
enum { LIKELY_RATES = sizeof likely_rates / sizeof *likely_rates };

struct plan {
    struct line lines[MOST_LINES];
    size_t count;
};

static void plan_add(struct plan *plan, uint32_t baud, struct line_framing framing) {
    const struct line line = {baud, framing};
    for (size_t i = 0; i < plan->count; i++)
        if (strcmp(line_name(plan->lines[i]).text, line_name(line).text) == 0)
            return;
    plan->lines[plan->count++] = line;
}

/* Tries lines `first` to `end` of the plan, until something can be recognised. */
static enum heard follow(struct link *link, const struct plan *plan, size_t first, size_t end,
                         double seconds, enum heard best) {
    for (size_t i = first; i < end && best <= GARBAGE; i++) {
        const enum heard heard =
            link_set_line(link, plan->lines[i], NULL) ? probe(link, seconds) : SILENCE;
        best = heard > best ? heard : best;
    }
    return best;
}

/* ESC does harm in two cases. It can make TANBUG write past its screen if it is printing, as after
 * RESET. And it stores a half-typed value, which an interrupted change of rate may have left. A
 * BASIC program ignores it, and needs Ctrl-C. True if a key was echoed rightly. */
static bool prepare_for_escape(struct link *link, const struct plan *plan, size_t count) {
    bool echoed = false;
    for (size_t i = 0; i < count && !echoed; i++) {
        uint8_t heard[LONGEST_BANNER];
        if (!link_set_line(link, plan->lines[i], NULL))
            continue;
        link_put(link, CONSOLE_SPOILER);
        echoed = link_gather(link, quiet_seconds, heard, sizeof heard) == 1 &&
                 heard[0] == CONSOLE_SPOILER;
        link_put(link, ASCII_ETX);
        link_gather(link, quiet_seconds, heard, sizeof heard);
    }
    return echoed;
}

struct findings {
    enum heard heard;
    bool echoes_keys;    /* at some rate, a single key came back as it was sent */
    bool answers_slowly; /* a bit-banged key had an answer */
};

static void raise_rate(struct link *link, bool is_echoed) {
    link_note(link, "This adapter seems to lack 110 baud, so the monitor is being moved to 9600.");
    bit_bang_raise_rate(link, is_echoed);
}

static void look_after_raising_rate(struct link *link, struct findings *found) {
    struct plan raised = {0};
    plan_add(&raised, LINE_DEFAULT_BAUD, line_8n1);
    raise_rate(link, true);
    found->echoes_keys = prepare_for_escape(link, &raised, 1);
    found->heard = follow(link, &raised, 0, 1, answer_seconds, found->heard);
}

#define KEYS_FOR_9600                                                                              \
    "on the Microtan's own keyboard type MBFD3, 1E, MBFD2, 89, M0 and 21, each with Return"

static bool explain(const struct link *link, struct findings found, struct tape_error *error) {
    if (found.heard == GARBAGE && found.echoes_keys)
        return link_fail(link, error,
                         "single keys come back, but longer answers are garbled. The likely cause "
                         "is a W65C51N under the real TANBUG, which overruns that chip: fit an "
                         "older 6551, or start the loader first (see `microtan loader --help`)");
    if (found.heard <= GARBAGE && found.answers_slowly)
        return link_fail(link, error,
                         "only garbage comes back, at every baud rate. If the adapter lacks 110 "
                         "baud, as FTDI and CP210x chips do, " KEYS_FOR_9600
                         ", and try again. Otherwise check the ground wire (E1 pin 7)");
    switch (found.heard) {
    case SILENCE:
        return link_fail(
            link, error,
            "nothing answers. Check that E1 pin 12 goes to the computer's TxD, pin 3 to its RxD "
            "and pin 7 to ground, and that pins 8, 10 and 11 (CTS, DCD, DSR) are held low, not "
            "tied to +5 V by a header; then press RESET, and no other key. With an FTDI or CP210x "
            "adapter, " KEYS_FOR_9600 ". TANBUG 1 has no serial console: start the loader first "
            "(see `microtan loader --help`)");
    case LOOPBACK:
        return link_fail(link, error,
                         "every byte comes straight back; look for a short between TxD and RxD "
                         "(E1 pins 3 and 12), or a loopback plug");
    case STRANGER:
        return link_fail(
            link, error,
            "something answers, but not the monitor or BASIC; press RESET, or use `send --text` "
            "to type into it");
    default:
        return link_fail(link, error,
                         "only garbage comes back, at every baud rate; press RESET, give the "
                         "machine's --baud and --framing, and check the ground wire (E1 pin 7) and "
                         "that an RS232 port is on pins 3 and 12, not the TTL pins 6 and 4. "
                         "With an FTDI or CP210x adapter, " KEYS_FOR_9600);
    }
}

bool search_for_listener(struct link *link, struct line hint, enum listener *listener,
                         struct tape_error *error) {
    const struct line_framing framing = hint.framing.data_bits ? hint.framing : line_8n1;
    struct plan plan = {0};
    plan_add(&plan, hint.baud ? hint.baud : LINE_DEFAULT_BAUD, framing);
    for (size_t i = 0; i < LIKELY_RATES; i++)
        plan_add(&plan, likely_rates[i], line_8n1);
    const size_t likely = plan.count;
    for (size_t i = 0; line_rate_at(i) != 0; i++)
        plan_add(&plan, line_rate_at(i), framing);

    struct findings found = {.echoes_keys = prepare_for_escape(link, &plan, likely)};
    /* The slowest rate comes after bit-banging, as it takes seconds to fail. */
    found.heard = follow(link, &plan, 0, likely - 1, answer_seconds, SILENCE);
    found.answers_slowly = found.heard <= GARBAGE && !found.echoes_keys && bit_bang_is_echoed(link);
    if (found.answers_slowly)
        look_after_raising_rate(link, &found);
    found.heard = follow(link, &plan, likely - 1, likely, answer_seconds, found.heard);
    if (found.heard == SILENCE)
        found.heard = follow(link, &plan, 0, likely, answer_seconds, found.heard);
    if (found.heard <= GARBAGE && !found.echoes_keys) {
        link_note(link, "No clear answer at the usual rates; trying the others.");
        found.heard = follow(link, &plan, likely, plan.count, answer_seconds, found.heard);
    }
    /* The first try may have met noise, or the adapter may drop the 00s of the echo as faulty. */
    const bool is_doubtful =
        found.heard == GARBAGE || (found.heard == SILENCE && found.answers_slowly);
    if (is_doubtful && !found.echoes_keys)
        raise_rate(link, found.answers_slowly);
    /* What was heard may also have been a late answer to another rate. */
    if (is_doubtful || found.heard == STRANGER) {
        const enum heard again = follow(link, &plan, 0, likely, LINK_PATIENCE, SILENCE);
        found.heard = again > found.heard ? again : found.heard;
    }

    *listener = found.heard == LOADER  ? LISTENER_LOADER
                : found.heard == BASIC ? LISTENER_BASIC
                                       : LISTENER_MONITOR;
    return found.heard >= BASIC || explain(link, found, error);
}

static bool answers_return(struct link *link, struct line line) {
    if (!link_set_line(link, line, NULL))
        return false;
    const struct answer answer = ask(link, '\r', answer_seconds);
    return has_new_line(&answer);
}

bool search_for_typing_line(struct link *link, struct line line, struct tape_error *error) {
    if (line.framing.data_bits == 0)
        line.framing = line_8n1;
    if (line.baud != 0)
        return link_set_line(link, line, error);
    for (size_t i = 0; i < 2 * LIKELY_RATES; i++)
        if (answers_return(link, (struct line){likely_rates[i % LIKELY_RATES], line.framing}))
            return true;
    if (bit_bang_is_echoed(link)) {
        raise_rate(link, true);
        return answers_return(link, (struct line){LINE_DEFAULT_BAUD, line_8n1}) ||
               explain(link, (struct findings){.answers_slowly = true}, error);
    }
    line.baud = LINE_RESET_BAUD;
    link_note(link, "Nothing answered Return, so the rate is the monitor's own, %u baud.",
              line.baud);
    return link_set_line(link, line, NULL) || explain(link, (struct findings){SILENCE}, error);
}
