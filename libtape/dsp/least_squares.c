#include "libtape/dsp/least_squares.h"

#include "libtape/dsp/dsp.h"

/* Towards the old factors, as a share of an input's mean power. It acts as noise 30 dB down,
 * which is about what a good tape has anyway. */
#define PULL 1e-3

void least_squares_add(struct least_squares *fit, const float *inputs, float wanted, float weight) {
    for (int row = 0; row < fit->size; row++) {
        float scaled = inputs[row] * weight;
        float *sums = fit->matrix[row];
        fit->right[row] += scaled * wanted;
        for (int column = 0; column <= row; column += QUAD) {
            quad_store(sums + column,
                       quad_load(sums + column) + quad_load(inputs + column) * scaled);
        }
    }
}

enum { ROWS = 4, LANES = sizeof(octet) / sizeof(float), RUN = 64 };

typedef float scaled_inputs[RUN][LEAST_SQUARES_MOST_INPUTS];

/* A tile of the matrix stays in registers while all the examples are added to it. */
static inline void add_to_tile(struct least_squares *fit, int row, int column, const float *inputs,
                               int stride, scaled_inputs scaled, int count) {
    octet sums[ROWS];
    for (int i = 0; i < ROWS; i++)
        memcpy(&sums[i], fit->matrix[row + i] + column, sizeof *sums);
    for (int example = 0; example < count; example++) {
        octet values;
        memcpy(&values, inputs + example * stride + column, sizeof values);
        for (int i = 0; i < ROWS; i++)
            sums[i] += values * scaled[example][row + i];
    }
    for (int i = 0; i < ROWS; i++)
        memcpy(fit->matrix[row + i] + column, &sums[i], sizeof *sums);
}

DSP_WIDE void least_squares_add_run(struct least_squares *fit, const float *inputs, int stride,
                                    const float *wanted, const float *weights, int count) {
    enum { SIZE = LEAST_SQUARES_MOST_INPUTS };
    for (int first = 0; first < count; first += RUN, inputs += RUN * stride) {
        const int size = count - first < RUN ? count - first : RUN;
        scaled_inputs scaled;
        float right[SIZE] = {0};
        for (int example = 0; example < size; example++) {
            for (int row = 0; row < SIZE; row++) {
                scaled[example][row] = inputs[example * stride + row] * weights[first + example];
                right[row] += scaled[example][row] * wanted[first + example];
            }
        }
        for (int row = 0; row < SIZE; row++)
            fit->right[row] += right[row];
        for (int row = 0; row < SIZE; row += ROWS)
            for (int column = 0; column <= row; column += LANES)
                add_to_tile(fit, row, column, inputs, stride, scaled, size);
    }
}

/* By Cholesky's method. */
void least_squares_solve(const struct least_squares *fit, float *factors) {
    double pull = 0;
    for (int i = 0; i < fit->size; i++)
        pull += fit->matrix[i][i] * PULL / fit->size;
    double lower[LEAST_SQUARES_MOST_INPUTS][LEAST_SQUARES_MOST_INPUTS] = {{0}};
    double solution[LEAST_SQUARES_MOST_INPUTS] = {0};
    for (int row = 0; row < fit->size; row++) {
        solution[row] = fit->right[row] + pull * factors[row];
        double diagonal = fit->matrix[row][row] + pull;
        for (int column = 0; column < row; column++) {
            double sum = fit->matrix[row][column];
            for (int k = 0; k < column; k++)
                sum -= lower[row][k] * lower[column][k];
            lower[row][column] = sum / lower[column][column];
            diagonal -= lower[row][column] * lower[row][column];
            solution[row] -= lower[row][column] * solution[column];
        }
        if (!(diagonal > 0))
            return;
        lower[row][row] = sqrt(diagonal);
        solution[row] /= lower[row][row];
    }
    for (int row = fit->size - 1; row >= 0; row--) {
        for (int k = row + 1; k < fit->size; k++)
            solution[row] -= lower[k][row] * solution[k];
        solution[row] /= lower[row][row];
        factors[row] = (float)solution[row];
    }
}
