#include "tools/jobs/decode/json.h"

#include <math.h>

#include "libtape/base/crc.h"
#include "libtape/recover/candidates.h"
#include "tools/jobs/decode/advice.h"
#include "tools/jobs/decode/describe.h"
#include "tools/jobs/decode/doubts.h"
#include "tools/jobs/json_builder.h"

static void add_doubts(struct json_builder *json, cJSON *entry, const char *key,
                       struct doubt_walk walk) {
    const double start = walk.file->record.start;
    cJSON *ranges = json_add(json, entry, key, cJSON_CreateArray());
    while (doubt_next(&walk)) {
        cJSON *range = json_add(json, ranges, NULL, cJSON_CreateArray());
        json_add_number(json, range, NULL, start + (double)walk.range.first, 0);
        json_add_number(json, range, NULL, start + (double)walk.range.last, 0);
    }
}

static void add_losses(struct json_builder *json, cJSON *entry, const struct recovered_file *file) {
    const double start = file->record.start;
    cJSON *doubtful = json_add(json, entry, "doubtful", cJSON_CreateArray());
    for (size_t i = 0; i < file->doubtful_count; i++) {
        cJSON *range = json_add(json, doubtful, NULL, cJSON_CreateArray());
        json_add_number(json, range, NULL, start + (double)file->doubtful[i].first, 0);
        json_add_number(json, range, NULL, start + (double)file->doubtful[i].last, 0);
    }
    add_doubts(json, entry, "unreadable", (struct doubt_walk){file, DOUBT_UNREADABLE});
    add_doubts(json, entry, "unplaced", (struct doubt_walk){file, DOUBT_UNPLACED});
    json_add(json, entry, "address_doubtful", cJSON_CreateBool(file->address_is_doubtful));
    json_add(json, entry, "name_doubtful", cJSON_CreateBool(file->name_is_doubtful));
    json_add(json, entry, "cut_short", cJSON_CreateBool(file->is_cut_short));
    if (file->format->layout.block_size > 0 || file->missing_block_count > 0) {
        cJSON *missing = json_add(json, entry, "missing_blocks", cJSON_CreateArray());
        for (size_t i = 0; i < file->missing_block_count; i++)
            json_add_number(json, missing, NULL, file->missing_blocks[i], 0);
        json_add(json, entry, "odd_numbering", cJSON_CreateBool(file->is_oddly_numbered));
    }
}

static void add_sum(struct json_builder *json, cJSON *entry, const struct recovered_file *file) {
    cJSON *check = json_add(json, entry, "check", cJSON_CreateObject());
    json_add(json, check, "on_tape",
             file->sum_on_tape < 0 ? cJSON_CreateNull() : cJSON_CreateNumber(file->sum_on_tape));
    json_add_number(json, check, "computed", sum8(file->record.data, file->record.size), 0);
}

/* For one file. More would fill memory, and nobody could settle them by hand. */
enum { MOST_BYTES_WITH_CANDIDATES = 1024 };

struct candidate_list {
    struct json_builder *json;
    cJSON *items;
    size_t count;
    double start;
};

static void add_candidates(void *context, const struct byte_candidates *candidates) {
    struct candidate_list *list = context;
    struct json_builder *json = list->json;
    if (list->count++ >= MOST_BYTES_WITH_CANDIDATES)
        return;
    cJSON *entry = json_add(json, list->items, NULL, cJSON_CreateObject());
    json_add_number(json, entry, "address", list->start + (double)candidates->offset, 0);
    cJSON *values = json_add(json, entry, "values", cJSON_CreateArray());
    for (size_t i = 0; i < candidates->count; i++) {
        cJSON *value = json_add(json, values, NULL, cJSON_CreateObject());
        json_add_number(json, value, "value", candidates->items[i].value, 0);
        json_add_number(json, value, "probability", fmin(candidates->items[i].probability, 0.999),
                        3);
    }
}

static void add_take(struct json_builder *json, cJSON *takes, const struct recovered_take *take) {
    cJSON *entry = json_add(json, takes, NULL, cJSON_CreateObject());
    json_add_number(json, entry, "recording", take->place.recording, 0);
    json_add_number(json, entry, "channel", take->place.channel, 0);
    json_add_number(json, entry, "start_seconds", take->place.seconds, 3);
    json_add_number(json, entry, "end_seconds", take->end_seconds, 3);
    json_add_number(json, entry, "speed", take->quality.speed, 4);
    json_add_number(json, entry, "wow", take->quality.wow, 4);
    json_add_number(json, entry, "level_db", take->quality.level_db, 1);
    json_add_number(json, entry, "snr_db", take->quality.snr_db, 1);
    json_add_number(json, entry, "tilt_db", take->quality.tilt_db, 1);
}

cJSON *decode_file_json(const struct decode_result *result, size_t index) {
    const struct recovered_file *file = &result->tape->files[index];
    const struct saved_file *saved = result->saved ? &result->saved[index] : NULL;
    const struct record *record = &file->record;
    struct json_builder json = {0};
    cJSON *entry = cJSON_CreateObject();
    json_add_text(&json, entry, "format", file->format->name);
    json_add_text(&json, entry, "name", describe_name(file).text);
    json_add_number(&json, entry, "start", record->start, 0);
    json_add_number(&json, entry, "end", record->start + (double)record->size - 1, 0);
    json_add_number(&json, entry, "size", (double)record->size, 0);
    json_add(&json, entry, "has_address", cJSON_CreateBool(file->has_address));
    if (file->has_exec)
        json_add_number(&json, entry, "exec", record->exec, 0);
    json_add_text(&json, entry, "status", recovered_status_name(file->status));
    add_losses(&json, entry, file);
    if (file->has_sum)
        add_sum(&json, entry, file);
    if (file->status == RECOVERED_DAMAGED) {
        cJSON *items = json_add(&json, entry, "candidates", cJSON_CreateArray());
        struct candidate_list list = {&json, items, .start = record->start};
        if (!candidates_visit(file, add_candidates, &list))
            json.failed = true;
    }

    if (file->format->status_basis)
        json_add_text(&json, entry, "status_basis", file->format->status_basis);
    json_add_text(&json, entry, "path", saved ? saved->paths[SAVED_DATA] : NULL);
    if (saved && saved->paths[SAVED_SIDECAR])
        json_add_text(&json, entry, file->format->sidecar->kind, saved->paths[SAVED_SIDECAR]);

    json_add_text(&json, entry, "recording", result->paths[file->takes[0].place.recording]);
    cJSON *takes = json_add(&json, entry, "takes", cJSON_CreateArray());
    for (size_t i = 0; i < file->take_count; i++)
        add_take(&json, takes, &file->takes[i]);
    return json_finish(&json, entry);
}

static void add_recording(struct json_builder *json, cJSON *recordings,
                          const struct decode_result *result, size_t index) {
    const struct recovered_recording *recording = &result->tape->recordings[index];
    cJSON *entry = json_add(json, recordings, NULL, cJSON_CreateObject());
    json_add_text(json, entry, "path", result->paths[index]);
    json_add_number(json, entry, "seconds", recording->seconds, 3);
    json_add_number(json, entry, "rate", recording->rate, 0);
    json_add_number(json, entry, "channels", recording->channels, 0);

    const char *failure = result->failures ? result->failures[index] : NULL;
    if (failure)
        json_add_text(json, entry, "error", failure);
    const struct advice advice =
        failure ? (struct advice){0} : advice_for_recording(result->tape, index);
    cJSON *items = json_add(json, entry, "advice", cJSON_CreateArray());
    for (size_t i = 0; i < advice.count; i++) {
        cJSON *item = json_add(json, items, NULL, cJSON_CreateObject());
        json_add_text(json, item, "kind", advice.items[i].kind);
        json_add_text(json, item, "text", advice.items[i].text);
    }
}

static void add_unread(struct json_builder *json, cJSON *list, const struct unread_span *span) {
    cJSON *entry = json_add(json, list, NULL, cJSON_CreateObject());
    json_add_number(json, entry, "recording", span->place.recording, 0);
    json_add_number(json, entry, "start_seconds", span->place.seconds, 3);
    json_add_number(json, entry, "end_seconds", span->end_seconds, 3);
    json_add_text(json, entry, "text", describe_unread(span).text);
}

cJSON *decode_json(const struct decode_result *result) {
    const struct recovered_tape *tape = result->tape;
    struct json_builder json = {0};
    cJSON *root = cJSON_CreateObject();

    cJSON *files = json_add(&json, root, "files", cJSON_CreateArray());
    for (size_t i = 0; i < tape->file_count; i++)
        json_add(&json, files, NULL, decode_file_json(result, i));

    cJSON *unread = json_add(&json, root, "unread", cJSON_CreateArray());
    for (size_t i = 0; i < tape->unread_count; i++)
        add_unread(&json, unread, &tape->unread[i]);

    if (tape->good_blocks + tape->bad_blocks > 0) {
        cJSON *blocks = json_add(&json, root, "blocks", cJSON_CreateObject());
        json_add_number(&json, blocks, "good", (double)tape->good_blocks, 0);
        json_add_number(&json, blocks, "bad", (double)tape->bad_blocks, 0);
    }

    cJSON *recordings = json_add(&json, root, "recordings", cJSON_CreateArray());
    for (size_t i = 0; i < tape->recording_count; i++)
        add_recording(&json, recordings, result, i);
    return json_finish(&json, root);
}
