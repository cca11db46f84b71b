#include "tools/jobs/serial/bit_bang.h"

#include <math.h>
#include <stdio.h>

#include "emu/machine.h"
#include "tools/jobs/serial/console.h"

enum { CARRIER_BAUD = 1200, DATA_BITS = 8, MOST_EDGES = 256 };

/* What the real TANBUG needs at 110 baud to echo a key, and to answer Return. */
static const double key_seconds = 0.3;
static const double return_seconds = 0.9;
/* Longer than a slow character, for a machine that is later than that. */
static const double quiet_seconds = 0.2;

/* The CP2101 has no second stop bit, but a parity bit makes a character just as long. */
static bool set_carrier(struct link *link) {
    return link_set_line(link, (struct line){CARRIER_BAUD, {8, LINE_NO_PARITY, 2}}, NULL) ||
           link_set_line(link, (struct line){CARRIER_BAUD, {8, LINE_EVEN, 1}}, NULL);
}

/* Waits until the next key may follow. True if a slow character came back. */
static bool press(struct link *link, char key, double patience) {
    uint8_t bits[1 + DATA_BITS] = {0}; /* the idle line is the stop bits */
    for (unsigned i = 0; i < DATA_BITS; i++)
        bits[1 + i] = (unsigned)key >> i & 1 ? 0xFF : 0x00;
    link_discard(link);
    link_write(link, bits, sizeof bits); /* at once, so that no gap stretches a bit */

    const double usual_end = link_deadline(link, key == '\r' ? return_seconds : key_seconds);
    double end = link_deadline(link, patience);
    size_t edges = 0;
    for (int count = 0, byte;
         count < MOST_EDGES && (byte = link_get_by(link, fmax(end, usual_end))) != LINK_TIMEOUT;
         count++) {
        end = link_deadline(link, quiet_seconds);
        edges += byte == 0;
    }
    return edges > 0;
}

bool bit_bang_is_echoed(struct link *link) {
    return set_carrier(link) && press(link, CONSOLE_SPOILER, 2 * key_seconds);
}

void bit_bang_raise_rate(struct link *link, bool is_echoed) {
    char keys[32];
    snprintf(keys, sizeof keys, "%c\rM%X\r%X\r", CONSOLE_SPOILER, MACHINE_ACIA + ACIA_CONTROL,
             line_control_register((struct line){LINE_DEFAULT_BAUD, line_8n1}));
    if (!set_carrier(link))
        return;
    for (const char *key = keys; *key; key++) {
        const bool awaits_echo = is_echoed && key[1] != '\0'; /* the last comes at the new rate */
        if (!press(link, *key, awaits_echo ? LINK_PATIENCE : 0) && awaits_echo)
            return;
    }
}
