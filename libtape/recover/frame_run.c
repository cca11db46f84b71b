#include "libtape/recover/frame_run.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

float slack_cost(float slack, float change) {
    float deviations = change * SLACK_STEPS / slack;
    return fminf(deviations * deviations / 2, SPLICE_COST);
}

bool passage_append(struct passage *passage, const struct slot *slots, size_t count) {
    if (!array_reserve(&passage->slots, &passage->capacity, passage->count + count, sizeof *slots))
        return false;
    if (count > 0)
        memcpy(passage->slots + passage->count, slots, count * sizeof *slots);
    passage->count += count;
    return true;
}

size_t passage_count_heard(const struct passage *passage, size_t first, size_t end) {
    size_t heard = 0;
    for (size_t i = first; i < end; i++)
        heard += slot_is(&passage->slots[i], SLOT_HEARD) ? 1 : 0;
    return heard;
}

void passage_free(struct passage *passage) {
    free(passage->slots);
    *passage = (struct passage){0};
}
