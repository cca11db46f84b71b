#include "tools/jobs/remarks.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_REMARK = 8192 };

static void remark(const struct remarks *remarks, enum remark_kind kind, const char *format,
                   va_list arguments) {
    char text[LONGEST_REMARK];
    vsnprintf(text, sizeof text, format, arguments);
    remarks->take(remarks->context, kind, text);
}

void remarks_note(const struct remarks *remarks, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(remarks, REMARK_NOTE, format, arguments);
    va_end(arguments);
}

void remarks_warn(const struct remarks *remarks, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(remarks, REMARK_WARNING, format, arguments);
    va_end(arguments);
}
