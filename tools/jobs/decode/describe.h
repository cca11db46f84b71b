/* Words for the parts of a recovered file, the same in the catalogue, labels, JSON and report. */
#pragma once

#include "libtape/base/safe_text.h"
#include "libtape/recover/recovered.h"

struct description {
    char text[SAFE_TEXT_SIZE(RECORD_NAME_MAX)];
};

/* The name on tape in printable ASCII; "" if there is none. */
struct description describe_name(const struct recovered_file *file);

/* The addresses of a range of the file's bytes, as "0400-04FF", or "0400" for one byte. */
struct description describe_range(const struct recovered_file *file, struct byte_range range);

/* The addresses of the whole file; "" if they are unknown. */
struct description describe_addresses(const struct recovered_file *file);

/* A time as "4:07" or "1:04:07", to the nearest second. */
struct description describe_time(double seconds);

/* What is wrong with an unread span, as a sentence with no full stop. */
struct unread_description {
    char text[80];
};
struct unread_description describe_unread(const struct unread_span *span);

/* Whether the take at `index` is a further pass of the file under the head, rather than an earlier
 * pass as another channel heard it. */
bool describe_is_new_pass(const struct recovered_file *file, size_t index);
