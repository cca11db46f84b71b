#include "tools/jobs/firmware/hex_text.h"

#include <string.h>

static bool parse_line(const char *chars, struct bytes *out) {
    for (;;) {
        chars += strspn(chars, " ,");
        if (*chars == '\0' || text_is_comment(chars))
            return true;
        size_t digits = text_hex_length(chars);
        if (digits == 0 || digits % 2 != 0)
            return false;
        for (; digits > 0; digits -= 2, chars += 2)
            bytes_push(out, (uint8_t)text_hex_value(chars, 2));
    }
}

bool hex_text_parse(const struct text *text, struct bytes *out) {
    struct text_line line = {0};
    while (text_next_line(text, &line)) {
        if (!parse_line(line.chars, out))
            return false;
    }
    return out->size > 0 && !out->failed;
}
