#include "libtape/dsp/least_squares.h"

#include "libtape/dsp/dsp.h"

/* Towards the old factors, as a share of an input's mean power. */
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
