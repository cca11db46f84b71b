#include "tools/jobs/serial/line.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    CONTROL_RATE = 0x0F,
    CONTROL_INTERNAL_CLOCK = 0x10,
    CONTROL_WORD_SHIFT = 5,
    CONTROL_TWO_STOP_BITS = 0x80,
    COMMAND_PARITY_ON = 0x20,
    COMMAND_PARITY_SHIFT = 6,
    COMMAND_PARITY = 0xE0,
};

/* The control register numbers these from 1. */
static const uint32_t rates[] = {50,   75,   110,  134,  150,  300,  600,  1200,
                                 1800, 2400, 3600, 4800, 7200, 9600, 19200};
static const char parity_letters[] = "NOEMS";

const struct line_framing line_8n1 = {8, LINE_NO_PARITY, 1};

uint32_t line_rate_at(size_t index) {
    return index < sizeof rates / sizeof *rates ? rates[index] : 0;
}

bool line_parse_baud(const char *text, uint32_t *baud, struct tape_error *error) {
    const char *whole = strcmp(text, "134.5") == 0 ? "134" : text;
    for (size_t i = 0; line_rate_at(i) != 0; i++) {
        char rate[12];
        snprintf(rate, sizeof rate, "%u", rates[i]);
        if (strcmp(whole, rate) == 0) {
            *baud = rates[i];
            return true;
        }
    }
    return tape_fail(error,
                     "the 6551 has no rate '%s'; it has 50, 75, 110, 134.5, 150, 300, 600, 1200, "
                     "1800, 2400, 3600, 4800, 7200, 9600 and 19200",
                     text);
}

static bool has_only_one_stop_bit(struct line_framing framing) {
    return framing.data_bits == 8 && framing.parity != LINE_NO_PARITY;
}

bool line_parse_framing(const char *text, struct line_framing *framing, struct tape_error *error) {
    const char *letter =
        strlen(text) == 3 ? strchr(parity_letters, toupper((unsigned char)text[1])) : NULL;
    if (!letter || text[0] < '5' || text[0] > '8' || text[2] < '1' || text[2] > '2')
        return tape_fail(error,
                         "'%s' is not a framing; give 5 to 8 data bits, a parity of N, O, E, M or "
                         "S, and 1 or 2 stop bits, as in 8N1",
                         text);
    *framing = (struct line_framing){.data_bits = (uint8_t)(text[0] - '0'),
                                     .parity = (enum line_parity)(letter - parity_letters),
                                     .stop_bits = (uint8_t)(text[2] - '0')};
    if (framing->stop_bits == 2 && has_only_one_stop_bit(*framing))
        return tape_fail(error, "the 6551 has no %s; after 8 bits and parity it has one stop bit",
                         text);
    return true;
}

struct line_name line_name(struct line line) {
    struct line_name name;
    snprintf(name.text, sizeof name.text, "%u%s baud %u%c%u", line.baud,
             line.baud == 134 ? ".5" : "", line.framing.data_bits,
             parity_letters[line.framing.parity], line.framing.stop_bits);
    return name;
}

double line_character_seconds(struct line line) {
    const struct line_framing framing = line.framing;
    return (1.0 + framing.data_bits + (framing.parity != LINE_NO_PARITY) + framing.stop_bits) /
           line.baud;
}

uint8_t line_control_register(struct line line) {
    unsigned rate = 0;
    while (line_rate_at(rate + 1) != 0 && rates[rate] < line.baud)
        rate++;
    return (uint8_t)((rate + 1) | CONTROL_INTERNAL_CLOCK |
                     (8U - line.framing.data_bits) << CONTROL_WORD_SHIFT |
                     (line.framing.stop_bits == 2 ? CONTROL_TWO_STOP_BITS : 0));
}

uint8_t line_command_register(struct line line, uint8_t command) {
    const unsigned parity = line.framing.parity;
    if (parity == LINE_NO_PARITY)
        return (uint8_t)(command & ~COMMAND_PARITY_ON);
    return (uint8_t)((command & ~(unsigned)COMMAND_PARITY) | COMMAND_PARITY_ON |
                     (parity - LINE_ODD) << COMMAND_PARITY_SHIFT);
}

bool line_from_registers(uint8_t control, uint8_t command, struct line *line) {
    if ((control & CONTROL_RATE) == 0 || !(control & CONTROL_INTERNAL_CLOCK))
        return false;
    struct line_framing framing = {(uint8_t)(8 - (control >> CONTROL_WORD_SHIFT & 3)),
                                   LINE_NO_PARITY, 1};
    if (command & COMMAND_PARITY_ON)
        framing.parity = (enum line_parity)(LINE_ODD + (command >> COMMAND_PARITY_SHIFT));
    if ((control & CONTROL_TWO_STOP_BITS) && !has_only_one_stop_bit(framing))
        framing.stop_bits = 2;
    *line = (struct line){rates[(control & CONTROL_RATE) - 1], framing};
    return true;
}
