#include "libtape/recover/placement.h"

#include "libtape/program/stretch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least standard error that the gaps' time is credited with, so that it never settles a place
 * by itself. */
#define LEAST_SLACK (2.0F * SLACK_STEPS)

/* Four standard errors: the gaps' time speaks against a shift that costs more. */
#define UNEXPECTED_COST 8.0F

/* A shorter stretch holds no evidence. Each one that is weighed takes a pass over the block. */
enum { SHORTEST_STRETCH = 6, MOST_STRETCHES = 256 };

/* Slots that were heard without a break. */
struct piece {
    size_t first, end;
    bool is_adrift;
    bool is_sure; /* its bytes give `shift` */
    long shift;
    double error_probability;
};

static float shift_cost(const struct placement_task *task, long shift) {
    return slack_cost(fmaxf(task->slack, LEAST_SLACK), (float)shift);
}

static void weigh(const struct placement_task *task, struct stretch stretch, struct piece *piece) {
    float weights[STRETCH_SHIFTS] = {0};
    stretch.first = piece->first;
    stretch.end = piece->end < stretch.size ? piece->end : stretch.size;
    if (stretch.first + SHORTEST_STRETCH > stretch.end ||
        !task->format->weigh_stretch(&stretch, weights))
        return;
    long best = 0;
    for (long i = 0; i < STRETCH_SHIFTS; i++) {
        weights[i] -= shift_cost(task, i - STRETCH_REACH);
        best = weights[i] > weights[best] ? i : best;
    }
    double against = 0;
    for (long i = 0; i < STRETCH_SHIFTS; i++)
        against += i == best ? 0 : exp((double)(weights[i] - weights[best]));
    piece->error_probability = against / (1 + against);
    piece->is_sure = piece->error_probability <= LISTED_ERROR_PROBABILITY;
    piece->shift = best - STRETCH_REACH;
}

/* Returns how many there are. A short one that is adrift is left out, to move with its gap. */
static size_t find_pieces(const struct placement_task *task, struct piece *pieces) {
    const struct slot *slots = task->slots;
    size_t count = 0;
    for (size_t first = 0, end = 1; first < task->count; first = end++) {
        if (!slot_is(&slots[first], SLOT_HEARD))
            continue;
        while (end < task->count && slot_is(&slots[end], SLOT_HEARD) && slots[end].slack == 0)
            end++;
        bool is_adrift = slot_is(&slots[first], SLOT_ADRIFT);
        if (is_adrift && end - first < SHORTEST_STRETCH)
            continue;
        if (count == MOST_STRETCHES)
            return 0;
        pieces[count++] = (struct piece){first, end, is_adrift};
    }
    return count;
}

/* Keeps the pieces whose place is known, and returns how many. A program may be saved from another
 * address than it runs at, so the pieces that were never adrift test the method: none is kept if
 * they contradict it, and unless they confirm it a shift must suit the gaps' time. */
static size_t keep_anchors(const struct placement_task *task, struct piece *pieces, size_t count) {
    bool is_confirmed = false;
    for (size_t i = 0; i < count; i++) {
        if (!pieces[i].is_adrift && pieces[i].is_sure && pieces[i].shift != 0)
            return 0;
        is_confirmed = is_confirmed || (!pieces[i].is_adrift && pieces[i].is_sure);
    }
    size_t kept = 0;
    long floor = 0;
    for (size_t i = 0; i < count; i++) {
        struct piece piece = pieces[i];
        if (!piece.is_adrift)
            piece = (struct piece){piece.first, piece.end};
        else if (!piece.is_sure ||
                 (!is_confirmed && shift_cost(task, piece.shift) > UNEXPECTED_COST))
            continue;
        if ((long)piece.first + piece.shift < floor)
            return 0;
        floor = (long)piece.end + piece.shift;
        pieces[kept++] = piece;
    }
    return floor <= (long)task->count ? kept : 0;
}

/* Fits what lay between two anchors into the room that they now leave, by adding empty slots or
 * dropping them. `place` is that of the added ones. */
static void refit(const struct slot *from, size_t count, struct slot *to, size_t room,
                  struct tape_place place) {
    size_t surplus = count > room ? count - room : 0;
    size_t used = 0;
    for (size_t i = 0; i < count && used < room; i++) {
        if (surplus > 0 && !slot_is(&from[i], SLOT_HEARD))
            surplus--;
        else
            to[used++] = from[i];
    }
    while (used < room)
        to[used++] = (struct slot){.place = place};
}

static bool all_heard(const struct slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!slot_is(&slots[i], SLOT_HEARD))
            return false;
    return true;
}

static void moor(struct slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        slots[i].flags &= (uint8_t)~SLOT_ADRIFT;
}

/* A signal that stops early may spoil its last frame, which therefore stays adrift. */
static bool ends_signal(const struct slot *slots, size_t count, size_t end) {
    return end < count && !slot_is(&slots[end], SLOT_HEARD) && slots[end].slack == 0;
}

static void move_anchors(const struct placement_task *task, const struct slot *old,
                         const struct piece *anchors, size_t count) {
    size_t from = 0;
    size_t to = 0;
    for (const struct piece *anchor = anchors; anchor < anchors + count; anchor++) {
        size_t first = (size_t)((long)anchor->first + anchor->shift);
        size_t size = anchor->end - anchor->first;
        size_t between = anchor->first - from;
        refit(old + from, between, task->slots + to, first - to, old[anchor->first].place);
        /* Frames that just fill the room between two anchors can lie nowhere else. */
        if (between == first - to && all_heard(old + from, between))
            moor(task->slots + to, between);
        memcpy(task->slots + first, old + anchor->first, size * sizeof *old);
        moor(task->slots + first, size - (ends_signal(old, task->count, anchor->end) ? 1 : 0));
        from = anchor->end;
        to = first + size;
    }
    refit(old + from, task->count - from, task->slots + to, task->count - to,
          old[task->count - 1].place);
}

static bool weigh_pieces(const struct placement_task *task, struct piece *pieces, size_t count) {
    size_t size = task->header->data_size;
    uint8_t *data = malloc(size + 1);
    float *errors = malloc((size + 1) * sizeof *errors);
    bool done = data != NULL && errors != NULL;
    for (size_t i = 0; done && i < size; i++) {
        data[i] = task->slots[i].byte.values[0];
        errors[i] = soft_byte_error_probability(&task->slots[i].byte);
    }
    for (size_t i = 0; done && i < count; i++)
        weigh(task, (struct stretch){task->header->start, data, errors, size}, &pieces[i]);
    free(data);
    free(errors);
    return done;
}

static bool any_adrift(const struct piece *pieces, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (pieces[i].is_adrift)
            return true;
    return false;
}

bool placement_settle(struct placement_task *task, double *error_probability) {
    if (task->format->weigh_stretch == NULL)
        return true;
    struct piece pieces[MOST_STRETCHES];
    size_t count = find_pieces(task, pieces);
    if (!any_adrift(pieces, count))
        return true;
    if (!weigh_pieces(task, pieces, count))
        return false;
    count = keep_anchors(task, pieces, count);
    if (!any_adrift(pieces, count))
        return true;
    struct slot *old = malloc(task->count * sizeof *old);
    if (old == NULL)
        return false;
    memcpy(old, task->slots, task->count * sizeof *old);
    move_anchors(task, old, pieces, count);
    for (size_t i = 0; i < count; i++)
        *error_probability += pieces[i].error_probability;
    task->has_placed = true;
    free(old);
    return true;
}
