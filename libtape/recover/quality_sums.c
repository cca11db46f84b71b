#include "libtape/recover/quality_sums.h"

#include "libtape/dsp/dsp.h"

struct signal_quality quality_of_event(const struct channel_event *event) {
    return (struct signal_quality){
        .speed = (float)(event->format->frame.short_seconds / event->chip_seconds),
        .level_db = dsp_decibels(event->segment->signal),
        .snr_db = dsp_decibels(event->segment->signal / (event->segment->noise + DSP_TINY)),
        .tilt_db = dsp_decibels(event->tilt * event->tilt),
    };
}

void quality_sums_add(struct quality_sums *sums, const struct channel_event *event) {
    struct signal_quality quality = quality_of_event(event);
    sums->count++;
    sums->signal += event->segment->signal;
    sums->noise += event->segment->noise;
    sums->speed += quality.speed;
    sums->speed_squares += (double)quality.speed * quality.speed;
    sums->tilt_db += quality.tilt_db;
}

void quality_sums_join(struct quality_sums *sums, const struct quality_sums *more) {
    sums->count += more->count;
    sums->signal += more->signal;
    sums->noise += more->noise;
    sums->speed += more->speed;
    sums->speed_squares += more->speed_squares;
    sums->tilt_db += more->tilt_db;
}

struct signal_quality quality_sums_mean(const struct quality_sums *sums) {
    double speed = sums->speed / sums->count;
    return (struct signal_quality){
        .speed = (float)speed,
        .wow = (float)(sqrt(fmax(sums->speed_squares / sums->count - speed * speed, 0)) / speed),
        .level_db = dsp_decibels((float)(sums->signal / sums->count)),
        .snr_db = dsp_decibels((float)(sums->signal / (sums->noise + DSP_TINY))),
        .tilt_db = (float)(sums->tilt_db / sums->count),
    };
}
