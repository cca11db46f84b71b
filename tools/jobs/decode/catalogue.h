/* The table of recovered files, for a person.
 *
 *      #     Time  Format      Name        Addresses   Bytes  Status    Saved as
 *      1     0:05  xbug-fast   RAMP  .A    0400-04FF     256  damaged   out/01-RAMP...
 *         doubtful: 044C-0453
 */
#pragma once

#include "tools/jobs/decode/result.h"

enum catalogue_style {
    CATALOGUE_PLAIN,
    CATALOGUE_HEADING,
    CATALOGUE_OK,
    CATALOGUE_REPAIRED,
    CATALOGUE_DAMAGED,
};

struct catalogue {
    /* Takes the text piece by piece. A path in it may hold any bytes. */
    void (*put)(void *context, enum catalogue_style style, const char *text);
    void *context;

    /* The widths of the columns that vary. All zero suits any Microtan file that is not saved. */
    int format_width, name_width, address_width;
    bool has_paths;
};

/* The whole table and its totals, in columns that fit. */
void catalogue_write(struct catalogue catalogue, const struct decode_result *result);

/* For announcing files one at a time. `saved` may be NULL. */
void catalogue_write_heading(const struct catalogue *out);
void catalogue_write_file(const struct catalogue *out, size_t number,
                          const struct recovered_file *file, const struct saved_file *saved);

size_t catalogue_count(const struct recovered_tape *tape, enum recovered_status status);
