/* Random tapes: any format and writer, a program in it, and any mixture of the kinds of wear. */
#pragma once

#include "tests/receiver/trial.h"

/* Saves one file and records it, all as the trial's seed decides. `story` gets the name and amount
 * of each kind of wear that was drawn. */
void mixture_record(struct trial *trial, struct bytes *story);
