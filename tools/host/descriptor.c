#include "tools/host/descriptor.h"

#include <errno.h>
#include <math.h>
#include <stddef.h>
#include <sys/select.h>
#include <time.h>

bool descriptor_await(int descriptor, enum descriptor_direction direction, double seconds) {
    const long microseconds = lround(ceil(seconds * 1e6));
    struct timeval limit = {microseconds / 1000000, (suseconds_t)(microseconds % 1000000)};
    if (descriptor >= FD_SETSIZE) { /* select cannot watch it, so the caller must try it */
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        return true;
    }
    fd_set set;
    FD_ZERO(&set);
    FD_SET(descriptor, &set);
    const int count = select(descriptor + 1, direction == DESCRIPTOR_READ ? &set : NULL,
                             direction == DESCRIPTOR_WRITE ? &set : NULL, NULL, &limit);
    return count > 0 || (count < 0 && errno != EINTR);
}
