/* Predicts a byte from its neighbours, by what stands between the same neighbours elsewhere in the
 * block. Programs repeat their words and idioms, so this serves code, BASIC and tables alike. The
 * method is prediction by partial matching, from each side, with Witten-Bell smoothing. */
#pragma once

#include "libtape/demod/soft_byte.h"
#include "libtape/program/stretch.h"

struct context_model {
    const struct stretch *block;
    uint32_t *positions;              /* of the legible bytes, sorted by value */
    uint32_t firsts[BYTE_VALUES + 1]; /* where each value's positions begin */
};

/* The block must outlast the model. Returns false when memory runs out. */
bool context_model_init(struct context_model *model, const struct stretch *block);
void context_model_free(struct context_model *model);

/* Whether either neighbour is legible. If not, there is nothing to predict from. */
bool context_model_applies(const struct context_model *model, size_t offset);

/* Sets the natural logarithm of each value's chance, on any baseline. */
void context_model_predict(const struct context_model *model, size_t offset,
                           float weights[BYTE_VALUES]);
