/* How the page's script calls C. tools/web/engine/engine.js is the other half.
 *
 *     WEB_FUNCTION(double_it) {                      engine.call('double_it', { value: 21 })
 *         const double value = call_number(call, "value", 0);
 *         json_add_number(&call->json, call->result, "twice", 2 * value, 0);
 *         return true;                               gives { twice: 42, notes: [] }
 *     }
 *
 * A function that returns false throws `call->error`. Arguments are read by key from the script's
 * object; "files.0.name" reaches inside it. */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "tools/jobs/json_builder.h"
#include "tools/jobs/remarks.h"

#ifdef __wasm__
#define WEB_EXPORT(name) __attribute__((export_name(#name)))
#define WEB_IMPORT(name) __attribute__((import_module("web"), import_name(#name)))
#else /* for the linter */
#define WEB_EXPORT(name)
#define WEB_IMPORT(name)
#endif

struct call {
    struct json_builder json;
    cJSON *result; /* an object */
    struct tape_error error;
    struct remarks remarks; /* they go to the result's `notes`, as { kind, text } */
};

void call_run(bool (*function)(struct call *call));

#define WEB_FUNCTION(name)                                                                         \
    static bool name##_body(struct call *call);                                                    \
    WEB_EXPORT(name) void web_##name(void) {                                                       \
        call_run(name##_body);                                                                     \
    }                                                                                              \
    static bool name##_body(struct call *call __attribute__((unused)))

/* A key made as by printf. */
struct call_key {
    char text[64];
};
struct call_key call_key(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Whether the argument is there, and is not null. */
bool call_has(const char *key);
double call_number(const char *key, double fallback);
bool call_flag(const char *key);

/* Cut to fit. "" if it is absent. Returns `buffer`. */
const char *call_text(const char *key, char *buffer, size_t size);

/* Appends a typed array's bytes, or a string's in UTF-8. False if memory runs out. */
bool call_bytes(const char *key, struct bytes *out);

/* The `data` of a library item, under its `name`. It may outlast the call. Only a worker can read
 * a Blob, which it does a piece at a time. */
struct byte_stream *call_stream(struct call *call, const char *key);

/* Adds a copy of the bytes, which the script gets as a Uint8Array. */
void call_add_bytes(struct call *call, cJSON *parent, const char *key, const void *data,
                    size_t size);

/* Hands `message` to the caller's `onReport` at once, and deletes it. */
void call_report(cJSON *message);
