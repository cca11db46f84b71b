/* One self-contained HTML page about a decode: report.html, with the web page's viewer and the
 * data inside it. */
#pragma once

#include <stdio.h>

#include "tools/cli/decode/save.h"
#include "tools/cli/decode/scan.h"

/* The scan must have kept its signal. `saved` has an entry for each file, or is NULL. */
bool report_print(FILE *out, const struct scan *scan, const struct saved_file *saved,
                  struct tape_error *error);
