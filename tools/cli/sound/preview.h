/* Says what to type to load a recording, by decoding its start before it is played. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* `path` is NULL for a recording that can be read only once. For that, and for one in which no file
 * is found, it gives the command for each kind of tape. With `is_live` the tape is about to start.
 */
void preview_print(FILE *out, const char *path, bool is_live);
