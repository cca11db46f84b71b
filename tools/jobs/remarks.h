/* Where a job sends what it has to tell the user along the way. The command prints each remark,
 * and the page lists them. */
#pragma once

enum remark_kind { REMARK_NOTE, REMARK_WARNING };

struct remarks {
    void (*take)(void *context, enum remark_kind kind, const char *text);
    void *context;
};

/* Each is a printf format with no final newline. */
void remarks_note(const struct remarks *remarks, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void remarks_warn(const struct remarks *remarks, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
