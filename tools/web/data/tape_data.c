#include "tools/web/data/tape_data.h"

#include <math.h>

#include "tools/jobs/decode/json.h"

enum { TRACE_POINTS = 1200, MOST_NINES = 6 };

/* Adds JSON that is already text, and frees it: a cJSON node for every byte would be too large. */
static void add_raw(struct json_builder *json, cJSON *parent, const char *key, struct bytes *text) {
    json_add(json, parent, key, text->failed ? NULL : cJSON_CreateRaw((const char *)text->data));
    bytes_free(text);
}

/* 3 for a chance of 1 in 1000 that the byte is wrong. */
static int nines(float error_probability) {
    return error_probability > 0 ? (int)fmin(fmax(-log10(error_probability), 0), MOST_NINES)
                                 : MOST_NINES;
}

/* A row of [value, origin, nines, recording, channel, seconds] for each byte. */
static void add_bytes(struct json_builder *json, cJSON *entry, const struct recovered_file *file) {
    struct bytes rows = {0};
    bytes_push(&rows, '[');
    for (size_t i = 0; i < file->record.size; i++) {
        const struct recovered_byte *byte = &file->bytes[i];
        bytes_printf(&rows, "%s[%d,%d,%d,%d,%d,%llde-5]", i ? "," : "", file->record.data[i],
                     byte->origin, nines(byte->error_probability), byte->place.recording,
                     byte->place.channel, llround(byte->place.seconds * 1e5));
    }
    bytes_push(&rows, ']');
    add_raw(json, entry, "bytes", &rows);
}

/* How long a 0 and a 1 last, and each value's bits between the start and stop bits. */
static void add_frame(struct json_builder *json, cJSON *entry, const struct frame *frame) {
    cJSON *object = json_add(json, entry, "frame", cJSON_CreateObject());
    cJSON *seconds = json_add(json, object, "bit_seconds", cJSON_CreateArray());
    for (unsigned bit = 0; bit <= 1; bit++)
        json_add_number(json, seconds, NULL, frame_bit_seconds(frame, bit), 7);
    json_add_number(json, object, "data_bits", frame->data_bits, 0);
    json_add_number(json, object, "payload_bits", frame_payload_bits(frame), 0);
    json_add_number(json, object, "stop_bits", frame->stop_bits, 0);
    struct bytes payloads = {0};
    for (unsigned value = 0; value <= UINT8_MAX; value++)
        bytes_printf(&payloads, "%c%u", value ? ',' : '[', frame_payload(frame, (uint8_t)value));
    bytes_push(&payloads, ']');
    add_raw(json, object, "payloads", &payloads);
}

static void add_details(struct json_builder *json, cJSON *entry,
                        const struct recovered_file *file) {
    add_bytes(json, entry, file);
    if (!file->format->listener)
        add_frame(json, entry, &file->format->frame);
}

static void add_trace_point(struct json_builder *json, cJSON *points,
                            const struct trace_point *point) {
    cJSON *row = json_add(json, points, NULL, cJSON_CreateArray());
    json_add_number(json, row, NULL, point->place.seconds, 2);
    json_add_number(json, row, NULL, point->level_db, 1);
    json_add_number(json, row, NULL, point->speed, 4);
    json_add_number(json, row, NULL, point->snr_db, 1);
}

/* Rows of [seconds, level, speed, SNR]. Thinning keeps the worst of each stretch, so that no
 * dropout is hidden. */
static void add_trace(struct json_builder *json, cJSON *traces, const struct recovered_tape *tape,
                      size_t recording, unsigned channel) {
    cJSON *points = json_add(json, traces, NULL, cJSON_CreateArray());
    const double stretch = tape->recordings[recording].seconds / TRACE_POINTS;
    const struct trace_point *worst = NULL;
    double stretch_end = 0;
    for (size_t i = 0; i < tape->trace_count; i++) {
        const struct trace_point *point = &tape->trace[i];
        if (point->place.recording != recording || point->place.channel != channel)
            continue;
        if (!worst || point->place.seconds >= stretch_end) {
            if (worst)
                add_trace_point(json, points, worst);
            stretch_end = point->place.seconds + stretch;
            worst = point;
        } else if (point->snr_db < worst->snr_db) {
            worst = point;
        }
    }
    if (worst)
        add_trace_point(json, points, worst);
}

cJSON *tape_data_add(struct json_builder *json, cJSON *parent, const char *key,
                     const struct decode_result *result) {
    const struct recovered_tape *tape = result->tape;
    cJSON *data = json_add(json, parent, key, decode_json(result));
    size_t index = 0;
    cJSON *entry = NULL;
    const cJSON *files = cJSON_GetObjectItem(data, "files");
    cJSON_ArrayForEach(entry, files) {
        add_details(json, entry, &tape->files[index++]);
    }

    const cJSON *recordings = cJSON_GetObjectItem(data, "recordings");
    for (size_t i = 0; i < tape->recording_count; i++) {
        cJSON *traces =
            json_add(json, cJSON_GetArrayItem(recordings, (int)i), "traces", cJSON_CreateArray());
        for (unsigned channel = 0; channel < tape->recordings[i].channels; channel++)
            add_trace(json, traces, tape, i, channel);
    }
    return data;
}

cJSON *tape_data_add_file(struct json_builder *json, cJSON *parent, const char *key,
                          const struct decode_result *result, size_t index) {
    cJSON *entry = json_add(json, parent, key, decode_file_json(result, index));
    add_details(json, entry, &result->tape->files[index]);
    return entry;
}
