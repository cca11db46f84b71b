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
        if (labs(says) > STRETCH_REACH || misreading > STRETCH_LEGIBLE_ERROR ||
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

/* Likelihood ratios for a value that a link demands, and for one that the layout forbids. */
#define DEMANDED 1e5F
#define FORBIDDEN 1e-3F

enum { LONGEST_LINE = BASIC_LINE_HEADER + BASIC_MOST_TOKENS + 1 };

static bool is_legible_word(const struct stretch *block, size_t at) {
    return stretch_is_legible(block, at) && stretch_is_legible(block, at + 1);
}

/* The offset that the link at `line` leads to; 0 if it is illegible, or no line's link. */
static size_t follow_link(const struct stretch *block, size_t line) {
    if (!is_legible_word(block, line))
        return 0;
    const size_t next = (size_t)bytes_read_le(block->data + line, 2) - block->start;
    return next > line + BASIC_LINE_HEADER && next <= line + LONGEST_LINE && next < block->size
               ? next
               : 0;
}

/* The start of the line that holds `offset`, by way of a sound line before it; else SIZE_MAX. */
static size_t find_line(const struct stretch *block, size_t offset) {
    const size_t lowest = offset > 2 * (size_t)LONGEST_LINE ? offset - 2 * (size_t)LONGEST_LINE : 0;
    size_t line = lowest == 0 && block->start == BASIC_START ? 0 : SIZE_MAX;
    for (size_t at = lowest; at < offset; at++) {
        const size_t next = follow_link(block, at);
        if (next != 0 && next <= offset &&
            (at == line || (block->start == BASIC_START && find_close(block, at) + 1 == next)))
            line = next;
    }
    return line;
}

/* Where the line at `line` ends by its 00; 0 if an unclear byte comes first. */
static size_t legible_end(const struct stretch *block, size_t line) {
    for (size_t at = line + BASIC_LINE_HEADER; stretch_is_legible(block, at); at++)
        if (block->data[at] == 0)
            return at + 1;
    return 0;
}

bool stretch_weigh_line_values(const struct stretch *block, size_t offset, float *weights) {
    const size_t line = find_line(block, offset);
    if (line == SIZE_MAX)
        return false;
    if (offset < line + 2) {
        const size_t end = legible_end(block, line);
        if (end != 0)
            weights[(uint8_t)((block->start + end) >> 8 * (offset - line))] += logf(DEMANDED);
        return true;
    }
    const size_t next = follow_link(block, line);
    if (next != 0 && offset >= line + BASIC_LINE_HEADER)
        weights[0] += logf(offset + 1 == next ? DEMANDED : FORBIDDEN);
    return next != 0;
}
