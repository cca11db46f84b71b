#include "libtape/demod/search.h"

#include "libtape/demod/evidence.h"

#include <math.h>

enum { BANDS = 10, MOST_SPEEDS = 4 };

#define BAND_RATIO 1.18
#define LOWEST_BAND (0.47 * CHIP_RATE_NOMINAL)
#define SHORTEST_LINE_CHIPS 400
#define SHORTEST_DATA_SECONDS 0.15

struct search {
    struct demodulator *demodulator;
    const struct format_list *formats;
    const struct tuning *previous;
    double first;
    struct evidence best;
    struct search_result result;
    bool is_all_tone;
    double tried[MOST_SPEEDS + 1];
    int tried_count;
};

static void try_tuning(struct search *search, struct tuning tuning) {
    /* Formats with long bits are much alike, and cheap to try, so they are all compared. */
    const struct format *leading = search->result.tuning.format;
    bool is_rival = leading != NULL && frame_has_long_bits(&leading->frame) &&
                    frame_has_long_bits(&tuning.format->frame);
    if (search->best.is_convincing && !is_rival)
        return;
    struct demodulator *demodulator = search->demodulator;
    bool is_expected =
        tuning.is_trained && fabs(tuning.chip_rate / search->previous->chip_rate - 1) < 0.1;
    const struct segments *segments = demodulator_read(demodulator, &tuning, search->first, false);
    struct evidence evidence =
        evidence_weigh(segments, &tuning, chips_find(&demodulator->chips, search->first),
                       demodulator->chips.count, is_expected);
    evidence.merit /= tuning.chip_rate;
    search->is_all_tone = search->is_all_tone || evidence.is_all_tone;
    /* A tie goes to what was tried first. */
    if (evidence.merit > 1.05 * search->best.merit) {
        search->best = evidence;
        search->result =
            (struct search_result){tuning, demodulator_position(demodulator, evidence.first_chip)};
    }
}

static bool was_tried(const struct search *search, double chip_rate) {
    for (int i = 0; i < search->tried_count; i++)
        if (fabs(chip_rate / search->tried[i] - 1) < 0.03)
            return true;
    return false;
}

static void try_speed(struct search *search, double chip_rate) {
    chip_rate = demodulator_centre(search->demodulator, NULL, chip_rate);
    if (search->demodulator->track.clear_chips < SHORTEST_LINE_CHIPS ||
        was_tried(search, chip_rate))
        return;
    search->tried[search->tried_count++] = chip_rate;
    if (search->previous->format != NULL) {
        struct tuning again = *search->previous;
        again.chip_rate = chip_rate;
        try_tuning(search, again);
    }
    /* Long bits come first, as they cost less to try. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < search->formats->count; i++) {
            const struct format *format = search->formats->items[i];
            if (frame_has_long_bits(&format->frame) == (pass == 0))
                try_tuning(search, (struct tuning){.format = format, .chip_rate = chip_rate});
        }
    }
}

static void try_every_band(struct search *search) {
    double rates[BANDS];
    float strengths[BANDS] = {0};
    for (int band = 0; band < BANDS; band++) {
        rates[band] = LOWEST_BAND * pow(BAND_RATIO, band);
        if (rates[band] < search->demodulator->window.rate) {
            const struct speed_track *track =
                demodulator_track(search->demodulator, NULL, rates[band]);
            strengths[band] =
                track->clear_chips < SHORTEST_LINE_CHIPS ? 0 : track->strength / (float)rates[band];
            rates[band] *= track->usual_ratio;
        }
    }
    while (search->tried_count <= MOST_SPEEDS && !search->best.is_convincing) {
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

bool search_window(struct demodulator *demodulator, const struct analysis_window *window,
                   double first, const struct format_list *formats, const struct tuning *previous,
                   struct search_result *result) {
    /* The strongest data need not be the first, so what comes before it is searched again. */
    struct analysis_window part = *window;
    bool found = false;
    while (part.count - first > SHORTEST_DATA_SECONDS * part.rate && !is_silent(&part)) {
        struct search search = {demodulator, formats, previous, first};
        demodulator_open(demodulator, &part);
        try_speed(&search, previous->chip_rate);
        if (!search.best.is_convincing && !search.is_all_tone)
            try_every_band(&search);
        if (search.best.merit == 0)
            break;
        found = true;
        *result = search.result;
        part.count = search.best.begins_with_tone ? 0 : (int)fmin(result->first, part.count - 1);
    }
    return found;
}
