#include "libtape/recover/arrivals.h"

#include "libtape/base/array.h"
#include "libtape/recover/heard.h"

#include <stdlib.h>
#include <string.h>

/* A run; or, if it has a format, what a listener heard. */
struct arrival {
    struct frame_run frame_run;
    struct signal_quality quality;

    const struct format *format;
    struct heard_record heard;
    struct tape_place origin;
    void *copy; /* of what that points to */
};

static void arrival_free(struct arrival *arrival) {
    frame_run_free(&arrival->frame_run);
    free(arrival->copy);
}

static bool add(struct arrivals *arrivals, struct arrival arrival) {
    if (!array_reserve(&arrivals->items, &arrivals->capacity, arrivals->count + 1,
                       sizeof arrival)) {
        arrival_free(&arrival);
        return false;
    }
    arrivals->items[arrivals->count++] = arrival;
    return true;
}

bool arrivals_add_run(struct arrivals *arrivals, struct frame_run *frame_run,
                      const struct signal_quality *quality) {
    const struct arrival arrival = {*frame_run, *quality};
    *frame_run = (struct frame_run){.format = frame_run->format};
    return add(arrivals, arrival);
}

bool arrivals_add_heard(struct arrivals *arrivals, const struct format *format,
                        const struct heard_record *heard, struct tape_place origin) {
    const size_t size = heard->record.size;
    bool *copy = malloc(size * (sizeof(bool) + 1) + 1);
    if (copy == NULL)
        return false;
    struct arrival arrival = {.format = format, .heard = *heard, .origin = origin, .copy = copy};
    if (size > 0) {
        arrival.heard.trusted = memcpy(copy, heard->trusted, size * sizeof(bool));
        arrival.heard.record.data = memcpy(copy + size, heard->record.data, size);
    }
    return add(arrivals, arrival);
}

bool trace_add(struct trace *trace, struct trace_point point) {
    if (!array_reserve(&trace->points, &trace->capacity, trace->count + 1, sizeof point))
        return false;
    trace->points[trace->count++] = point;
    return true;
}

static bool move_spans(struct data_spans *to, struct data_spans *from) {
    for (size_t i = 0; i < from->count; i++)
        if (!data_spans_add(to, from->items[i]))
            return false;
    from->count = 0;
    return true;
}

static bool move_trace(struct trace *to, struct trace *from) {
    for (size_t i = 0; i < from->count; i++)
        if (!trace_add(to, from->points[i]))
            return false;
    from->count = 0;
    return true;
}

bool arrivals_move(struct arrivals *to, struct arrivals *from) {
    bool done = true;
    for (size_t i = 0; i < from->count; i++)
        done = add(to, from->items[i]) && done;
    from->count = 0;
    return done && move_spans(&to->data_like, &from->data_like) &&
           move_spans(&to->leaders, &from->leaders) && move_trace(&to->trace, &from->trace);
}

bool arrivals_deliver(struct arrivals *arrivals, struct block_store *store, struct trace *trace,
                      struct tape_error *error) {
    bool done =
        (move_spans(&store->data_like, &arrivals->data_like) &&
         move_spans(&store->leaders, &arrivals->leaders) && move_trace(trace, &arrivals->trace)) ||
        tape_fail_memory(error);
    for (size_t i = 0; i < arrivals->count; i++) {
        struct arrival *arrival = &arrivals->items[i];
        if (done && arrival->format != NULL)
            done = heard_add(store, arrival->format, &arrival->heard, arrival->origin, error);
        else if (done)
            done = block_store_add_run(store, &arrival->frame_run, &arrival->quality, error);
        arrival_free(arrival);
    }
    arrivals->count = 0;
    return done;
}

void arrivals_free(struct arrivals *arrivals) {
    for (size_t i = 0; i < arrivals->count; i++)
        arrival_free(&arrivals->items[i]);
    free(arrivals->items);
    free(arrivals->data_like.items);
    free(arrivals->leaders.items);
    free(arrivals->trace.points);
    *arrivals = (struct arrivals){0};
}
