/* Warns of a program that cannot be loaded where it belongs. */
#pragma once

#include "libtape/formats/format.h"
#include "libtape/program/program.h"

/* A `ram_size` of 0 means 8 KiB. */
void memory_check_warn(const char *path, const struct program *program, const struct format *format,
                       size_t ram_size);
