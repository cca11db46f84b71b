/* NOLINTNEXTLINE(readability-identifier-naming): for fopencookie */
#define _GNU_SOURCE

#include "tools/web/bridge/call.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

/* Sizes and offsets are doubles, as a recording may pass 4 GiB. A handle of 0 is an absent
 * argument, and a read of -1 is a failure. */
WEB_IMPORT(has) bool script_has(const char *key);
WEB_IMPORT(number) double script_number(const char *key);
WEB_IMPORT(open) int script_open(const char *key);
WEB_IMPORT(size) double script_size(int handle);
WEB_IMPORT(read) int script_read(int handle, double offset, void *buffer, size_t size);
WEB_IMPORT(close) void script_close(int handle);
WEB_IMPORT(keep) int script_keep(const void *data, size_t size);
WEB_IMPORT(report) void script_report(const char *json);
WEB_IMPORT(finish) void script_finish(bool is_result, const char *text);

static void take_remark(void *context, enum remark_kind kind, const char *text) {
    struct call *call = context;
    cJSON *notes = cJSON_GetObjectItem(call->result, "notes");
    cJSON *note = json_add(&call->json, notes, NULL, cJSON_CreateObject());
    json_add_text(&call->json, note, "kind", kind == REMARK_WARNING ? "warning" : "note");
    json_add_text(&call->json, note, "text", text);
}

void call_run(bool (*function)(struct call *call)) {
    struct call call = {.result = cJSON_CreateObject(), .remarks = {take_remark, &call}};
    json_add(&call.json, call.result, "notes", cJSON_CreateArray());
    const bool is_done = function(&call);
    char *json = is_done && !call.json.failed ? cJSON_PrintUnformatted(call.result) : NULL;
    if (is_done && !json)
        tape_fail_memory(&call.error);
    script_finish(json != NULL, json ? json : call.error.message);
    cJSON_free(json);
    cJSON_Delete(call.result);
}

struct call_key call_key(const char *format, ...) {
    struct call_key key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key.text, sizeof key.text, format, arguments);
    va_end(arguments);
    return key;
}

bool call_has(const char *key) {
    return script_has(key);
}

double call_number(const char *key, double fallback) {
    const double number = script_number(key);
    return isnan(number) ? fallback : number;
}

bool call_flag(const char *key) {
    return call_number(key, 0) != 0;
}

const char *call_text(const char *key, char *buffer, size_t size) {
    const int handle = script_open(key);
    const int count = handle ? script_read(handle, 0, buffer, size - 1) : 0;
    buffer[count > 0 ? count : 0] = '\0';
    script_close(handle);
    return buffer;
}

bool call_bytes(const char *key, struct bytes *out) {
    const int handle = script_open(key);
    const size_t size = handle ? (size_t)script_size(handle) : 0;
    bytes_fill(out, 0, size);
    if (size > 0 && !out->failed)
        out->failed = script_read(handle, 0, out->data + out->size - size, size) < 0;
    script_close(handle);
    return !out->failed;
}

struct cursor {
    int handle;
    off_t position;
};

static ssize_t cursor_read(void *context, char *buffer, size_t size) {
    struct cursor *cursor = context;
    const int count = script_read(cursor->handle, (double)cursor->position, buffer, size);
    if (count < 0)
        errno = EIO;
    else
        cursor->position += count;
    return count;
}

static int cursor_seek(void *context, off_t *offset, int whence) {
    struct cursor *cursor = context;
    if (whence != SEEK_SET)
        *offset += whence == SEEK_CUR ? cursor->position : (off_t)script_size(cursor->handle);
    cursor->position = *offset;
    return 0;
}

static int cursor_close(void *context) {
    struct cursor *cursor = context;
    script_close(cursor->handle);
    free(cursor);
    return 0;
}

struct byte_stream *call_stream(struct call *call, const char *key) {
    char name[sizeof((struct byte_stream *)0)->name];
    call_text(call_key("%s.name", key).text, name, sizeof name);
    const struct call_key data = call_key("%s.data", key);
    if (!call_has(data.text)) {
        tape_fail(&call->error, "no file is chosen");
        return NULL;
    }
    const cookie_io_functions_t functions = {cursor_read, NULL, cursor_seek, cursor_close};
    struct cursor *cursor = calloc(1, sizeof *cursor);
    FILE *file = cursor ? fopencookie(cursor, "rb", functions) : NULL;
    if (!file) {
        free(cursor);
        tape_fail_memory(&call->error);
        return NULL;
    }
    cursor->handle = script_open(data.text);
    const double size = script_size(cursor->handle);
    struct byte_stream *stream = byte_stream_adopt(file, name, &call->error);
    if (stream) {
        stream->seekable = true;
        stream->size = (uint64_t)size;
    }
    return stream;
}

void call_add_bytes(struct call *call, cJSON *parent, const char *key, const void *data,
                    size_t size) {
    cJSON *stand_in = json_add(&call->json, parent, key, cJSON_CreateObject());
    json_add_number(&call->json, stand_in, "$bytes", script_keep(data, size), 0);
}

void call_report(cJSON *message) {
    char *json = cJSON_PrintUnformatted(message);
    if (json)
        script_report(json);
    cJSON_free(json);
    cJSON_Delete(message);
}
