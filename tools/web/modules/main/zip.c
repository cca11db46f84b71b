#include "tools/web/modules/main/zip.h"

#include <string.h>
#include <zlib.h>

enum { VERSION = 10, FIRST_OF_JANUARY_1980 = 0x21 };

/* The fields that a file's own header and its entry in the directory share. */
static void add_description(struct bytes *out, const char *name, const struct bytes *content) {
    bytes_push_le(out, VERSION, 2);
    bytes_fill(out, 0, 6); /* flags, method and time */
    bytes_push_le(out, FIRST_OF_JANUARY_1980, 2);
    bytes_push_le(out, (uint32_t)crc32_z(0, content->data, content->size), 4);
    bytes_push_le(out, (uint32_t)content->size, 4); /* as stored */
    bytes_push_le(out, (uint32_t)content->size, 4);
    bytes_push_le(out, (uint32_t)strlen(name), 2);
    bytes_push_le(out, 0, 2); /* no extra field */
}

void zip_add(struct zip *zip, const char *name, const struct bytes *content) {
    bytes_append(&zip->directory, "PK\1\2", 4);
    bytes_push_le(&zip->directory, VERSION, 2);
    add_description(&zip->directory, name, content);
    bytes_fill(&zip->directory, 0, 10); /* comment, disk and attributes */
    bytes_push_le(&zip->directory, (uint32_t)zip->out.size, 4);
    bytes_append(&zip->directory, name, strlen(name));

    bytes_append(&zip->out, "PK\3\4", 4);
    add_description(&zip->out, name, content);
    bytes_append(&zip->out, name, strlen(name));
    bytes_append(&zip->out, content->data, content->size);
    zip->count++;
}

void zip_finish(struct zip *zip) {
    const size_t directory_offset = zip->out.size;
    bytes_append(&zip->out, zip->directory.data, zip->directory.size);
    bytes_append(&zip->out, "PK\5\6\0\0\0\0", 8);
    bytes_push_le(&zip->out, zip->count, 2); /* on this disk */
    bytes_push_le(&zip->out, zip->count, 2);
    bytes_push_le(&zip->out, (uint32_t)zip->directory.size, 4);
    bytes_push_le(&zip->out, (uint32_t)directory_offset, 4);
    bytes_push_le(&zip->out, 0, 2); /* no comment */
    zip->out.failed = zip->out.failed || zip->directory.failed;
    bytes_free(&zip->directory);
}
