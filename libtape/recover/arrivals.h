/* What receivers have heard, on its way to the block store. They run at once and the store takes
 * one thing at a time, so each fills a queue of its own; these are emptied in a fixed order. */
#pragma once

#include "libtape/recover/block_store.h"

struct trace {
    struct trace_point *points;
    size_t count, capacity;
};

/* All zero is an empty queue. */
struct arrivals {
    struct arrival *items;
    size_t count, capacity;
    struct data_spans data_like, leaders;
    struct trace trace;
};

/* These return false when memory runs out. The run's slots are taken over even then. */
bool arrivals_add_run(struct arrivals *arrivals, struct frame_run *frame_run,
                      const struct signal_quality *quality);
bool arrivals_add_heard(struct arrivals *arrivals, const struct format *format,
                        const struct heard_record *heard, struct tape_place origin);
bool trace_add(struct trace *trace, struct trace_point point);

/* Moves all of `from` to the end of `to`. */
bool arrivals_move(struct arrivals *to, struct arrivals *from);

/* Empties the queue. */
bool arrivals_deliver(struct arrivals *arrivals, struct block_store *store, struct trace *trace,
                      struct tape_error *error);

void arrivals_free(struct arrivals *arrivals);
