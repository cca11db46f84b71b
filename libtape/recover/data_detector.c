#include "libtape/recover/data_detector.h"

#include "libtape/base/array.h"
#include "libtape/demod/segment.h"
#include "libtape/dsp/dsp.h"

#include <stdlib.h>

/* The band holds both tones at every speed that is sought, with little hum or hiss. The rate gives
 * the fastest tone four samples a cycle. */
#define LOWEST_HZ 300.0
#define HIGHEST_HZ 4000.0
#define LOWEST_RATE 20000.0

/* The comparator's hysteresis, as a share of the r.m.s. level: above the hiss of a readable tape,
 * and below a high tone that has lost 10 dB. */
#define HYSTERESIS 0.25F

/* Long enough for a few frames at 300 baud, and short enough that wow does not blur the lengths. */
#define BLOCK_SECONDS 0.2

enum {
    PIECE = 1024, /* samples that are filtered at once */

    STEPS_IN_OCTAVE = 24,
    LENGTHS = 256,
    CLUSTER_REACH = 2, /* steps to each side, which is 7% */
    MOST_CLUSTERS = 4, /* the turbo code has the most */
    LEAST_APART = 7,   /* steps between two lengths that differ by design: 22% */

    LONGEST_PATTERN = 24, /* half-cycles; a frame has at least so many, and a vowel fewer */
    FEWEST_CHANGES = 8,   /* in a block: bytes of FF at 300 baud and half speed make 10 */
    FEWEST_CYCLES = 100,  /* in a block: a mean pitch of 250 Hz */

    /* A note or a vowel seldom lasts for 0.8 s, and a dropout or a pause between blocks for 1 s. */
    FEWEST_BLOCKS = 4,
    LONGEST_BREAK_BLOCKS = 5,
};

/* Shares of the cycles. Hiss puts under half of them in four clusters. The rarer length has 4% in
 * the least varied data, which is FF at 300 baud. */
#define LEAST_CLUSTERED 0.8F
#define LEAST_SECOND_CLUSTER 0.025F

void data_detector_init(struct data_detector *detector, double rate, struct tape_place origin,
                        struct data_spans *found) {
    int factor = (int)fmax(rate / LOWEST_RATE, 1);
    *detector = (struct data_detector){
        .found = found,
        .rate = rate / factor,
        .start_seconds = origin.seconds,
        .factor = factor,
        .low_pass = one_pole_at(HIGHEST_HZ, rate / factor),
        .high_pass = one_pole_at(LOWEST_HZ, rate / factor),
        .block_samples = (int)(BLOCK_SECONDS * rate / factor),
        .span.place = origin,
    };
}

/* Removes the fullest cluster from the histogram. Returns its count, and its length in `centre`. */
static int take_cluster(int histogram[LENGTHS], int *centre) {
    int most = -1;
    int count = 0;
    for (int i = 0; i < 2 * CLUSTER_REACH; i++)
        count += histogram[i];
    for (int length = CLUSTER_REACH; length < LENGTHS - CLUSTER_REACH; length++) {
        count += histogram[length + CLUSTER_REACH];
        if (count > most || (count == most && histogram[length] > histogram[*centre])) {
            most = count;
            *centre = length;
        }
        count -= histogram[length - CLUSTER_REACH];
    }
    for (int i = -CLUSTER_REACH; i <= CLUSTER_REACH; i++)
        histogram[*centre + i] = 0;
    return most;
}

/* Sets the two commonest lengths, the shorter first. */
static bool has_few_lengths(const struct data_detector *detector, int lengths[2]) {
    int histogram[LENGTHS] = {0};
    for (int i = 0; i < detector->cycle_count; i++)
        histogram[detector->cycles[i]]++;
    int first = 0;
    int clustered = take_cluster(histogram, &first);
    bool has_second = false;
    for (int i = 1; i < MOST_CLUSTERS; i++) {
        int centre = 0;
        int count = take_cluster(histogram, &centre);
        clustered += count;
        if (!has_second && abs(centre - first) >= LEAST_APART &&
            (float)count >= LEAST_SECOND_CLUSTER * (float)detector->cycle_count) {
            has_second = true;
            lengths[0] = centre < first ? centre : first;
            lengths[1] = centre < first ? first : centre;
        }
    }
    return has_second && (float)clustered >= LEAST_CLUSTERED * (float)detector->cycle_count;
}

static bool repeats(const struct data_detector *detector) {
    const uint8_t *cycles = detector->cycles;
    for (int lag = 1; lag < LONGEST_PATTERN; lag++) {
        int changes = 0;
        for (int i = lag; i < detector->cycle_count && changes < FEWEST_CHANGES; i++)
            changes += abs(cycles[i] - cycles[i - lag]) >= LEAST_APART ? 1 : 0;
        if (changes < FEWEST_CHANGES)
            return true;
    }
    return false;
}

bool data_spans_add(struct data_spans *spans, struct data_span span) {
    if (!array_reserve(&spans->items, &spans->capacity, spans->count + 1, sizeof span))
        return false;
    spans->items[spans->count++] = span;
    return true;
}

bool data_detector_finish(struct data_detector *detector) {
    bool is_long = detector->like_blocks >= FEWEST_BLOCKS;
    detector->like_blocks = 0;
    return !is_long || data_spans_add(detector->found, detector->span);
}

static bool keeps_lengths(const struct data_detector *detector, const int lengths[2]) {
    return abs(lengths[0] - detector->lengths[0]) <= CLUSTER_REACH &&
           abs(lengths[1] - detector->lengths[1]) <= CLUSTER_REACH;
}

/* A stretch begins with unbroken blocks of the same lengths. After that it may waver. */
static bool end_block(struct data_detector *detector) {
    float power = detector->energy / (float)detector->filled;
    int lengths[2] = {0};
    bool is_like = detector->cycle_count >= FEWEST_CYCLES && power > FAINTEST_SIGNAL &&
                   has_few_lengths(detector, lengths) && !repeats(detector);
    detector->comparator.threshold = HYSTERESIS * sqrtf(power);
    detector->energy = 0;
    detector->filled = detector->cycle_count = 0;
    if (detector->like_blocks < FEWEST_BLOCKS && !(is_like && keeps_lengths(detector, lengths)))
        detector->like_blocks = 0;
    /* After a break it takes two blocks to change them, as the start of a leader can make one. */
    if (is_like && detector->like_blocks > 0 && detector->unlike_blocks > 0 &&
        !keeps_lengths(detector, lengths)) {
        memcpy(detector->lengths, lengths, sizeof detector->lengths);
        is_like = false;
    }
    if (!is_like)
        return detector->unlike_blocks++ < LONGEST_BREAK_BLOCKS || data_detector_finish(detector);

    struct data_span *span = &detector->span;
    float level_db = dsp_decibels(2 * power);
    span->end_seconds =
        (float)(detector->start_seconds + (double)detector->position / detector->rate);
    if (detector->like_blocks == 0)
        span->place.seconds = fmaxf(span->end_seconds - (float)BLOCK_SECONDS, 0);
    span->level_db = detector->like_blocks++ == 0 ? level_db : fmaxf(span->level_db, level_db);
    detector->unlike_blocks = 0;
    memcpy(detector->lengths, lengths, sizeof detector->lengths);
    return true;
}

/* To a hundredth of a step. A float's exponent is the whole part of its logarithm, and a cubic
 * gives the rest. */
static inline uint8_t length_of(float samples) {
    uint32_t bits;
    samples = dsp_max(samples, 1);
    memcpy(&bits, &samples, sizeof bits);
    const float rest = (float)(int)(bits & 0x7FFFFF) / 0x800000;
    const float octaves =
        (float)((int)(bits >> 23) - 127) + rest * (1.4231F + rest * (-0.5878F + rest * 0.1647F));
    return (uint8_t)(int)dsp_min(STEPS_IN_OCTAVE * octaves, LENGTHS - 1);
}

/* Two half-cycles together keep their length however lopsided the wave is. */
static inline void time_cycles(struct data_detector *detector, const float *samples, int count) {
    float edges[2 + PIECE];
    memcpy(edges, detector->edges, sizeof detector->edges);
    const int found = comparator_feed(&detector->comparator, samples, count, edges + 2);
    const int room = DETECTOR_MOST_CYCLES - detector->cycle_count;
    const int kept = found < room ? found : room;
    uint8_t *cycles = detector->cycles + detector->cycle_count;
    for (int i = 0; i < kept; i++)
        cycles[i] = length_of(edges[i + 2] - edges[i]);
    detector->cycle_count += kept;
    detector->edges[0] = edges[found] - (float)count;
    detector->edges[1] = edges[found + 1] - (float)count;
}

static inline void decimate(const float *samples, int factor, int count, float *restrict out) {
    for (int i = 0; i < count; i++) {
        float sum = samples[i * factor];
        for (int j = 1; j < factor; j++)
            sum += samples[i * factor + j];
        out[i] = sum * (1 / (float)factor);
    }
}

static inline void halve(const float *samples, int count, float *restrict out) {
    int i = 0;
    for (; i + QUAD <= count; i += QUAD)
        quad_store(out + i, (quad_evens(samples + 2 * i) + quad_odds(samples + 2 * i)) * 0.5F);
    decimate(samples + 2 * i, 2, count - i, out + i);
}

/* Makes `count` decimated samples. */
DSP_WIDE static void take_piece(struct data_detector *detector, const float *samples, int count) {
    float piece[PIECE + DSP_DOT_STEP];
    if (detector->factor == 2) /* the usual one */
        halve(samples, count, piece);
    else
        decimate(samples, detector->factor, count, piece);
    one_pole_low_pass(&detector->low_pass, piece, count);
    one_pole_high_pass(&detector->high_pass, piece, count);
    memset(piece + count, 0, DSP_DOT_STEP * sizeof *piece);
    detector->energy +=
        dsp_dot(piece, piece, (count + DSP_DOT_STEP - 1) / DSP_DOT_STEP * DSP_DOT_STEP);
    time_cycles(detector, piece, count);
    detector->position += (uint64_t)count;
    detector->filled += count;
}

bool data_detector_feed(struct data_detector *detector, const float *samples, size_t count) {
    for (size_t left = count / (size_t)detector->factor; left > 0;) {
        int size = detector->block_samples - detector->filled;
        size = size < PIECE ? size : PIECE;
        size = (size_t)size < left ? size : (int)left;
        take_piece(detector, samples, size);
        samples += size * detector->factor;
        left -= (size_t)size;
        if (detector->filled == detector->block_samples && !end_block(detector))
            return false;
    }
    return true;
}
