#include "libtape/dsp/conditioner.h"

#include <string.h>

void cuts_add(struct cuts *cuts, struct cut cut) {
    if (cuts->count < MOST_CUTS)
        cuts->items[cuts->count++] = cut;
    else
        cuts->items[MOST_CUTS - 1].seconds += cut.seconds;
}

double cuts_take(struct cuts *cuts, int64_t sample) {
    double seconds = 0;
    int taken = 0;
    for (; taken < cuts->count && cuts->items[taken].sample < sample; taken++)
        seconds += cuts->items[taken].seconds;
    cuts->count -= taken;
    memmove(cuts->items, cuts->items + taken, (size_t)cuts->count * sizeof *cuts->items);
    return seconds;
}

void conditioner_init(struct conditioner *conditioner, double rate, int most_fed) {
    front_end_init(&conditioner->front_end, rate, FRONT_END_HIGHEST_RATE);
    conditioner->rate = rate;
    conditioner->capacity = (most_fed + UNDERRUN_MOST_HELD) / conditioner->front_end.factor;
}

static void take_ready_blocks(struct conditioner *conditioner) {
    struct underrun_filter *underruns = &conditioner->underruns;
    if (underruns->removed > 0) {
        cuts_add(&conditioner->cuts,
                 (struct cut){conditioner->given, underruns->removed / conditioner->rate});
        underruns->removed = 0;
    }
    const float *block;
    while ((block = underrun_pull(underruns, conditioner->front_end.block_size)) != NULL) {
        int count = front_end_process(&conditioner->front_end, block,
                                      conditioner->samples + conditioner->count);
        conditioner->count += count;
        conditioner->given += count;
    }
}

void conditioner_feed(struct conditioner *conditioner, const float *block) {
    underrun_push(&conditioner->underruns, block, conditioner->front_end.block_size);
    take_ready_blocks(conditioner);
}

void conditioner_flush(struct conditioner *conditioner) {
    underrun_flush(&conditioner->underruns, conditioner->front_end.block_size);
    take_ready_blocks(conditioner);
}
