/* Text from a tape is whatever bytes the tape holds. These make it harmless. The first two write a
 * terminated string of printable ASCII, cut short if it must be, and return it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The size of a buffer that holds `length` bytes however they are escaped. */
#define SAFE_TEXT_SIZE(length) (4 * (length) + 1)

/* For showing: printable ASCII stays, a backslash is doubled, and the rest becomes \xHH.
 * JSON and HTML still need their own quoting. */
const char *safe_text_escape(char *out, size_t out_size, const uint8_t *text, size_t length);

/* For part of a file name: letters, digits and inner hyphens stay, and each inner run of other
 * bytes becomes one underscore. The result may be empty. */
const char *safe_text_file_name(char *out, size_t out_size, const uint8_t *text, size_t length);

/* Undoes safe_text_escape. Returns the length of the whole text, of which `out` has what fits. */
size_t safe_text_unescape(uint8_t *out, size_t out_size, const char *text);
