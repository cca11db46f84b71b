/* The table of recovered files, for a person.
 *
 *      #     Time  Format      Name        Addresses   Bytes  Status    Saved as
 *      1     0:05  xbug-fast   RAMP  .A    0400-04FF     256  damaged   out/01-RAMP...
 *         doubtful: 044C-0453
 */
#pragma once

#include <stdio.h>

#include "tools/cli/decode/save.h"
#include "tools/cli/decode/scan.h"

/* The widths of the columns that vary. All zero suits any Microtan file that is not saved. */
struct catalogue_layout {
    int format_width, name_width, address_width;
    bool has_paths;
};

/* For announcing files one at a time. `saved` may be NULL. */
void catalogue_print_heading(FILE *out, const struct catalogue_layout *layout);
void catalogue_print_file(FILE *out, const struct catalogue_layout *layout, size_t number,
                          const struct recovered_file *file, const struct saved_file *saved);

/* The whole table and its totals; nothing if no file was found. `saved` has an entry for each
 * file, or is NULL. */
void catalogue_print(FILE *out, const struct scan *scan, const struct saved_file *saved);

size_t catalogue_count(const struct recovered_tape *tape, enum recovered_status status);
