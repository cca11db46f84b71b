#include "libtape/base/safe_text.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *safe_text_escape(char *out, size_t out_size, const uint8_t *text, size_t length) {
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        char shown[5] = {(char)text[i]};
        if (text[i] == '\\')
            shown[1] = '\\';
        else if (text[i] < ' ' || text[i] > '~')
            (void)snprintf(shown, sizeof shown, "\\x%02X", text[i]);
        size_t size = strlen(shown);
        if (used + size >= out_size)
            break;
        memcpy(out + used, shown, size);
        used += size;
    }
    out[used] = '\0';
    return out;
}

static bool is_letter_or_digit(uint8_t byte) {
    return (byte >= '0' && byte <= '9') || (byte >= 'A' && byte <= 'Z') ||
           (byte >= 'a' && byte <= 'z');
}

const char *safe_text_file_name(char *out, size_t out_size, const uint8_t *text, size_t length) {
    size_t used = 0;
    bool skipped = false;
    for (size_t i = 0; i < length; i++) {
        if (!is_letter_or_digit(text[i]) && (text[i] != '-' || used == 0)) {
            skipped = used > 0;
            continue;
        }
        if (used + (skipped ? 2 : 1) >= out_size)
            break;
        if (skipped)
            out[used++] = '_';
        out[used++] = (char)text[i];
        skipped = false;
    }
    out[used] = '\0';
    return out;
}

size_t safe_text_unescape(uint8_t *out, size_t out_size, const char *text) {
    size_t length = 0;
    for (; *text != '\0'; length++) {
        uint8_t byte = (uint8_t)*text++;
        if (byte == '\\' && text[0] == '\\') {
            text++;
        } else if (byte == '\\' && text[0] == 'x' && isxdigit((uint8_t)text[1]) &&
                   isxdigit((uint8_t)text[2])) {
            byte = (uint8_t)strtoul((const char[]){text[1], text[2], '\0'}, NULL, 16);
            text += 3;
        }
        if (length < out_size)
            out[length] = byte;
    }
    return length;
}
