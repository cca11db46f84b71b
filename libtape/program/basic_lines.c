/* A tokenised program as a chain of lines: checking it, finding the lines again after damage, and
 * listing them. */
#include "libtape/base/array.h"
#include "libtape/program/basic.h"

#include <stdlib.h>
#include <string.h>

/* How far from its own address a line is still believed to be one. A dropout of five seconds at
 * the fast speed loses this many bytes; a wider bound lets more noise pass for a link. */
enum { GREATEST_SHIFT = 1024 };

/* How far a miscount of one dropout's bytes moves a line. */
enum { SLIGHT_SHIFT = 8 };

/* The line numbers that one message names. */
enum { MOST_NAMED = 40 };

struct image {
    const uint8_t *data;
    size_t size;
    const bool *doubtful; /* may be NULL */
};

static bool any_doubt(const struct image *image, size_t from, size_t count) {
    for (size_t at = from; image->doubtful && at < from + count && at < image->size; at++)
        if (image->doubtful[at])
            return true;
    return false;
}

/* As in BASIC, only the high byte of a link shows the end. */
static bool is_end(const struct image *image, size_t line) {
    return line + 2 <= image->size && image->data[line + 1] == 0;
}

/* The offset of the line's first 00, which should close it; 0 if there is none in reach. */
static size_t first_zero(const struct image *image, size_t line) {
    const size_t text = line + BASIC_LINE_HEADER;
    for (size_t at = text; at < image->size && at - text <= BASIC_MOST_TOKENS; at++)
        if (image->data[at] == 0)
            return at;
    return 0;
}

/* The offset at which the line's link says that its closing 00 lies. It may be out of range. */
static long linked_close(const struct image *image, size_t line) {
    return (long)bytes_read_le(image->data + line, 2) - BASIC_START - 1;
}

size_t basic_program_size(const uint8_t *data, size_t size) {
    const struct image image = {data, size, NULL};
    size_t line = 0;
    while (!is_end(&image, line)) {
        const size_t close = first_zero(&image, line);
        if (close == 0 || (long)close != linked_close(&image, line))
            return 0;
        line = close + 1;
    }
    return line > 0 ? line + 2 : 0;
}

struct program_segment basic_segment(const struct program *program) {
    struct program_segment segment = {.start = BASIC_START, .data = program->memory + BASIC_START};
    if (program_has(program, BASIC_START))
        program_next_segment(program, &segment);
    return segment;
}

bool basic_leaves_bytes_out(const struct program *program, struct tape_error *caveat) {
    const struct program_segment basic = basic_segment(program);
    const size_t kept = basic_program_size(basic.data, basic.size);
    if (kept == 0 || program_size(program) <= kept + 1)
        return false;
    tape_fail(caveat, "holds only the BASIC at 0401-%04zX, and not the other %zu bytes",
              BASIC_START + kept - 1, program_size(program) - kept);
    return true;
}

static struct basic_line line_between(const struct image *image, size_t offset, size_t close) {
    const size_t text = offset + BASIC_LINE_HEADER;
    return (struct basic_line){.offset = offset,
                               .size = close + 1 - offset,
                               .text_offset = text,
                               .text_size = close - text,
                               .has_number = true,
                               .is_doubtful = any_doubt(image, offset, close + 1 - offset),
                               .number = bytes_read_le(image->data + offset + 2, 2)};
}

/* The line at `offset` as its first 00 ends it. It is placed if its link agrees. */
static bool line_by_zero(const struct image *image, size_t offset, struct basic_line *line) {
    const size_t close = first_zero(image, offset);
    if (close == 0)
        return false;
    *line = line_between(image, offset, close);
    const long shift = linked_close(image, offset) - (long)close;
    line->is_placed = labs(shift) <= GREATEST_SHIFT;
    line->shift = line->is_placed ? (int)shift : 0;
    /* A link and a 00 that agree vouch for each other, so doubt of one does not touch the text. */
    if (shift == 0 && !(any_doubt(image, offset, 2) && any_doubt(image, close, 1)))
        line->is_doubtful = any_doubt(image, offset + 2, close - offset - 2);
    return true;
}

/* The line at `offset` as its link ends it, for when damage has made or removed a 00. */
static bool line_by_link(const struct image *image, size_t offset, int shift,
                         struct basic_line *line) {
    const size_t text = offset + BASIC_LINE_HEADER;
    if (text >= image->size)
        return false;
    const size_t close = (size_t)(linked_close(image, offset) - shift);
    if (close <= text || close >= image->size || close - text > BASIC_MOST_TOKENS ||
        (image->data[close] != 0 && !any_doubt(image, close, 1)))
        return false;
    *line = line_between(image, offset, close);
    line->is_doubtful = line->is_placed = true;
    line->shift = shift;
    return true;
}

/* Whether a link leads to the end, or to a line whose own link agrees with the same shift. */
static bool is_confirmed(const struct image *image, const struct basic_line *line) {
    const size_t offset = line->offset + line->size;
    struct basic_line next;
    if (is_end(image, offset))
        return image->size - offset <= 3;
    return line_by_zero(image, offset, &next) && next.is_placed && next.shift == line->shift &&
           next.number > line->number;
}

/* What the walk knows from the lines so far. */
struct walk {
    int shift;
    long number; /* of the last line that was not doubtful; -1 at first */
};

static bool is_in_order(const struct walk *walk, const struct basic_line *line) {
    return (long)line->number > walk->number && line->number <= BASIC_LAST_LINE;
}

/* A line between two dropouts may have no neighbour to confirm it. It is marked in any case. */
static bool is_slightly_adrift(const struct image *image, const struct basic_line *line) {
    return line->is_doubtful && abs(line->shift) <= SLIGHT_SHIFT &&
           basic_examine(image->data + line->text_offset, line->text_size).begins_statement;
}

/* Whether a line starts at `offset`, on its own evidence. Noise gives a link that agrees exactly
 * at one place in 65536; any other shift needs the next line to agree too. */
static bool starts_line(const struct image *image, size_t offset, const struct walk *walk,
                        struct basic_line *line) {
    if (line_by_zero(image, offset, line) && line->is_placed && line->text_size > 0) {
        const bool is_exact = line->shift == walk->shift || line->shift == 0;
        /* Authors poke a line's number to 0, so that it cannot be edited. */
        if (is_in_order(walk, line)
                ? is_exact || is_confirmed(image, line) || is_slightly_adrift(image, line)
                : is_exact && !line->is_doubtful && is_confirmed(image, line))
            return true;
    }
    return offset > 0 && image->data[offset - 1] == 0 &&
           !any_doubt(image, offset - 1, 1 + BASIC_LINE_HEADER) &&
           line_by_link(image, offset, walk->shift, line) && is_in_order(walk, line);
}

/* The first offset after this one, and before `limit`, at which a line starts; else `limit`. */
static size_t next_start(const struct image *image, size_t offset, size_t limit,
                         const struct walk *walk) {
    struct basic_line line;
    do
        offset++;
    while (offset < limit && !starts_line(image, offset, walk, &line));
    return offset;
}

/* The line at an offset where the line before says that one starts. LOAD links the lines again,
 * so a wrong link alone is no fault. */
static bool continues_chain(const struct image *image, size_t offset, const struct walk *walk,
                            struct basic_line *line) {
    struct basic_line by_link;
    const bool has_zero = line_by_zero(image, offset, line);
    if (has_zero && line->is_placed && line->shift == walk->shift)
        return true;
    if (line_by_link(image, offset, walk->shift, &by_link) &&
        (!any_doubt(image, offset, 2) || is_confirmed(image, &by_link)) &&
        next_start(image, offset, offset + by_link.size, walk) == offset + by_link.size) {
        *line = by_link;
        return true;
    }
    if (!has_zero || line->is_doubtful)
        return has_zero && starts_line(image, offset, walk, line);
    line->is_placed = line->is_placed && is_confirmed(image, line);
    return true;
}

/* What lies between `offset` and the next line, or the end. It keeps its number if it can be one
 * line. */
static struct basic_line stretch_until(const struct image *image, size_t offset, size_t end) {
    struct basic_line line = {offset, end - offset, offset, end - offset};
    if (line.size > BASIC_LINE_HEADER) {
        const size_t close = image->data[end - 1] == 0 ? end - 1 : end;
        if (close - offset - BASIC_LINE_HEADER <= BASIC_MOST_TOKENS &&
            !any_doubt(image, offset + 2, 2))
            line = line_between(image, offset, close);
        line.size = end - offset;
    }
    line.is_doubtful = true;
    return line;
}

/* A 00 that damage made must not end the listing, so a doubtful end counts only if it is where the
 * file ends, or no line follows it. */
static bool ends_program(const struct image *image, size_t offset, const struct walk *walk) {
    if (!is_end(image, offset))
        return false;
    const size_t left = image->size - offset;
    return !any_doubt(image, offset + 1, 1) || left <= 3 ||
           (image->data[offset + 2] == 0 && !any_doubt(image, offset + 2, 1) &&
            next_start(image, offset, image->size, walk) == image->size);
}

/* A wrong number would replace a sound line when the listing is read back, or move this one. */
static void drop_numbers_out_of_order(struct basic_lines *lines) {
    unsigned ceiling = BASIC_LAST_LINE + 1;
    for (size_t i = lines->count; i-- > 0;) {
        struct basic_line *line = &lines->items[i];
        if (line->is_doubtful && line->number >= ceiling)
            line->has_number = false;
        else if (!line->is_doubtful)
            ceiling = line->number;
    }
    long floor = -1;
    for (size_t i = 0; i < lines->count; i++) {
        struct basic_line *line = &lines->items[i];
        if (line->is_doubtful && (long)line->number <= floor)
            line->has_number = false;
        if (line->has_number)
            floor = line->number;
    }
}

bool basic_split(const uint8_t *data, size_t size, const bool *doubtful,
                 struct basic_lines *lines) {
    const struct image image = {data, size, doubtful};
    struct walk walk = {.number = -1};
    *lines = (struct basic_lines){0};
    for (size_t offset = 0; offset < size;) {
        lines->has_end = ends_program(&image, offset, &walk);
        if (lines->has_end)
            break;
        struct basic_line line;
        if (!continues_chain(&image, offset, &walk, &line))
            line = stretch_until(&image, offset, next_start(&image, offset, size, &walk));
        if (!array_reserve(&lines->items, &lines->capacity, lines->count + 1, sizeof line))
            return false;
        lines->items[lines->count++] = line;
        if (line.is_placed)
            walk.shift = line.shift;
        if (!line.is_doubtful)
            walk.number = line.number;
        offset += line.size;
    }
    drop_numbers_out_of_order(lines);
    return true;
}

void basic_list_line(const uint8_t *data, const struct basic_line *line, struct bytes *text) {
    if (line->has_number)
        bytes_printf(text, "%u ", line->number);
    for (size_t done = 0; done < line->text_size;) {
        uint8_t tokens[BASIC_MOST_TOKENS];
        size_t count = 0;
        for (; count < sizeof tokens && done < line->text_size; done++) {
            const uint8_t byte = data[line->text_offset + done];
            tokens[count++] = byte ? byte : BASIC_LOST_MARK;
        }
        basic_spell(tokens, count, text);
    }
}

/* Appends the comment that goes before a doubtful line, and adds the line to `names`. */
static void mark_doubt(const struct basic_lines *lines, size_t index, struct bytes *text,
                       struct bytes *names) {
    const struct basic_line *line = &lines->items[index];
    const size_t first = BASIC_START + line->offset, last = first + line->size - 1;
    if (line->has_number) {
        bytes_printf(text, BASIC_DOUBT_MARK " line %u, at %04zX-%04zX, is doubtful\n", line->number,
                     first, last);
        bytes_printf(names, "%u", line->number);
        return;
    }
    bytes_printf(text, BASIC_DOUBT_MARK " lines are lost at %04zX-%04zX; what was heard: ", first,
                 last);
    while (index > 0 && !lines->items[index].has_number)
        index--;
    if (lines->items[index].has_number)
        bytes_printf(names, "what follows %u", lines->items[index].number);
    else
        bytes_printf(names, "the start");
}

bool basic_list_damaged(const uint8_t *data, size_t size, const bool *doubtful, struct bytes *text,
                        struct tape_error *error) {
    struct basic_lines lines;
    struct bytes names = {0}, unnamed = {0};
    size_t doubts = 0;
    const bool was_split = basic_split(data, size, doubtful, &lines);
    for (size_t i = 0; i < lines.count; i++) {
        if (lines.items[i].is_doubtful) {
            struct bytes *list = doubts < MOST_NAMED ? &names : &unnamed;
            bytes_printf(list, "%s", doubts++ ? ", " : "");
            mark_doubt(&lines, i, text, list);
        }
        basic_list_line(data, &lines.items[i], text);
        bytes_push(text, '\n');
    }
    const bool is_whole = doubts == 0 && lines.has_end;
    if (!was_split || text->failed || names.failed)
        tape_fail_memory(error);
    else if (doubts > 0)
        tape_fail(error, "doubtful BASIC lines: %s%s", (const char *)names.data,
                  unnamed.size ? " and more" : "");
    else if (!is_whole)
        tape_fail(error, "the BASIC program stops at %04zX, before its end",
                  BASIC_START + size - 1);
    free(lines.items);
    bytes_free(&names);
    bytes_free(&unnamed);
    return was_split && !text->failed && is_whole;
}

bool basic_list(const uint8_t *data, size_t size, struct bytes *text, struct tape_error *error) {
    return basic_list_damaged(data, size, NULL, text, error);
}
