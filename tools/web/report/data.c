#include "tools/web/report/data.h"

#include <math.h>

#include "tools/jobs/decode/json.h"
#include "tools/jobs/json_builder.h"
#include "tools/web/report/source.h"

enum { TRACE_POINTS = 1200, MOST_NINES = 6 };

/* Each runs the emulator for some tenths of a second. */
enum { MOST_DISASSEMBLIES = 24 };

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

/* A row of [value, origin, nines, recording, milliseconds] for each byte. */
static void add_bytes(struct json_builder *json, cJSON *entry, const struct recovered_file *file) {
    struct bytes rows = {0};
    bytes_push(&rows, '[');
    for (size_t i = 0; i < file->record.size; i++) {
        const struct recovered_byte *byte = &file->bytes[i];
        bytes_printf(&rows, "%s[%d,%d,%d,%d,%ld]", i ? "," : "", file->record.data[i], byte->origin,
                     nines(byte->error_probability), byte->place.recording,
                     lround(byte->place.seconds * 1e3));
    }
    bytes_push(&rows, ']');
    add_raw(json, entry, "bytes", &rows);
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

/* One of 64 letters for each point. The scale is the take's, so that a dropout looks small. */
static void add_points(struct json_builder *json, cJSON *entry, const struct waveform *waveform,
                       double level_db) {
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    double peak = fmax(pow(10, level_db / 20), 1e-9);
    for (size_t i = 0; i < waveform->count; i++)
        peak = fmax(peak, fabsf(waveform->points[i]));

    char text[WAVEFORM_MOST_POINTS + 1] = "";
    for (size_t i = 0; i < waveform->count; i++)
        text[i] = letters[lround(31.5 + 31.5 * waveform->points[i] / peak)];
    json_add_text(json, entry, "points", text);
}

/* Rows of [value, milliseconds]: the frame that the recovered byte would have had. */
static void add_bits(struct json_builder *json, cJSON *entry, const struct recovered_file *file,
                     const struct waveform *waveform) {
    cJSON *bits = json_add(json, entry, "bits", cJSON_CreateArray());
    if (file->format->listener)
        return;
    const struct frame *frame = &file->format->frame;
    const unsigned count = frame_payload_bits(frame);
    const unsigned pattern =
        (frame_payload(frame, file->record.data[waveform->offset]) | 1U << count) << 1;
    for (unsigned i = 0; i < count + 2; i++) {
        const unsigned bit = pattern >> i & 1;
        cJSON *row = json_add(json, bits, NULL, cJSON_CreateArray());
        json_add_number(json, row, NULL, bit, 0);
        json_add_number(json, row, NULL, 1e3 * waveform_bit_seconds(file, waveform->place, bit), 3);
    }
}

static void add_waveform(struct json_builder *json, cJSON *list, const struct recovered_tape *tape,
                         const struct waveform *waveform) {
    const struct recovered_file *file = &tape->files[waveform->file];
    const double frame_ms = 1e3 / tape->recordings[waveform->place.recording].rate;
    cJSON *entry = json_add(json, list, NULL, cJSON_CreateObject());
    json_add_number(json, entry, "file", (double)waveform->file, 0);
    json_add_number(json, entry, "offset", (double)waveform->offset, 0);
    json_add_number(json, entry, "channel", waveform->place.channel, 0);
    json_add_number(json, entry, "step_ms", frame_ms * (double)waveform->stride, 6);
    json_add_number(json, entry, "lead_ms",
                    1e3 * waveform->place.seconds - frame_ms * (double)waveform->first_frame, 3);
    add_bits(json, entry, file, waveform);
    add_points(json, entry, waveform, waveform_take(file, waveform->place)->quality.level_db);
}

/* Files in trouble come first, as they need it most. */
static void add_sources(struct json_builder *json, const cJSON *files,
                        const struct recovered_tape *tape) {
    int disassemblies = 0;
    for (int status = RECOVERED_DAMAGED; status >= RECOVERED_OK; status--) {
        const struct recovered_file *file = tape->files;
        cJSON *entry = NULL;
        cJSON_ArrayForEach(entry, files) {
            if ((int)file->status == status)
                disassemblies +=
                    report_add_source(json, entry, file, disassemblies < MOST_DISASSEMBLIES);
            file++;
        }
    }
}

cJSON *report_data(const struct scan *scan, const struct saved_file *saved,
                   const struct waveforms *waveforms) {
    const struct recovered_tape *tape = scan->tape;
    struct json_builder json = {0};
    const struct decode_result result = scan_result(scan, saved);
    cJSON *root = decode_json(&result);
    json_add_text(&json, root, "version", MICROTAN_VERSION);
    json_add_number(&json, root, "most_waveforms", WAVEFORMS_MOST, 0);

    size_t index = 0;
    cJSON *entry = NULL;
    const cJSON *files = cJSON_GetObjectItem(root, "files");
    cJSON_ArrayForEach(entry, files) {
        add_bytes(&json, entry, &tape->files[index++]);
    }

    add_sources(&json, files, tape);

    const cJSON *recordings = cJSON_GetObjectItem(root, "recordings");
    for (size_t i = 0; i < tape->recording_count; i++) {
        cJSON *traces =
            json_add(&json, cJSON_GetArrayItem(recordings, (int)i), "traces", cJSON_CreateArray());
        for (unsigned channel = 0; channel < tape->recordings[i].channels; channel++)
            add_trace(&json, traces, tape, i, channel);
    }

    cJSON *list = json_add(&json, root, "waveforms", cJSON_CreateArray());
    for (size_t i = 0; i < waveforms->count; i++)
        add_waveform(&json, list, tape, &waveforms->items[i]);
    return json_finish(&json, root);
}
