#include "libtape/demod/demodulator.h"

#include <math.h>

void demodulator_open(struct demodulator *demodulator, const struct analysis_window *window) {
    demodulator->window = *window;
    demodulator->tracked_rate = 0;
}

const struct speed_track *demodulator_track(struct demodulator *demodulator,
                                            const struct format *format, double chip_rate) {
    bool with_low_tone = format != NULL && ook_detector_suits(&format->frame);
    if (chip_rate != demodulator->tracked_rate ||
        with_low_tone != (demodulator->track.lines.line_count > 1)) {
        chips_sample_evenly(&demodulator->chips, &demodulator->window, chip_rate);
        speed_track_find(&demodulator->track, &demodulator->chips, with_low_tone);
        demodulator->tracked_rate = chip_rate;
        demodulator->sampling = SAMPLED_EVENLY;
    }
    return &demodulator->track;
}

double demodulator_centre(struct demodulator *demodulator, const struct format *format,
                          double chip_rate) {
    double ratio = demodulator_track(demodulator, format, chip_rate)->usual_ratio;
    if (fabs(ratio - 1) > 0.04) {
        chip_rate = fmin(fmax(chip_rate * ratio, CHIP_RATE_LOWEST), CHIP_RATE_HIGHEST);
        demodulator_track(demodulator, format, chip_rate);
    }
    return chip_rate;
}

/* Returns the task of reading from `first`, with the chips sampled as it needs. */
static struct reading_task prepare(struct demodulator *demodulator, const struct format *format,
                                   enum sampling sampling, double first, bool follows_on) {
    bool is_locked = sampling == SAMPLED_IN_LOCK;
    if (demodulator->sampling != sampling) {
        if (is_locked)
            phase_lock_refine(&demodulator->lock, &demodulator->track);
        speed_track_apply(&demodulator->track,
                          is_locked ? demodulator->lock.phase : demodulator->track.phase,
                          &demodulator->chips);
        chips_sample(&demodulator->chips, &demodulator->window);
        if (!is_locked) {
            tone_filters_run(&demodulator->filters, &demodulator->chips,
                             bit_chips(&format->frame, 1));
        }
        if (!is_locked && ook_detector_suits(&format->frame)) {
            bit_clock_lock(&demodulator->bit_clock, &demodulator->filters, &demodulator->chips);
            chips_sample(&demodulator->chips, &demodulator->window);
            tone_filters_run(&demodulator->filters, &demodulator->chips,
                             bit_chips(&format->frame, 1));
        }
        demodulator->sampling = sampling;
    }
    return (struct reading_task){
        .frame = &format->frame,
        .is_back_to_back = !format_is_stream(format),
        .is_phaseless = !is_locked,
        .first_chip = chips_find(&demodulator->chips, first),
        .follows_on = follows_on,
    };
}

/* The two ways of reading short bits place a frame a chip or two apart. */
static struct reading_task allow_for_change(struct reading_task task, bool has_changed) {
    enum { MOST_DISAGREEMENT_CHIPS = 3 };
    task.follows_on = task.follows_on && !has_changed;
    task.first_chip -= has_changed ? MOST_DISAGREEMENT_CHIPS : 0;
    return task;
}

static const struct segments *read_short_bits(struct demodulator *demodulator,
                                              struct tuning *tuning, double first,
                                              bool follows_on) {
    struct reading_task task = allow_for_change(
        prepare(demodulator, tuning->format, SAMPLED_IN_LOCK, first, follows_on), tuning->is_ook);
    short_bits_read(&demodulator->edges, &demodulator->trellis, &demodulator->chips, &task,
                    tuning->is_trained, &tuning->equaliser, &demodulator->hypotheses[0].segments);
    tuning->tilt = equaliser_tilt(&tuning->equaliser);
    bool was_ook = tuning->is_ook;
    tuning->is_ook = false;
    struct hypothesis *equalised = &demodulator->hypotheses[0];
    struct hypothesis *keyed = &demodulator->hypotheses[1];
    hypothesis_note(equalised, &demodulator->chips);
    if (!ook_detector_suits(task.frame) || (hypothesis_is_sure(equalised) && !was_ook))
        return &equalised->segments;
    task = allow_for_change(
        prepare(demodulator, tuning->format, SAMPLED_ON_TRACK, first, follows_on), !was_ook);
    float tilt = ook_detector_read(&demodulator->ook_detector, &demodulator->filters,
                                   &demodulator->trellis, &task, &keyed->segments);
    hypothesis_note(keyed, &demodulator->chips);
    tuning->is_ook = hypothesis_is_better(keyed, equalised);
    if (tuning->is_ook) {
        tuning->tilt = tilt;
        hypothesis_consult(keyed, equalised);
        return &keyed->segments;
    }
    prepare(demodulator, tuning->format, SAMPLED_IN_LOCK, first, follows_on);
    hypothesis_consult(equalised, keyed);
    return &equalised->segments;
}

const struct segments *demodulator_read(struct demodulator *demodulator, struct tuning *tuning,
                                        double first, bool follows_on) {
    demodulator_track(demodulator, tuning->format, tuning->chip_rate);
    const struct segments *segments = &demodulator->hypotheses[0].segments;
    if (frame_has_long_bits(&tuning->format->frame)) {
        struct reading_task task =
            prepare(demodulator, tuning->format, SAMPLED_ON_TRACK, first, follows_on);
        if (!tuning->is_trained)
            tuning->tilt = long_bits_guess_tilt(&demodulator->filters);
        long_bits_read(&demodulator->long_bits, &demodulator->filters, &demodulator->trellis, &task,
                       &tuning->tilt, &demodulator->hypotheses[0].segments);
    } else {
        segments = read_short_bits(demodulator, tuning, first, follows_on);
    }
    tuning->is_trained = true;
    return segments;
}

double demodulator_position(const struct demodulator *demodulator, int chip) {
    const struct chip_samples *chips = &demodulator->chips;
    int last = chips->count - 1;
    if (chip <= last)
        return chips->positions[2 * chip];
    return chips->positions[2 * last] +
           (chip - last) * demodulator->window.rate / demodulator->tracked_rate;
}
