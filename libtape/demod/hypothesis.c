#include "libtape/demod/hypothesis.h"

#include <math.h>

#define UNSURE_FRAME_WEIGHT 2.0F
#define SAME_PLACE_CHIPS 2.5F
#define MOST_MISPLACED 0.1F
#define MOST_CLASHING_SHARE 0.05F

/* The better reading stands against the other when it is this sure, but with this much doubt. */
#define FIRM_ERROR_PROBABILITY 0.05F

static float error_probability_of(const struct segment *frame) {
    return frame->is_sound ? soft_byte_error_probability(&frame->byte) : 1;
}

void hypothesis_note(struct hypothesis *hypothesis, const struct chip_samples *chips) {
    hypothesis->sure = hypothesis->unsure = 0;
    for (int i = 0; i < hypothesis->segments.count; i++) {
        const struct segment *segment = &hypothesis->segments.items[i];
        hypothesis->starts[i] = chips->positions[2 * segment->start];
        hypothesis->chip_samples = chips->positions[2] - chips->positions[0];
        /* The end of the window may cut a frame short. */
        if (segment->end >= chips->count - TONE_PIECE_CHIPS)
            continue;
        if (segment->is_frame) {
            float error_probability = error_probability_of(segment);
            /* Squared, since demodulators weigh small doubts differently. */
            float unsure = fminf(4 * error_probability * error_probability, 1);
            hypothesis->sure += 1 - unsure;
            hypothesis->unsure += unsure;
        } else if (!segment->is_sound && i > 0 && segment[-1].is_frame) {
            hypothesis->unsure++;
        }
    }
}

bool hypothesis_is_sure(const struct hypothesis *hypothesis) {
    return hypothesis->unsure < 1e-8F;
}

bool hypothesis_is_better(const struct hypothesis *a, const struct hypothesis *b) {
    return a->sure - UNSURE_FRAME_WEIGHT * a->unsure > b->sure - UNSURE_FRAME_WEIGHT * b->unsure;
}

static bool clash(const struct segment *frame, const struct segment *rival) {
    return frame->byte.values[0] != rival->byte.values[0] &&
           error_probability_of(frame) < FIRM_ERROR_PROBABILITY &&
           error_probability_of(rival) < FIRM_ERROR_PROBABILITY;
}

static void weigh_rival(struct segment *frame, const struct segment *rival) {
    bool agrees = frame->byte.values[0] == rival->byte.values[0];
    if (clash(frame, rival)) {
        frame->byte = soft_byte_weaken(&frame->byte, FIRM_ERROR_PROBABILITY);
        frame->is_clear = false;
    } else if (agrees || error_probability_of(frame) >= FIRM_ERROR_PROBABILITY) {
        frame->byte = soft_byte_combine(&frame->byte, &rival->byte, 0);
        frame->is_clear = agrees && frame->is_sound && (frame->is_clear || rival->is_clear);
        frame->misplaced = fminf(frame->misplaced, rival->misplaced);
    }
}

/* The other's frame in the place of segment `i`, or NULL. `*next` is where to start looking. */
static const struct segment *find_rival(const struct hypothesis *hypothesis, int i,
                                        const struct hypothesis *other, int *next) {
    float reach = SAME_PLACE_CHIPS * hypothesis->chip_samples;
    const struct segment *items = other->segments.items;
    while (*next < other->segments.count &&
           (other->starts[*next] < hypothesis->starts[i] - reach || !items[*next].is_frame))
        ++*next;
    bool is_there = hypothesis->segments.items[i].is_frame && *next < other->segments.count &&
                    other->starts[*next] <= hypothesis->starts[i] + reach &&
                    items[*next].misplaced <= MOST_MISPLACED;
    return is_there ? &items[*next] : NULL;
}

void hypothesis_consult(struct hypothesis *hypothesis, const struct hypothesis *other) {
    struct segment *items = hypothesis->segments.items;
    float clashes = 0;
    for (int i = 0, next = 0; i < hypothesis->segments.count; i++) {
        const struct segment *rival = find_rival(hypothesis, i, other, &next);
        clashes += rival != NULL && clash(&items[i], rival) ? 1.0F : 0.0F;
    }
    /* One that differs often is not a second opinion but a wrong one. */
    if (clashes > 2 + MOST_CLASHING_SHARE * hypothesis->sure)
        return;
    for (int i = 0, next = 0; i < hypothesis->segments.count; i++) {
        const struct segment *rival = find_rival(hypothesis, i, other, &next);
        if (rival != NULL)
            weigh_rival(&items[i], rival);
    }
}
