#include "libtape/demod/hypothesis.h"

#include <math.h>

#define UNSURE_FRAME_WEIGHT 2.0F
#define SAME_PLACE_CHIPS 2.5F
#define MOST_MISPLACED 0.1F
#define MOST_CLASHING_SHARE 0.05F

/* The better reading stands against the other when it is this sure, but with this much doubt. */
#define FIRM_DOUBT 0.05F

static float doubt_of(const struct segment *frame) {
    return frame->is_sound ? soft_byte_doubt(&frame->byte) : 1;
}

void opinion_note(struct opinion *opinion, const struct chip_samples *chips) {
    opinion->sure = opinion->unsure = 0;
    for (int i = 0; i < opinion->segments.count; i++) {
        const struct segment *segment = &opinion->segments.items[i];
        opinion->starts[i] = chips->positions[2 * segment->start];
        opinion->chip_samples = chips->positions[2] - chips->positions[0];
        /* The end of the stretch may cut a frame short. */
        if (segment->end >= chips->count - TONE_PIECE_CHIPS)
            continue;
        if (segment->is_frame) {
            float doubt = doubt_of(segment);
            /* Squared, since demodulators weigh small doubts differently. */
            float unsure = fminf(4 * doubt * doubt, 1);
            opinion->sure += 1 - unsure;
            opinion->unsure += unsure;
        } else if (!segment->is_sound && i > 0 && segment[-1].is_frame) {
            opinion->unsure++;
        }
    }
}

bool opinion_is_sure(const struct opinion *opinion) {
    return opinion->unsure < 1e-8F;
}

bool opinion_is_better(const struct opinion *a, const struct opinion *b) {
    return a->sure - UNSURE_FRAME_WEIGHT * a->unsure > b->sure - UNSURE_FRAME_WEIGHT * b->unsure;
}

static bool clash(const struct segment *frame, const struct segment *rival) {
    return frame->byte.values[0] != rival->byte.values[0] && doubt_of(frame) < FIRM_DOUBT &&
           doubt_of(rival) < FIRM_DOUBT;
}

static void weigh_rival(struct segment *frame, const struct segment *rival) {
    bool agrees = frame->byte.values[0] == rival->byte.values[0];
    if (clash(frame, rival)) {
        frame->byte = soft_byte_weaken(&frame->byte, FIRM_DOUBT);
        frame->is_clear = false;
    } else if (agrees || doubt_of(frame) >= FIRM_DOUBT) {
        frame->byte = soft_byte_combine(&frame->byte, &rival->byte, 0);
        frame->is_clear = agrees && frame->is_sound && (frame->is_clear || rival->is_clear);
        frame->misplaced = fminf(frame->misplaced, rival->misplaced);
    }
}

/* The other's frame in the place of segment `i`, or NULL. `*next` is where to start looking. */
static const struct segment *find_rival(const struct opinion *opinion, int i,
                                        const struct opinion *other, int *next) {
    float reach = SAME_PLACE_CHIPS * opinion->chip_samples;
    const struct segment *items = other->segments.items;
    while (*next < other->segments.count &&
           (other->starts[*next] < opinion->starts[i] - reach || !items[*next].is_frame))
        ++*next;
    bool is_there = opinion->segments.items[i].is_frame && *next < other->segments.count &&
                    other->starts[*next] <= opinion->starts[i] + reach &&
                    items[*next].misplaced <= MOST_MISPLACED;
    return is_there ? &items[*next] : NULL;
}

void opinion_consult(struct opinion *opinion, const struct opinion *other) {
    struct segment *items = opinion->segments.items;
    float clashes = 0;
    for (int i = 0, next = 0; i < opinion->segments.count; i++) {
        const struct segment *rival = find_rival(opinion, i, other, &next);
        clashes += rival != NULL && clash(&items[i], rival) ? 1.0F : 0.0F;
    }
    /* One that differs often is not a second opinion but a wrong one. */
    if (clashes > 2 + MOST_CLASHING_SHARE * opinion->sure)
        return;
    for (int i = 0, next = 0; i < opinion->segments.count; i++) {
        const struct segment *rival = find_rival(opinion, i, other, &next);
        if (rival != NULL)
            weigh_rival(&items[i], rival);
    }
}
