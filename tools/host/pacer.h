/* Holds a machine to true speed. */
#pragma once

/* All zeros is ready for use. */
struct pacer {
    double offset; /* the host's time, less the machine's */
};

/* The host's steady clock, in seconds. */
double pacer_now(void);

/* How long to sleep so that the machine is not ahead. A machine that is far from the host's
 * time, because it was hurried or the host was busy, carries on from where it is. */
double pacer_delay(struct pacer *pacer, double machine_time, double host_time);

/* Sleeps for that long. A signal cuts it short. */
void pacer_wait(struct pacer *pacer, double machine_time);
