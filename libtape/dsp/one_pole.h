/* A first-order filter, as of a resistor and a capacitor. It takes eight samples at a step. */
#pragma once

enum { ONE_POLE_STEP = 8 };

struct one_pole {
    float state; /* the last output of the low-pass; set it to start on a steady input */
    float responses[2 * ONE_POLE_STEP]; /* to an impulse in the middle */
    float decays[ONE_POLE_STEP];
};

struct one_pole one_pole_at(double hz, double rate);

/* In place. The high-pass gives the input less what the low-pass would. */
void one_pole_low_pass(struct one_pole *filter, float *samples, int count);
void one_pole_high_pass(struct one_pole *filter, float *samples, int count);
