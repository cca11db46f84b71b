/* Parsers for the CLI_CUSTOM options that say which Microtan to emulate. */
#pragma once

#include "libtape/base/error.h"

/* For the `choices` of each option. */
extern const char *const model_ram_names[], *const model_clock_names[];

/* --ram KIB, into a size_t of bytes. */
bool model_parse_ram(const char *text, void *field, struct tape_error *error);

/* --clock MHZ, into a uint32_t of hertz. */
bool model_parse_clock(const char *text, void *field, struct tape_error *error);
