#include "tools/jobs/serial/echo_check.h"

#include <stdbool.h>

#include "libtape/program/text.h"

/* A whole line is looked for beyond any amount of output, as from LIST; a broken one only nearby.
 */
enum { NEARBY = 256, FAR = 65536, LONGEST_COMPARED = 256 };

struct run {
    const uint8_t *data;
    size_t size;
};

static bool same(uint8_t a, uint8_t b) {
    return text_upper((char)a) == text_upper((char)b);
}

static struct run after(struct run run, size_t count) {
    return (struct run){run.data + count, run.size - count};
}

static struct run first_line(struct run keys) {
    size_t size = 0;
    while (size < keys.size && keys.data[size] >= ' ')
        size++;
    return (struct run){keys.data, size};
}

static bool starts_with(struct run echo, struct run line) {
    size_t i = 0;
    while (i < line.size && i < echo.size && same(echo.data[i], line.data[i]))
        i++;
    return i == line.size;
}

/* Whether the key at `i` was echoed at `*at`, which moves past whatever stood for it. */
static bool take(struct run line, size_t i, struct run echo, size_t *at) {
    if (*at < echo.size && same(echo.data[*at], line.data[i])) {
        ++*at;
        return true;
    }
    const bool was_garbled = i + 1 < line.size && *at + 1 < echo.size &&
                             !same(echo.data[*at], line.data[i + 1]) &&
                             same(echo.data[*at + 1], line.data[i + 1]);
    *at += was_garbled;
    return false;
}

static size_t likeness(struct run line, struct run echo) {
    size_t echoed = 0, at = 0;
    for (size_t i = 0; i < line.size && i < LONGEST_COMPARED; i++)
        echoed += take(line, i, echo, &at);
    return echoed;
}

static bool resembles(struct run line, struct run echo) {
    return same(line.data[0], echo.data[0]) && 3 * likeness(line, echo) >= 2 * line.size;
}

/* Where the echo of the line starts: where it stands whole, or else where most of it does. */
static size_t locate(struct run line, struct run echo, bool first_resemblance) {
    for (size_t at = 0; at < echo.size && at < FAR; at++) {
        const struct run here = after(echo, at);
        if (starts_with(here, line) || (first_resemblance && at < NEARBY && resembles(line, here)))
            return at;
    }
    size_t best = 0, best_likeness = 0;
    for (size_t at = 0; at < echo.size && at < NEARBY; at++) {
        const size_t here = likeness(line, after(echo, at));
        if (here > best_likeness) {
            best = at;
            best_likeness = here;
        }
    }
    return best;
}

static void note_loss(struct echo_losses *losses, unsigned line, size_t index, uint8_t key) {
    if (losses->count < ECHO_LOSSES_KEPT)
        losses->first[losses->count] = (struct echo_loss){line, (unsigned)index + 1, key};
    losses->count++;
}

static struct echo_losses compare(struct run keys, struct run echo, bool first_resemblance) {
    struct echo_losses losses = {0};
    for (unsigned number = 1; keys.size > 0; number++) {
        const struct run line = first_line(keys);
        size_t at = locate(line, echo, first_resemblance);
        for (size_t i = 0; i < line.size; i++)
            if (!take(line, i, echo, &at))
                note_loss(&losses, number, i, line.data[i]);
        echo = after(echo, at);
        if (line.size == keys.size)
            break;

        /* Return has no one echo, but without it the next line follows on directly. */
        keys = after(keys, line.size + 1);
        const struct run next = first_line(keys);
        if (line.size > 0 && next.size > 0 && starts_with(echo, next))
            note_loss(&losses, number, line.size, line.data[line.size]);
    }
    return losses;
}

/* A broken line may be found whole further on, where it was typed again; a whole one may follow
 * output that resembles it. Each mistake leads to many false losses, so the fewer are the truth. */
struct echo_losses echo_check(const uint8_t *keys, size_t key_count, const uint8_t *echo,
                              size_t echo_size) {
    const struct run typed = {keys, key_count}, heard = {echo, echo_size};
    const struct echo_losses strict = compare(typed, heard, false);
    const struct echo_losses loose = strict.count > 0 ? compare(typed, heard, true) : strict;
    return loose.count < strict.count ? loose : strict;
}
