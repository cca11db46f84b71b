#include "libtape/demod/search.h"

#include "libtape/demod/evidence.h"
#include "libtape/demod/survey.h"

#include <math.h>

enum {
    BANDS = 10,
    MOST_SPEEDS = 4, /* a signal has lines at its harmonics too, but seldom so many stronger */
};

/* The bands overlap, as each speed track reaches 12% to either side, and span all speeds. */
#define BAND_RATIO 1.18
#define LOWEST_BAND (0.47 * CHIP_RATE_NOMINAL)

#define SHORTEST_LINE_CHIPS 400      /* two frames of long bits */
#define SHORTEST_DATA_SECONDS 0.15   /* a header of four such frames */
#define SHORTEST_FRAME_SECONDS 0.005 /* of xbug-fast */

/* Steady tone that lasts so long is no part of any frame, even at the lowest speed. */
#define SURE_LEADER_SECONDS 0.3

struct steady_tone {
    float from, to; /* in samples of the window */
    double chip_rate;
};

struct search {
    struct demodulator *demodulator;
    const struct format_list *formats;
    const struct tuning *previous;
    double first;
    bool is_surveyed;
    struct survey survey;
    float plain_frames; /* that short bits with no parity gave, at the speed being tried */
    struct evidence best;
    struct search_result result;
    bool is_flawless; /* the best reading lost no frame */
    bool is_all_tone;
    struct steady_tone leader; /* the longest that any reading found */
    double tried[MOST_SPEEDS + 1];
    int tried_count;
};

/* Within the range of one speed track. */
static bool is_near(double chip_rate, double other) {
    return fabs(chip_rate / other - 1) < 0.1;
}

static void note_leader(struct search *search, const struct segments *segments, double chip_rate) {
    /* Data in other formats, or at other speeds, leaks enough into the low tone to stay far under
     * this. A clipped leader stays above it. */
    const float pure_snr = 15;
    const struct segment *first = NULL;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *tone = &segments->items[i];
        if (tone->is_frame || !tone->is_sound || tone->signal < pure_snr * tone->noise) {
            first = NULL;
            continue;
        }
        first = first == NULL || tone->start != tone[-1].end ? tone : first;
        if (tone->to - first->from > search->leader.to - search->leader.from)
            search->leader = (struct steady_tone){first->from, tone->to, chip_rate};
    }
}

/* At another speed, an equaliser can make frames of the harmonics of a distorted leader. */
static bool is_inside_leader(const struct search *search, float position, double chip_rate) {
    const struct steady_tone *leader = &search->leader;
    return position >= leader->from &&
           leader->to - position > SHORTEST_DATA_SECONDS * search->demodulator->window.rate &&
           !is_near(chip_rate, leader->chip_rate);
}

/* A pure leader holds no data at any speed. What follows it is better searched in a window of its
 * own, where there is enough of it to convince. */
static bool has_long_leader(const struct search *search) {
    const struct steady_tone *leader = &search->leader;
    const double rate = search->demodulator->window.rate;
    return leader->to - leader->from > SURE_LEADER_SECONDS * rate &&
           leader->to - search->first > SEARCH_LEADER_SECONDS * rate;
}

static bool is_over(const struct search *search) {
    return search->best.is_convincing || has_long_leader(search);
}

static bool is_allowed(const struct search *search, double chip_rate) {
    return !search->is_surveyed || survey_allows(&search->survey, chip_rate);
}

/* Whether the best reading so far could be `format` with the wrong parity. That can convince, as
 * the equaliser learns to weaken one bit of each frame, and parity then overrules it. */
static bool may_have_wrong_parity(const struct search *search, const struct format *format) {
    const struct format *leading = search->result.tuning.format;
    return search->best.is_convincing && !search->is_flawless &&
           framing_has_same_data(leading, format) && !framing_has_same_bits(leading, format);
}

static void try_tuning(struct search *search, struct tuning tuning, enum effort effort) {
    bool is_expected =
        tuning.method != NULL && is_near(tuning.chip_rate, search->previous->chip_rate);
    const struct hypothesis *reading =
        demodulator_read(search->demodulator, &tuning, search->first, false, effort);
    const struct segments *segments = &reading->segments;
    struct evidence evidence = evidence_weigh(segments, &tuning, is_expected);
    evidence.merit /= tuning.chip_rate;
    search->is_all_tone = search->is_all_tone || evidence.is_all_tone;
    if (frame_has_long_bits(&tuning.format->frame))
        note_leader(search, segments, tuning.chip_rate);
    else if (tuning.format->frame.parity == PARITY_NONE)
        search->plain_frames = fmaxf(search->plain_frames, reading->sure);
    if (evidence.merit == 0 ||
        is_inside_leader(search, segments->items[evidence.first].from, tuning.chip_rate))
        return;
    /* A tie goes to what was tried first, unless this is a closer look at the same. Two readings
     * of one signal differ by a frame or two at its ends, so near enough is a tie. */
    bool is_same = effort == EFFORT_THOROUGH && search->best.merit > 0 &&
                   framing_is_shared(tuning.format, search->result.tuning.format);
    bool has_better_parity = reading->unsure < 1 && may_have_wrong_parity(search, tuning.format);
    if (evidence.merit > (is_same || has_better_parity ? 0.9 : 1.05) * search->best.merit) {
        tuning.format = framing_choose_format(segments, evidence.first, search->formats,
                                              tuning.format, search->previous->format);
        tuning.is_loose = framing_is_foreign(segments, tuning.format);
        search->best = evidence;
        search->is_flawless = reading->unsure < 1;
        search->result =
            (struct search_result){tuning, segments->items[evidence.first].from, INFINITY};
    }
}

/* Framings of long bits are much alike, and cheap to try, so they are all compared. */
static bool is_worth_trying(const struct search *search, size_t index) {
    const struct format *format = search->formats->items[index];
    for (size_t i = 0; i < index; i++)
        if (framing_is_shared(search->formats->items[i], format))
            return false;
    /* Half the frames that have parity can be read as frames that have none. */
    const float fewest_plain_frames = 4;
    if (has_long_leader(search) ||
        (format_is_probe(format) && !frame_has_long_bits(&format->frame) &&
         search->plain_frames < fewest_plain_frames))
        return false;
    const struct format *leading = search->result.tuning.format;
    return !search->best.is_convincing || may_have_wrong_parity(search, format) ||
           (frame_has_long_bits(&leading->frame) && frame_has_long_bits(&format->frame) &&
            !framing_is_shared(leading, format));
}

/* A thorough reading is dear, so it is spent only on a format that the cycles could be in. Probes
 * for unknown formats get one only if they already lead. */
static bool deserves_close_look(const struct search *search, const struct format *format,
                                double chip_rate) {
    return (!format_is_probe(format) || format == search->result.tuning.format) &&
           demodulator_hears_cycles(search->demodulator, format, chip_rate);
}

/* Long bits come first, as they cost less to try. */
static void try_framings(struct search *search, double chip_rate, enum effort effort) {
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < search->formats->count; i++) {
            const struct format *format = search->formats->items[i];
            if (frame_has_long_bits(&format->frame) == (pass == 0) && is_worth_trying(search, i) &&
                (effort == EFFORT_QUICK || deserves_close_look(search, format, chip_rate)))
                try_tuning(search, (struct tuning){format, chip_rate, .is_loose = true}, effort);
        }
    }
}

/* So near that the speed track would follow the same line. */
static bool was_tried(const struct search *search, double chip_rate) {
    for (int i = 0; i < search->tried_count; i++)
        if (fabs(chip_rate / search->tried[i] - 1) < 0.03)
            return true;
    return false;
}

/* Moves `*chip_rate` onto the line near it. Returns false if there is none, or it is not new. */
static bool find_line(struct search *search, double *chip_rate) {
    *chip_rate = demodulator_centre(search->demodulator, NULL, *chip_rate);
    return search->demodulator->track.clear_chips >= SHORTEST_LINE_CHIPS &&
           !was_tried(search, *chip_rate);
}

static void try_previous(struct search *search, double chip_rate) {
    struct tuning again = *search->previous;
    again.chip_rate = chip_rate;
    if (again.format != NULL)
        try_tuning(search, again, EFFORT_QUICK);
}

/* Only long bits show whether a leader is pure, and they cost far less to try than short ones. */
static void look_for_leader(struct search *search, double chip_rate) {
    const struct format *previous = search->previous->format;
    if (previous == NULL || frame_has_long_bits(&previous->frame))
        return;
    for (size_t i = 0; i < search->formats->count; i++) {
        struct tuning tuning = {search->formats->items[i], chip_rate, .is_loose = true};
        if (frame_has_long_bits(&tuning.format->frame)) {
            const struct hypothesis *reading =
                demodulator_read(search->demodulator, &tuning, search->first, false, EFFORT_QUICK);
            note_leader(search, &reading->segments, chip_rate);
            return;
        }
    }
}

static void try_speed(struct search *search, double chip_rate) {
    if (!find_line(search, &chip_rate))
        return;
    search->tried[search->tried_count++] = chip_rate;
    search->plain_frames = 0;
    look_for_leader(search, chip_rate);
    if (!has_long_leader(search))
        try_previous(search, chip_rate);
    try_framings(search, chip_rate, EFFORT_QUICK);
}

/* An unsteady deck can hide the data from the quick methods, or only its first frames. */
static void look_closer(struct search *search) {
    struct tuning leading = search->result.tuning;
    if (!search->best.is_convincing) {
        double chip_rate = search->tried_count > 0 ? search->tried[0] : search->previous->chip_rate;
        try_framings(search, search->best.merit > 0 ? leading.chip_rate : chip_rate,
                     EFFORT_THOROUGH);
    } else if (!search->is_flawless &&
               demodulator_hears_cycles(search->demodulator, leading.format, leading.chip_rate)) {
        try_tuning(search, (struct tuning){leading.format, leading.chip_rate, .is_loose = true},
                   EFFORT_THOROUGH);
    }
}

static void try_every_band(struct search *search) {
    double rates[BANDS];
    float strengths[BANDS] = {0};
    for (int band = 0; band < BANDS; band++) {
        rates[band] = LOWEST_BAND * pow(BAND_RATIO, band);
        if (rates[band] < search->demodulator->window.rate && is_allowed(search, rates[band])) {
            const struct speed_track *track =
                demodulator_track(search->demodulator, NULL, rates[band]);
            strengths[band] =
                track->clear_chips < SHORTEST_LINE_CHIPS ? 0 : track->strength / (float)rates[band];
            rates[band] *= track->usual_ratio;
        }
    }
    while (search->tried_count <= MOST_SPEEDS && !is_over(search)) {
        int strongest = 0;
        for (int band = 1; band < BANDS; band++)
            strongest = strengths[band] > strengths[strongest] ? band : strongest;
        if (strengths[strongest] == 0)
            return;
        strengths[strongest] = 0;
        if (!was_tried(search, rates[strongest]))
            try_speed(search, rates[strongest]);
    }
}

static bool is_silent(const struct analysis_window *window) {
    for (int i = 1; i < window->count; i++)
        if (window->samples[i] != window->samples[0])
            return false;
    return true;
}

/* A few frames after a dropout, or a lone byte of a stream, are too little for the survey. */
static bool is_promising(const struct search_task *task, struct search *search) {
    search->is_surveyed = !task->is_whole_recording &&
                          !(task->formats->count == 1 && format_is_stream(task->formats->items[0]));
    if (!search->is_surveyed)
        return true;
    survey_take(&search->survey, &search->demodulator->window, task->first);
    if (survey_is_promising(&search->survey))
        return true;
    struct search trial = *search;
    double chip_rate = task->previous->chip_rate;
    if (task->may_resume && find_line(&trial, &chip_rate))
        try_previous(&trial, chip_rate);
    return trial.best.merit > 0;
}

static void search_part(const struct search_task *task, struct search *search) {
    if (task->may_resume || is_allowed(search, task->previous->chip_rate))
        try_speed(search, task->previous->chip_rate);
    if (!is_over(search) && !search->is_all_tone)
        try_every_band(search);
    if (!has_long_leader(search) && (search->best.merit > 0 || !search->is_all_tone))
        look_closer(search);
}

bool search_window(const struct search_task *task, const struct analysis_window *window,
                   struct search_result *result) {
    /* The strongest data need not be the first, so what comes before it is searched again. */
    struct analysis_window part = *window;
    bool found = false;
    while (part.count - task->first > SHORTEST_DATA_SECONDS * part.rate && !is_silent(&part)) {
        struct search search = {task->demodulator, task->formats, task->previous, task->first};
        demodulator_open(task->demodulator, &part);
        if (!is_promising(task, &search))
            break;
        search_part(task, &search);
        if (has_long_leader(&search)) {
            /* Data that was found beyond it will be found again. */
            *result = (struct search_result){.first = search.leader.to};
            found = true;
            /* Some tone is left, to show where any earlier data ends. */
            bool has_room = search.leader.from - task->first > SHORTEST_FRAME_SECONDS * part.rate;
            part.count =
                has_room ? (int)(search.leader.from + SHORTEST_DATA_SECONDS * part.rate) : 0;
            continue;
        }
        if (search.best.merit == 0)
            break;
        if (found) {
            bool is_other = result->tuning.format == NULL ||
                            !framing_is_shared(result->tuning.format, search.result.tuning.format);
            search.result.until = is_other ? result->first : result->until;
        }
        found = true;
        *result = search.result;
        part.count = search.best.begins_with_tone ? 0 : (int)fmin(result->first, part.count - 1);
    }
    return found;
}
