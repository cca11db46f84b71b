#include "libtape/dsp/underrun.h"

#include "libtape/dsp/dsp.h"
#include "libtape/dsp/least_squares.h"

#include <stdbool.h>

enum {
    SHORTEST_REPEAT = 16, /* samples; even 8-bit hiss does not match for so long by chance */
    SHORTEST_BUFFER = 32,
    CHANCE_MATCHES = 3,     /* single samples beside a repeat that may happen to match too */
    LATEST_NOTICE = 48,     /* samples into a repeat, if its first hashes were overwritten */
    CALM = UNDERRUN_LONGEST /* samples with no repeat that must come before one that is cut */
};

enum {
    LOOK_AHEAD = UNDERRUN_LONGEST + SHORTEST_REPEAT,
    HISTORY = UNDERRUN_LONGEST + LATEST_NOTICE
};

static unsigned hash(const float *samples) {
    uint64_t words[2];
    memcpy(words, samples, sizeof words);
    const uint64_t odd = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
    return (unsigned)((words[0] * odd + (words[1] ^ words[1] >> 29)) * odd >>
                      (64 - UNDERRUN_TABLE_BITS));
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
    enum { ORDER = 8, EXAMPLES = 256 };
    /* A wrong phase gives errors as large as the signal. A change of tone at the join gives a few
     * times the usual. */
    const float most_error_ratio = 10;
    struct least_squares fit = {.size = ORDER};
    for (const float *x = end - EXAMPLES; x < end; x++)
        least_squares_add(&fit, x - ORDER, *x, 1);
    float taps[ORDER] = {0};
    least_squares_solve(&fit, taps);
    float joined[EXAMPLES + 2 * ORDER];
    memcpy(joined, end - EXAMPLES - ORDER, (EXAMPLES + ORDER) * sizeof *joined);
    memcpy(joined + EXAMPLES + ORDER, resumed, ORDER * sizeof *joined);
    float errors[2] = {0};
    for (int i = 0; i < EXAMPLES + ORDER; i++) {
        float error = joined[i + ORDER] - dsp_dot(joined + i, taps, ORDER);
        errors[i < EXAMPLES ? 0 : 1] += error * error;
    }
    return errors[1] / ORDER < most_error_ratio * errors[0] / EXAMPLES;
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

static void handle_repeat(struct underrun_filter *filter, int lag) {
    int start = filter->scanned;
    int length = filter->since_repeat >= CALM ? measure_insertion(filter, &start, lag) : 0;
    if (length == 0) {
        filter->since_repeat = 0;
        return;
    }
    filter->count -= length;
    filter->removed += length;
    memmove(filter->samples + start, filter->samples + start + length,
            (size_t)(filter->count - start) * sizeof(float));
}

static void scan(struct underrun_filter *filter) {
    for (; filter->scanned + LOOK_AHEAD < filter->count; filter->scanned++) {
        const float *here = filter->samples + filter->scanned;
        uint16_t position = (uint16_t)(filter->origin + filter->scanned);
        uint16_t *seen = &filter->seen[hash(here)];
        int lag = (uint16_t)(position - *seen);
        *seen = position;
        filter->since_repeat += filter->since_repeat < CALM ? 1 : 0;
        /* One test, as whether a stale lag is in range is too random to predict. */
        bool is_in_range = (lag > 0) & (lag <= UNDERRUN_LONGEST) & (lag <= filter->scanned);
        if (is_in_range & (here[0] == here[-lag * is_in_range]) &&
            count_matches(here, lag, SHORTEST_REPEAT) == SHORTEST_REPEAT)
            handle_repeat(filter, lag);
    }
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
