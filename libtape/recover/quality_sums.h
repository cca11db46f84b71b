/* Measures the signal of a take from the frames that are heard in it. */
#pragma once

#include "libtape/demod/channel.h"

struct quality_sums {
    double count, signal, noise, speed, speed_squares, tilt_db;
};

/* With no wow. */
struct signal_quality quality_of_event(const struct channel_event *event);

void quality_sums_add(struct quality_sums *sums, const struct channel_event *event);

void quality_sums_join(struct quality_sums *sums, const struct quality_sums *more);

/* At least one event must have been added. */
struct signal_quality quality_sums_mean(const struct quality_sums *sums);
