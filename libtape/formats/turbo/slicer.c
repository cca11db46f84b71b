#include "libtape/formats/turbo/slicer.h"

#include "libtape/base/array.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/code.h"

#include <math.h>

#define PLACE_CLOCKS 12.0 /* an eighth of the least difference between two kinds of cycle */
#define STIFFNESS 0.5     /* the cost of a cycle that is one place too long or short */
#define LEAST_FIT 0.7     /* below it the cycles are guesses, and say nothing of the speed */
#define SPEED_GAIN                                                                                 \
    0.5 /* each stretch: higher follows flutter better, and wanders more in noise                  \
         */

enum {
    POINTS = 2 * SLICER_STRETCH + 1,
    LEEWAY = 2,      /* in places, on the length of a cycle */
    UNDECIDED = 200, /* places at the end of a stretch, where later sound may change the choice */
    LONGEST_CYCLE = 40, /* in places, with its leeway */
    MOST_SHAPES = CODE_KINDS * (2 * LEEWAY + 1),
};

/* One length that a cycle may have. */
struct shape {
    uint8_t kind, places;
    double cost;
};

/* For each place, the best series of cycles that ends there. */
struct trellis {
    double scores[SLICER_STRETCH + 1];
    uint8_t last_shapes[SLICER_STRETCH + 1];
    struct shape shapes[MOST_SHAPES];
    size_t shape_count;
};

void slicer_start(struct slicer *slicer, double rate, const struct beacon *beacon) {
    *slicer = (struct slicer){.equaliser = beacon->equaliser,
                              .rate = rate,
                              .first_speed = beacon->speed,
                              .speed = beacon->speed};
}

/* The integral of the signal's magnitude over the first `places`. */
static double strength(const struct slicer *slicer, size_t places) {
    double sum = 0;
    for (size_t i = 0; i < 2 * places; i++)
        sum += fabs(slicer->points[i + 1] - slicer->points[i]);
    return sum;
}

/* The correlation with a square cycle. */
static double fit(const struct slicer *slicer, size_t end, size_t places) {
    const double *point = &slicer->points[2 * (end - places)];
    return 2 * point[places] - point[0] - point[2 * places];
}

static void list_shapes(struct trellis *trellis, double level) {
    trellis->shape_count = 0;
    for (unsigned kind = 0; kind < CODE_KINDS; kind++) {
        double nominal = code_clocks(kind) / PLACE_CLOCKS;
        for (int places = (int)ceil(nominal - LEEWAY); places <= nominal + LEEWAY; places++) {
            double excess = places - nominal;
            trellis->shapes[trellis->shape_count++] =
                (struct shape){(uint8_t)kind, (uint8_t)places, STIFFNESS * level * excess * excess};
        }
    }
}

/* Returns the place at which the best series ends. */
static size_t search(const struct slicer *slicer, struct trellis *trellis) {
    double level = strength(slicer, SLICER_STRETCH) / SLICER_STRETCH;
    list_shapes(trellis, level);
    trellis->scores[0] = 0;
    for (size_t end = 1; end <= SLICER_STRETCH; end++) {
        double best = -INFINITY;
        size_t best_shape = 0;
        for (size_t i = 0; i < trellis->shape_count && trellis->shapes[i].places <= end; i++) {
            const struct shape *shape = &trellis->shapes[i];
            double score = trellis->scores[end - shape->places] + fit(slicer, end, shape->places) -
                           shape->cost;
            if (score > best) {
                best = score;
                best_shape = i;
            }
        }
        trellis->scores[end] = best;
        trellis->last_shapes[end] = (uint8_t)best_shape;
    }
    size_t best_end = SLICER_STRETCH;
    for (size_t end = SLICER_STRETCH - LONGEST_CYCLE; end < SLICER_STRETCH; end++)
        if (trellis->scores[end] - trellis->scores[best_end] >
            level * ((double)end - (double)best_end))
            best_end = end;
    return best_end;
}

static void follow_speed(struct slicer *slicer, double clocks, size_t places) {
    double speed = slicer->speed * (1 + SPEED_GAIN * (clocks / PLACE_CLOCKS / (double)places - 1));
    slicer->speed = fmin(fmax(speed, 0.7 * slicer->first_speed), 1.3 * slicer->first_speed);
}

/* Gives out the cycles that are settled, and starts the next stretch where they end. */
static void decide(struct slicer *slicer, struct bytes *kinds) {
    struct trellis trellis;
    uint8_t decided[SLICER_STRETCH];
    size_t first = ARRAY_COUNT(decided), settled = 0;
    double clocks = 0;
    for (size_t end = search(slicer, &trellis); end > 0;) {
        const struct shape *shape = &trellis.shapes[trellis.last_shapes[end]];
        if (end <= SLICER_STRETCH - UNDECIDED) {
            settled = settled > 0 ? settled : end;
            decided[--first] = shape->kind;
            clocks += code_clocks(shape->kind);
        }
        end -= shape->places < end ? shape->places : end;
    }
    bytes_append(kinds, decided + first, ARRAY_COUNT(decided) - first);
    if (trellis.scores[settled] > LEAST_FIT * strength(slicer, settled))
        follow_speed(slicer, clocks, settled);
    double origin = slicer->points[2 * settled];
    slicer->point_count = POINTS - 2 * settled;
    for (size_t i = 0; i < slicer->point_count; i++)
        slicer->points[i] = slicer->points[2 * settled + i] - origin;
    slicer->integral -= origin;
}

static void integrate(struct slicer *slicer, const float *samples, int count, struct bytes *kinds) {
    double point_samples = slicer->rate * PLACE_CLOCKS / 2 / MICROTAN_CLOCK_HZ;
    for (int i = 0; i < count; i++) {
        double value = isfinite(samples[i]) ? samples[i] : 0;
        while (slicer->samples_to_point < 1) {
            slicer->points[slicer->point_count++] =
                slicer->integral + value * slicer->samples_to_point;
            slicer->samples_to_point += point_samples / slicer->speed;
            if (slicer->point_count == POINTS)
                decide(slicer, kinds);
        }
        slicer->samples_to_point -= 1;
        slicer->integral += value;
    }
}

void slicer_feed(struct slicer *slicer, const float *samples, size_t count, struct bytes *kinds) {
    for (size_t done = 0; done < count; done += CHAIN_MOST_SAMPLES) {
        float equalised[CHAIN_MOST_SAMPLES];
        int size = count - done < CHAIN_MOST_SAMPLES ? (int)(count - done) : CHAIN_MOST_SAMPLES;
        filter_chain_run(&slicer->equaliser, samples + done, size, equalised);
        integrate(slicer, equalised, size, kinds);
    }
}

void slicer_flush(struct slicer *slicer, struct bytes *kinds) {
    static const float silence[BEACON_MOST_SAMPLES];
    slicer_feed(slicer, silence, ARRAY_COUNT(silence), kinds);
}
