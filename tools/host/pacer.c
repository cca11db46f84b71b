#include "tools/host/pacer.h"

#include <math.h>
#include <time.h>

static const double MOST_DRIFT = 0.25;

double pacer_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double pacer_delay(struct pacer *pacer, double machine_time, double host_time) {
    const double lead = machine_time + pacer->offset - host_time;
    if (fabs(lead) <= MOST_DRIFT)
        return fmax(lead, 0);
    pacer->offset = host_time - machine_time;
    return 0;
}

void pacer_wait(struct pacer *pacer, double machine_time) {
    const double delay = pacer_delay(pacer, machine_time, pacer_now());
    if (delay > 0)
        nanosleep(&(struct timespec){.tv_nsec = (long)(delay * 1e9)}, NULL);
}
