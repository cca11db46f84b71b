/* Waiting for a file descriptor. It uses select, as macOS's poll does not work on devices. */
#pragma once

#include <stdbool.h>

enum descriptor_direction { DESCRIPTOR_READ, DESCRIPTOR_WRITE };

/* Whether a read or write would now return at once, with data, the end or an error. A signal cuts
 * the wait short. */
bool descriptor_await(int descriptor, enum descriptor_direction direction, double seconds);
