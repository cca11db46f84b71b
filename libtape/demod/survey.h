/* A quick look at a window, which turns down hiss, speech and music before the search spends
 * anything on them, and tells it which speeds are worth trying.
 *
 * FSK moves a steady power from one tone to the other, so over a few milliseconds the two bands
 * rise and fall *against* each other, whatever the deck has done to their levels. In hiss they are
 * unrelated, and in speech and music they rise and fall together. A file may be too short to show
 * that, so a leader counts too: one tone that holds most of the power. */
#pragma once

#include "libtape/demod/chips.h"

enum { SURVEY_SPEEDS = 16 };

struct survey {
    float signs[SURVEY_SPEEDS]; /* of data or a leader at each speed; 1 is enough */
};

/* Looks from `first` samples into the window. */
void survey_take(struct survey *survey, const struct analysis_window *window, double first);

/* Whether the window is worth searching. */
bool survey_is_promising(const struct survey *survey);

/* If it is, whether this speed is worth trying. That asks for less. */
bool survey_allows(const struct survey *survey, double chip_rate);
