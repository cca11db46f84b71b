/* A line of BASIC opens with the address of the byte after its closing 00. */
#include "libtape/program/basic.h"
#include "libtape/program/stretch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Other bytes give one particular link once in 65536 times, and then begin a statement once in
 * eight. */
#define ACCIDENT_CHANCE (1.0F / 65536 / 8)

/* The 00 before a line may be lost, or be one of the spoilt bytes at the edge of a dropout. */
enum { EDGE_BYTES = 3 };

/* The offset of the 00 that would close a line at `line`; 0 if no line can start there. */
static size_t find_close(const struct stretch *stretch, size_t line) {
    const uint8_t *data = stretch->data;
    const size_t text = line + BASIC_LINE_HEADER;
    if ((line >= stretch->first + EDGE_BYTES && data[line - 1] != 0) || data[line + 1] == 0 ||
        bytes_read_le(data + line + 2, 2) > BASIC_LAST_LINE)
        return 0;
    const size_t left = stretch->end - text;
    const uint8_t *close =
        memchr(data + text, 0, left <= BASIC_MOST_TOKENS ? left : BASIC_MOST_TOKENS + 1);
    return close != NULL && close > data + text ? (size_t)(close - data) : 0;
}

/* The chance that the link is misread, or that the line ends elsewhere. */
static float misreading_chance(const struct stretch *stretch, size_t line, size_t close) {
    const float *errors = stretch->error_probabilities;
    return errors[line] + errors[line + 1] + errors[close];
}

bool stretch_weigh_links(const struct stretch *stretch, float *weights) {
    float weight = 0;
    long shift = 0;
    size_t tries = 1; /* each is another chance of an accident */
    for (size_t line = stretch->first; line + BASIC_LINE_HEADER < stretch->end; line++) {
        const size_t close = find_close(stretch, line);
        if (close == 0)
            continue;
        const size_t text = line + BASIC_LINE_HEADER;
        const long says =
            (long)bytes_read_le(stretch->data + line, 2) - (long)(stretch->start + close + 1);
        const float misreading = misreading_chance(stretch, line, close);
        if (labs(says) > STRETCH_REACH || misreading > 0.01F ||
            !basic_examine(stretch->data + text, close - text).begins_statement) {
            tries += line >= stretch->first + EDGE_BYTES ? 1 : 0;
            continue;
        }
        /* Bytes are missing inside the stretch, where the signal does not show it. */
        if (weight > 0 && says != shift)
            return false;
        shift = says;
        weight -= logf(ACCIDENT_CHANCE + misreading);
        line = close;
    }
    weights[STRETCH_REACH + shift] += fmaxf(weight - logf((float)tries), 0);
    return true;
}
