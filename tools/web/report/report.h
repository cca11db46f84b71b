/* One self-contained HTML page about a decode.
 *
 * The page is page.html with page.css, page.js and the data put in. The data is decode's JSON
 * result with each byte's value, origin and time, the signal's trace, and waveforms. The script
 * draws all of it as text nodes, so nothing from a tape is ever read as markup. */
#pragma once

#include <stdio.h>

#include "tools/cli/decode/save.h"
#include "tools/cli/decode/scan.h"

/* The scan must have kept its signal. `saved` has an entry for each file, or is NULL. */
bool report_print(FILE *out, const struct scan *scan, const struct saved_file *saved,
                  struct tape_error *error);
