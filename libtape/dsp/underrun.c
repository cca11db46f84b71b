#include "libtape/dsp/underrun.h"

#include "libtape/dsp/dsp.h"
#include "libtape/dsp/least_squares.h"

#include <stdbool.h>

enum {
    SHORTEST_REPEAT = 16, /* samples; even 8-bit hiss does not match for so long by chance */
    SHORTEST_BUFFER = 32,
    CHANCE_MATCHES = 3, /* single samples beside a repeat that may happen to match too */
    LOOKUP_STEP = 8,    /* leaves the shortest buffer two chances to be noticed */
    /* Samples into a repeat. At the longest lag 44% of the hashes have been overwritten, so all
     * these lookups fail once in 10^11. */
    LATEST_NOTICE = 32 * LOOKUP_STEP,
    CALM = UNDERRUN_LONGEST /* samples with no repeat that must come before one that is cut */
};

enum {
    BATCH = 64 * LOOKUP_STEP, /* samples that are hashed at once */
    LOOK_AHEAD = UNDERRUN_LONGEST + SHORTEST_REPEAT,
    HISTORY = UNDERRUN_LONGEST + LATEST_NOTICE
};

/* Of the four samples from each place on. With irrational weights, the last bits of the sum are as
 * good as random. */
static void hash(const float *samples, int count, uint32_t *restrict hashes) {
    for (int i = 0; i < count; i++) {
        float sum = (samples[i] * 1.4142135F + samples[i + 1] * 1.7320508F) +
                    (samples[i + 2] * 2.2360680F + samples[i + 3] * 2.6457513F);
        memcpy(&hashes[i], &sum, sizeof sum);
        hashes[i] = (hashes[i] ^ hashes[i] >> UNDERRUN_TABLE_BITS) % (1U << UNDERRUN_TABLE_BITS);
    }
}

/* Two samples, so that even in faint sound it is seldom true by chance. */
static bool starts_alike(const float *a, const float *b) {
    uint64_t first, second;
    memcpy(&first, a, sizeof first);
    memcpy(&second, b, sizeof second);
    return first == second;
}

static int count_matches(const float *samples, int lag, int most) {
    int count = 0;
    while (count < most && samples[count] == samples[count - lag])
        count++;
    return count;
}

/* Silence may have taken the place of sound instead, and then it must stay, to keep time. It was
 * inserted if a linear predictor runs across the join about as well as it does before it. */
static bool joins_smoothly(const float *end, const float *resumed) {
    enum { ORDER = 8, EXAMPLES = 1024 }; /* half a frame or more, at 300 baud */
    /* A wrong phase gives errors as large as the signal. A change of tone at the join gives a few
     * times the usual, or about as much as the worst of the other changes. */
    const float most_over_usual = 10, most_over_worst = 2;
    struct least_squares fit = {.size = ORDER};
    for (const float *x = end - EXAMPLES; x < end; x++)
        least_squares_add(&fit, x - ORDER, *x, 1);
    float taps[ORDER] = {0};
    least_squares_solve(&fit, taps);
    float joined[EXAMPLES + 2 * ORDER];
    memcpy(joined, end - EXAMPLES - ORDER, (EXAMPLES + ORDER) * sizeof *joined);
    memcpy(joined + EXAMPLES + ORDER, resumed, ORDER * sizeof *joined);
    float errors[EXAMPLES / ORDER + 1] = {0};
    for (int i = 0; i < EXAMPLES + ORDER; i++) {
        float error = joined[i + ORDER] - dsp_dot(joined + i, taps, ORDER);
        errors[i / ORDER] += error * error;
    }
    float most = 0;
    float sum = 0;
    for (int i = 0; i < EXAMPLES / ORDER; i++) {
        most = dsp_max(most, most_over_worst * errors[i]);
        sum += errors[i];
    }
    return errors[EXAMPLES / ORDER] < dsp_max(most, most_over_usual * sum * ORDER / EXAMPLES);
}

/* Buffers are powers of two, or steps of 10 ms at 48 or 44.1 kHz. A muted stretch has any length,
 * and joins smoothly whenever that is a whole number of cycles. Beyond the largest usual buffer,
 * silence is more likely an edit. */
static bool is_whole_buffers(int length) {
    enum { LARGEST_BUFFER = 4096, TEN_MS_AT_44100 = 441 };
    return length < LARGEST_BUFFER + CHANCE_MATCHES &&
           (length % SHORTEST_BUFFER < CHANCE_MATCHES || length % TEN_MS_AT_44100 < CHANCE_MATCHES);
}

/* Given a repeat at `*start`, moves that to where it begins. Returns how many samples to cut. */
static int measure_insertion(const struct underrun_filter *filter, int *start, int lag) {
    const float *x = filter->samples;
    int noticed = *start;
    while (*start > noticed - LATEST_NOTICE && *start > lag && x[*start - 1] == x[*start - 1 - lag])
        --*start;
    int length = count_matches(x + *start, lag, UNDERRUN_LONGEST + CHANCE_MATCHES + 1);
    if (length > UNDERRUN_LONGEST + CHANCE_MATCHES || length < SHORTEST_BUFFER - 1)
        return 0;
    if (lag >= SHORTEST_BUFFER)
        return length % lag <= CHANCE_MATCHES ? length - length % lag : 0;
    /* The first zero repeats nothing. */
    --*start;
    bool is_silence = lag == 1 && x[*start] == 0 && is_whole_buffers(length + 1);
    return is_silence && joins_smoothly(x + *start, x + *start + length + 1) ? length + 1 : 0;
}

/* Returns whether it cut anything. */
static bool handle_repeat(struct underrun_filter *filter, int lag) {
    int start = filter->scanned;
    int length = filter->since_repeat >= CALM ? measure_insertion(filter, &start, lag) : 0;
    if (length == 0) {
        filter->since_repeat = 0;
        return false;
    }
    filter->count -= length;
    filter->removed += length;
    memmove(filter->samples + start, filter->samples + start + length,
            (size_t)(filter->count - start) * sizeof(float));
    return true;
}

/* For one place in LOOKUP_STEP, how long ago its hash was last seen. Every place is entered in the
 * table, so that a repeat shows wherever it is looked for. */
static void find_lags(struct underrun_filter *filter, int count, uint16_t *restrict lags) {
    uint32_t hashes[BATCH];
    hash(filter->samples + filter->scanned, count, hashes);
    const int first = filter->origin + filter->scanned;
    for (int i = 0; i < count; i += LOOKUP_STEP) {
        *lags++ = (uint16_t)(first + i - filter->seen[hashes[i]]);
        for (int j = 0; j < LOOKUP_STEP; j++)
            filter->seen[hashes[i + j]] = (uint16_t)(first + i + j);
    }
}

static void move_on(struct underrun_filter *filter, int count) {
    filter->scanned += count;
    filter->since_repeat =
        filter->since_repeat + count < CALM ? filter->since_repeat + count : CALM;
}

/* Stops after a cut, which outdates the lags. */
static void scan_batch(struct underrun_filter *filter, int count) {
    uint16_t lags[BATCH / LOOKUP_STEP] = {0};
    find_lags(filter, count, lags);
    const int first = filter->scanned;
    /* Whether a stale lag is in range is too random to predict, so none is tested by a branch. */
    const uint16_t longest = (uint16_t)(first < UNDERRUN_LONGEST ? first : UNDERRUN_LONGEST);
    uint16_t bounded[BATCH / LOOKUP_STEP];
    for (int i = 0; i < BATCH / LOOKUP_STEP; i++)
        bounded[i] = lags[i] < longest ? lags[i] : longest;
    for (int i = 0; i < count; i += LOOKUP_STEP) {
        const float *here = filter->samples + first + i;
        const int lag = bounded[i / LOOKUP_STEP];
        if (starts_alike(here, here - lag) && lag > 0 && lag == lags[i / LOOKUP_STEP] &&
            count_matches(here, lag, SHORTEST_REPEAT) == SHORTEST_REPEAT) {
            move_on(filter, first + i - filter->scanned);
            if (handle_repeat(filter, lag))
                count = i + LOOKUP_STEP;
        }
    }
    move_on(filter, first + count - filter->scanned);
}

DSP_WIDE static void scan(struct underrun_filter *filter) {
    int count;
    while ((count = filter->count - LOOK_AHEAD - filter->scanned) >= LOOKUP_STEP)
        scan_batch(filter, count < BATCH ? count / LOOKUP_STEP * LOOKUP_STEP : BATCH);
}

static void make_room(struct underrun_filter *filter, int count) {
    if (filter->count + count <= (int)(sizeof filter->samples / sizeof(float)))
        return;
    int history = filter->scanned - HISTORY;
    int dropped = history < filter->given ? history : filter->given;
    filter->given -= dropped;
    filter->scanned -= dropped;
    filter->count -= dropped;
    filter->origin = (uint16_t)(filter->origin + dropped);
    memmove(filter->samples, filter->samples + dropped, (size_t)filter->count * sizeof(float));
}

void underrun_push(struct underrun_filter *filter, const float *samples, int count) {
    make_room(filter, count);
    memcpy(filter->samples + filter->count, samples, (size_t)count * sizeof *samples);
    filter->count += count;
    scan(filter);
}

const float *underrun_pull(struct underrun_filter *filter, int count) {
    /* A cut may start a little before the place where it is noticed. */
    if (filter->given + count > filter->scanned - LATEST_NOTICE - 1)
        return NULL;
    filter->given += count;
    return filter->samples + filter->given - count;
}

void underrun_flush(struct underrun_filter *filter, int block_size) {
    make_room(filter, block_size);
    for (; (filter->count - filter->given) % block_size != 0; filter->count++)
        filter->samples[filter->count] = filter->samples[filter->count - 1];
    filter->scanned = filter->count + LATEST_NOTICE + 1;
}
