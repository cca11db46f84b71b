#include "libtape/demod/demodulator.h"

#include "libtape/demod/leveller.h"
#include "libtape/demod/period_detector.h"

#include <math.h>
#include <string.h>

enum detector { DETECTOR_NONE, DETECTOR_TONES, DETECTOR_OOK, DETECTOR_EDGES, DETECTOR_PERIODS };

struct method {
    enum detector detector;
    bool follows_cycles; /* its clock is the cycle clock, and not the speed track */
    enum effort effort;
    float tolerated_doubt; /* it is skipped if the best reading so far has less `unsure` */
};

/* `unsure` adds squares, so these are one byte in doubt at 1 in 20,000, and one at 1 in 200. */
#define ANY_DOUBT 1e-8F
#define REAL_DOUBT 1e-4F
#define LOST_BYTE 1.0F

/* How far a last resort must cut the doubt. Mere overconfidence, in bursts, speech and dropouts,
 * was seen to halve `unsure`. */
#define DECISIVE_RATIO 4.0F

/* The first of each list does best in hiss. */
static const struct method for_long_bits[] = {
    {DETECTOR_TONES, false, EFFORT_QUICK, REAL_DOUBT},
    {DETECTOR_TONES, true, EFFORT_THOROUGH, REAL_DOUBT},
    {DETECTOR_OOK, true, EFFORT_THOROUGH, LOST_BYTE},
    {DETECTOR_OOK, false, EFFORT_THOROUGH, LOST_BYTE},
    {DETECTOR_NONE},
};

static const struct method for_one_cycle_bits[] = {
    {DETECTOR_EDGES, false, EFFORT_QUICK, REAL_DOUBT},
    {DETECTOR_PERIODS, true, EFFORT_THOROUGH, ANY_DOUBT},
    {DETECTOR_EDGES, true, EFFORT_THOROUGH, REAL_DOUBT},
    {DETECTOR_NONE},
};

static const struct method for_other_short_bits[] = {
    {DETECTOR_EDGES, false, EFFORT_QUICK, ANY_DOUBT},
    {DETECTOR_OOK, false, EFFORT_QUICK, ANY_DOUBT},
    {DETECTOR_EDGES, true, EFFORT_THOROUGH, REAL_DOUBT},
    {DETECTOR_OOK, true, EFFORT_THOROUGH, REAL_DOUBT},
    {DETECTOR_NONE},
};

static const struct method *methods_for(const struct frame *frame) {
    if (frame_has_long_bits(frame))
        return for_long_bits;
    return frame_has_one_cycle_bits(frame) ? for_one_cycle_bits : for_other_short_bits;
}

void demodulator_open(struct demodulator *demodulator, const struct analysis_window *window) {
    demodulator->window = *window;
    demodulator->tracked_rate = demodulator->cycles_rate = 0;
}

const struct speed_track *demodulator_track(struct demodulator *demodulator,
                                            const struct format *format, double chip_rate) {
    bool with_low_tone = format != NULL && methods_for(&format->frame) == for_other_short_bits;
    if (chip_rate != demodulator->tracked_rate ||
        with_low_tone != (demodulator->track.lines.line_count > 1)) {
        chips_sample_evenly(&demodulator->chips, &demodulator->window, chip_rate);
        speed_track_find(&demodulator->track, &demodulator->chips, with_low_tone);
        demodulator->tracked_rate = chip_rate;
        demodulator->sampled_for = NULL;
    }
    return &demodulator->track;
}

double demodulator_centre(struct demodulator *demodulator, const struct format *format,
                          double chip_rate) {
    const double tolerance = 0.04; /* a third of the track's range, to leave the rest for wow */
    double ratio = demodulator_track(demodulator, format, chip_rate)->usual_ratio;
    if (fabs(ratio - 1) > tolerance) {
        chip_rate = fmin(fmax(chip_rate * ratio, CHIP_RATE_LOWEST), CHIP_RATE_HIGHEST);
        demodulator_track(demodulator, format, chip_rate);
    }
    return chip_rate;
}

bool demodulator_hears_cycles(struct demodulator *demodulator, const struct format *format,
                              double chip_rate) {
    int chips = bit_chips(&format->frame, 0);
    if (chip_rate != demodulator->cycles_rate || chips != demodulator->cycles_bit_chips) {
        cycle_clock_find(&demodulator->cycles, &demodulator->chips, &demodulator->window,
                         &format->frame, chip_rate);
        demodulator->cycles_rate = chip_rate;
        demodulator->cycles_bit_chips = chips;
        demodulator->sampled_for = NULL;
    }
    return demodulator->cycles.hears_data;
}

/* Sets the chips' positions by the method's clock. For the equaliser they are phase-locked too. */
static void place_chips(struct demodulator *demodulator, const struct tuning *tuning,
                        const struct method *method) {
    struct chip_samples *chips = &demodulator->chips;
    struct phase_lock *lock = &demodulator->lock;
    const struct speed_track *track = &demodulator->track;
    bool is_locked = method->detector == DETECTOR_EDGES;
    if (!method->follows_cycles) {
        if (is_locked)
            phase_lock_refine(lock, &track->lines, track->phase);
        clock_lines_retime(&track->lines, is_locked ? lock->phase : track->phase, NULL, chips);
        return;
    }
    cycle_clock_apply(&demodulator->cycles, &demodulator->window, chips);
    if (is_locked) {
        chips_sample(chips, &demodulator->window);
        clock_lines_extract(&demodulator->cycle_lines, chips,
                            !frame_has_one_cycle_bits(&tuning->format->frame));
        phase_lock_refine(lock, &demodulator->cycle_lines, NULL);
        memcpy(demodulator->cycle_positions, chips->positions, sizeof chips->positions);
        clock_lines_retime(&demodulator->cycle_lines, lock->phase, demodulator->cycle_positions,
                           chips);
    }
}

static void sample_for(struct demodulator *demodulator, const struct tuning *tuning,
                       const struct method *method) {
    const struct frame *frame = &tuning->format->frame;
    if (!method->follows_cycles)
        demodulator_track(demodulator, tuning->format, tuning->chip_rate);
    if (demodulator->sampled_for == method)
        return;
    demodulator->sampled_for = method;
    place_chips(demodulator, tuning, method);
    chips_sample(&demodulator->chips, &demodulator->window);
    if (method->detector == DETECTOR_EDGES)
        return;
    tone_filters_run(&demodulator->filters, &demodulator->chips, bit_chips(frame, 1));
    if (!frame_has_long_bits(frame)) {
        bit_clock_lock(&demodulator->bit_clock, &demodulator->filters, &demodulator->chips);
        chips_sample(&demodulator->chips, &demodulator->window);
        tone_filters_run(&demodulator->filters, &demodulator->chips, bit_chips(frame, 1));
    }
}

static void detect(struct demodulator *demodulator, struct tuning *tuning,
                   const struct method *method, const struct reading_task *task,
                   struct segments *segments) {
    struct trellis *trellis = &demodulator->trellis;
    const struct tone_filters *filters = &demodulator->filters;
    if (method->detector == DETECTOR_EDGES) {
        /* Only a reading that is made ahead is cut, and what it learns would not be kept. */
        if (task->is_cut && tuning->was_clean &&
            short_bits_read_clean(&demodulator->edges, trellis, &demodulator->chips, task,
                                  &tuning->equaliser, segments))
            return;
        tuning->has_equaliser =
            short_bits_read(&demodulator->edges, trellis, &demodulator->chips, task,
                            tuning->has_equaliser, &tuning->equaliser, segments);
        tuning->was_clean = tuning->has_equaliser && edges_are_clean(&demodulator->edges, segments);
        tuning->tilt = equaliser_tilt(&tuning->equaliser);
    } else if (method->detector == DETECTOR_OOK) {
        tuning->tilt =
            ook_detector_read(&demodulator->ook_detector, filters, trellis, task, segments);
    } else {
        if (tuning->method == NULL)
            tuning->tilt = long_bits_guess_tilt(filters);
        long_bits_read(&demodulator->long_bits, filters, trellis, task, &tuning->tilt, segments);
    }
}

/* Where a window is to be read from. */
struct start {
    double position;
    bool follows_on;
};

static void read_by(struct demodulator *demodulator, struct tuning *tuning,
                    const struct method *method, struct start start,
                    struct hypothesis *hypothesis) {
    /* Two methods place one frame of short bits up to this far apart. */
    enum { MOST_DISAGREEMENT_CHIPS = 3 };
    struct segments *segments = &hypothesis->segments;
    struct frame frame = tuning->is_loose ? framing_loose(tuning->format) : tuning->format->frame;
    bool has_changed = tuning->method != NULL && tuning->method != method;
    struct reading_task task = {
        .frame = &frame,
        .is_back_to_back = !tuning->is_loose && !format_is_stream(tuning->format),
        .is_phaseless = method->detector != DETECTOR_EDGES,
        .follows_on = start.follows_on && !has_changed,
        .is_cut = start.position < 0,
    };
    if (has_changed)
        start.position -= MOST_DISAGREEMENT_CHIPS * demodulator->window.rate / tuning->chip_rate;
    if (method->detector == DETECTOR_PERIODS) {
        tuning->tilt = period_detector_read(&demodulator->cycles, &demodulator->trellis, &task,
                                            (float)start.position, segments);
    } else {
        const struct chip_samples *chips = &demodulator->chips;
        sample_for(demodulator, tuning, method);
        task.first_chip = chips_find(chips, start.position);
        detect(demodulator, tuning, method, &task, segments);
        segments->first_chip = task.first_chip;
        segments->end_chip = chips->count;
        for (int i = 0; i < segments->count; i++) {
            segments->items[i].from = chips_position(chips, segments->items[i].start);
            segments->items[i].to = chips_position(chips, segments->items[i].end);
        }
    }
    tuning->method = method;
    hypothesis_assess(hypothesis, tuning->format, &frame);
}

/* The best reading so far, and what it made of the tuning. */
struct contest {
    struct hypothesis *best, *spare;
    struct tuning tuning;
};

static float lead_of_spare(const struct contest *contest) {
    return hypothesis_merit(contest->spare) - hypothesis_merit(contest->best);
}

/* A change of clock moves the frames a little, so it must gain something real. A frame or two more
 * is not that: they may be clicks in a leader, or lie across the end of the window. */
static bool is_worth_changing_clock(const struct contest *contest) {
    const float stray_frames = 2.5F;
    const struct hypothesis *best = contest->best;
    const struct hypothesis *spare = contest->spare;
    /* Noise disturbs the frames of both alike. Across a dropout, the speed track keeps better time.
     */
    bool is_steadier = 2 * spare->disturbed < best->disturbed && spare->unsure < LOST_BYTE;
    float lead = lead_of_spare(contest);
    bool is_flawless = spare->unsure < ANY_DOUBT && spare->disturbed == 0;
    return lead > stray_frames || (is_flawless && lead > LOST_BYTE / 2) ||
           (lead > -LOST_BYTE / 2 &&
            spare->unsure < best->unsure + (is_steadier ? REAL_DOUBT : -LOST_BYTE / 4));
}

static void promote_spare(struct contest *contest, const struct tuning *tuning) {
    struct hypothesis *loser = contest->best;
    contest->best = contest->spare;
    contest->spare = loser;
    contest->tuning = *tuning;
}

static bool is_last_resort(const struct method *method) {
    return method->tolerated_doubt >= LOST_BYTE;
}

/* More than by one splice, which spoils two frames at most. */
static bool is_widely_troubled(const struct hypothesis *reading) {
    return reading->disturbed > 2 || reading->unsure > 4;
}

/* Whether some frame has 6 dB more noise than the frames have signal, which neither a null nor an
 * older recording can cause. */
static bool has_burst(const struct segments *segments) {
    float signals = 0;
    float loudest_noise = 0;
    float count = 0;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *frame = &segments->items[i];
        if (frame->is_frame) {
            signals += frame->signal;
            loudest_noise = fmaxf(loudest_noise, frame->noise);
            count++;
        }
    }
    return loudest_noise * count > 4 * signals;
}

static float tolerated_doubt(const struct contest *contest, const struct tuning *before,
                             const struct method *method) {
    if (is_last_resort(method) && (before->method == method || is_widely_troubled(contest->best)))
        return REAL_DOUBT;
    /* A stream has no check to settle even a small doubt. */
    return format_is_stream(before->format) && !is_last_resort(method) ? ANY_DOUBT
                                                                       : method->tolerated_doubt;
}

/* A last resort ignores the high tone, so it takes silence for idle tone, reads straight across a
 * splice, and in a burst of noise is surer than it should be. It is heeded if it reads far more
 * frames and loses hardly any; or if the trouble is widespread or lasting, and it clears up nearly
 * all of it. */
static bool is_worth_resorting_to(const struct contest *contest, bool read_last_window) {
    const float many_frames = 6; /* more than a few clicks or cuts spoil */
    const struct hypothesis *best = contest->best;
    const struct hypothesis *spare = contest->spare;
    if (spare->sure > best->sure + many_frames && spare->unsure < 1.5F * LOST_BYTE)
        return true;
    return (read_last_window || is_widely_troubled(best)) && spare->sure >= best->sure &&
           !has_burst(&best->segments) &&
           spare->unsure * (read_last_window ? 1 : DECISIVE_RATIO) < best->unsure;
}

static void try_method(struct demodulator *demodulator, struct contest *contest,
                       struct tuning tuning, const struct method *method, struct start start) {
    bool may_have_slipped = contest->best->disturbed > 0 && method->follows_cycles &&
                            !contest->tuning.method->follows_cycles &&
                            method->detector != DETECTOR_OOK;
    if ((contest->best->unsure < tolerated_doubt(contest, &tuning, method) && !may_have_slipped) ||
        (method->follows_cycles &&
         !demodulator_hears_cycles(demodulator, tuning.format, tuning.chip_rate)))
        return;
    tuning.has_equaliser = contest->tuning.has_equaliser;
    tuning.equaliser = contest->tuning.equaliser;
    bool read_last_window = tuning.method == method;
    read_by(demodulator, &tuning, method, start, contest->spare);
    if (is_last_resort(method) && !is_last_resort(contest->tuning.method) &&
        !is_worth_resorting_to(contest, read_last_window))
        return;
    bool is_peer = method->follows_cycles == contest->tuning.method->follows_cycles;
    if (is_peer ? lead_of_spare(contest) > 0 : is_worth_changing_clock(contest))
        promote_spare(contest, &tuning);
    if (contest->best->unsure >= ANY_DOUBT)
        hypothesis_consult(contest->best, contest->spare, &tuning.format->frame, is_peer);
}

static float expected_errors(const struct segments *segments) {
    float sum = 0;
    for (int i = 0; i < segments->count; i++)
        if (segments->items[i].is_frame && segments->items[i].is_sound)
            sum += soft_byte_error_probability(&segments->items[i].byte);
    return sum;
}

/* Strict framing reads longer gaps than it expects, but stumbles on shorter ones. */
static void try_loose_framing(struct demodulator *demodulator, struct contest *contest,
                              struct start start) {
    struct tuning tuning = contest->tuning;
    /* Strict framing of long bits absorbs a chip's error in every gap, until the drift puts a clean
     * frame in slight doubt. More doubt than that is noise. */
    const float least_doubt = 1e-5F, most_doubt = 1e-2F;
    const float doubt = expected_errors(&contest->best->segments);
    bool may_drift =
        frame_has_long_bits(&tuning.format->frame) && doubt > least_doubt && doubt < most_doubt;
    bool has_loss = contest->best->unsure >= LOST_BYTE;
    if (tuning.is_loose || !(has_loss || may_drift))
        return;
    tuning.is_loose = true;
    read_by(demodulator, &tuning, tuning.method, start, contest->spare);
    const struct segments *loose = &contest->spare->segments;
    if ((has_loss && framing_is_foreign(loose, tuning.format) && lead_of_spare(contest) > 0) ||
        (may_drift && expected_errors(loose) < doubt / 100 &&
         lead_of_spare(contest) > -LOST_BYTE / 2))
        promote_spare(contest, &tuning);
}

static void try_levelling(struct demodulator *demodulator, struct contest *contest,
                          struct start start) {
    struct tuning tuning = contest->tuning;
    if (tuning.method->detector != DETECTOR_EDGES || !leveller_may_help(&contest->best->segments))
        return;
    sample_for(demodulator, &tuning, tuning.method);
    leveller_apply(&demodulator->chips);
    read_by(demodulator, &tuning, tuning.method, start, contest->spare);
    demodulator->sampled_for = NULL;
    leveller_lend(&contest->spare->segments, &contest->best->segments);
    hypothesis_assess(contest->best, tuning.format, &tuning.format->frame);
}

struct hypothesis *demodulator_read(struct demodulator *demodulator, struct tuning *tuning,
                                    double first, bool follows_on, enum effort effort) {
    const struct method *methods = methods_for(&tuning->format->frame);
    struct start start = {first, follows_on};
    struct contest contest = {&demodulator->hypotheses[0], &demodulator->hypotheses[1], *tuning};
    read_by(demodulator, &contest.tuning, methods, start, contest.best);
    for (const struct method *method = methods + 1; method->detector != DETECTOR_NONE; method++)
        if (method->effort <= effort)
            try_method(demodulator, &contest, *tuning, method, start);
    if (effort == EFFORT_THOROUGH) {
        try_loose_framing(demodulator, &contest, start);
        try_levelling(demodulator, &contest, start);
    }
    *tuning = contest.tuning;
    return contest.best;
}

bool demodulator_is_content(const struct tuning *tuning, const struct hypothesis *reading) {
    /* No byte is then wrong once in 2 million, which is less doubt than any method acts on. */
    const float most_unsure = 1e-12F;
    return tuning->method == methods_for(&tuning->format->frame) && !tuning->is_loose &&
           reading->unsure < most_unsure && reading->disturbed == 0;
}
