/* Fits a weighted sum of inputs to examples of what it should give. */
#pragma once

enum { LEAST_SQUARES_MOST_INPUTS = 32 };

/* Set `size`, a multiple of 4, and the rest to zero. */
struct least_squares {
    int size;
    float matrix[LEAST_SQUARES_MOST_INPUTS][LEAST_SQUARES_MOST_INPUTS]; /* the lower triangle */
    double right[LEAST_SQUARES_MOST_INPUTS];
};

void least_squares_add(struct least_squares *fit, const float *inputs, float wanted, float weight);

/* The same for `count` examples, whose inputs lie `stride` apart, in less time. It needs the most
 * inputs. */
void least_squares_add_run(struct least_squares *fit, const float *inputs, int stride,
                           const float *wanted, const float *weights, int count);

/* Replaces `factors`. What the examples leave open, as repetitive ones do, stays as it was. */
void least_squares_solve(const struct least_squares *fit, float *factors);
