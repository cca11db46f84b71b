#include "libtape/recover/frame_run.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

float slack_cost(float slack, float change) {
    float deviations = change * SLACK_STEPS / slack;
    return fminf(deviations * deviations / 2, SPLICE_COST);
}

bool frame_run_append(struct frame_run *frame_run, const struct slot *slots, size_t count) {
    if (!array_reserve(&frame_run->slots, &frame_run->capacity, frame_run->count + count,
                       sizeof *slots))
        return false;
    if (count > 0)
        memcpy(frame_run->slots + frame_run->count, slots, count * sizeof *slots);
    frame_run->count += count;
    return true;
}

size_t frame_run_count_heard(const struct frame_run *frame_run, size_t first, size_t end) {
    size_t heard = 0;
    for (size_t i = first; i < end; i++)
        heard += slot_is(&frame_run->slots[i], SLOT_HEARD) ? 1 : 0;
    return heard;
}

void frame_run_free(struct frame_run *frame_run) {
    free(frame_run->slots);
    *frame_run = (struct frame_run){0};
}
