/* The settings of a serial line, and how the 6551's registers express them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libtape/base/error.h"

enum line_parity { LINE_NO_PARITY, LINE_ODD, LINE_EVEN, LINE_MARK, LINE_SPACE };

struct line_framing {
    uint8_t data_bits; /* 0 where a framing is optional and none was given */
    enum line_parity parity;
    uint8_t stop_bits;
};

struct line {
    uint32_t baud; /* 134 stands for 134.5 */
    struct line_framing framing;
};

enum { LINE_RESET_BAUD = 110, LINE_DEFAULT_BAUD = 9600, LINE_TOP_BAUD = 19200 };

extern const struct line_framing line_8n1;

/* The 6551's rates, slowest first; 0 past the last. */
uint32_t line_rate_at(size_t index);

/* One of the 6551's rates. */
bool line_parse_baud(const char *text, uint32_t *baud, struct tape_error *error);

/* Such as "8N1" or "7e2", if the 6551 has it. */
bool line_parse_framing(const char *text, struct line_framing *framing, struct tape_error *error);

struct line_name {
    char text[32];
};

/* Such as "9600 baud 8N1". */
struct line_name line_name(struct line line);

/* The time that one character takes, start and stop bits included. */
double line_character_seconds(struct line line);

/* The 6551's control register for a line, and `command` with its parity bits set for it. */
uint8_t line_control_register(struct line line);
uint8_t line_command_register(struct line line, uint8_t command);

/* False if the registers select a clock that the TANEX does not have. */
bool line_from_registers(uint8_t control, uint8_t command, struct line *line);
