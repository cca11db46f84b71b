/* A verdict for a script to read. docs/verifying.md lists the keys. */
#include "tools/cli/json_builder.h"
#include "tools/cli/verify/wording.h"
#include "tools/jobs/decode/describe.h"

static const char *const OUTCOME_NAMES[] = {
    [OUTCOME_LOADED] = "loaded",
    [OUTCOME_REFUSED] = "refused",
    [OUTCOME_WRONG_MEMORY] = "wrong-memory",
    [OUTCOME_UNFINISHED] = "unfinished",
    [OUTCOME_NO_PROMPT] = "no-prompt",
    [OUTCOME_FOREIGN] = "foreign-format",
    [OUTCOME_BAD_NAME] = "bad-name",
    [OUTCOME_NO_LOADER] = "no-loader",
};

static void add_count(struct json_builder *json, cJSON *parent, const char *key, size_t count) {
    json_add_number(json, parent, key, (double)count, 0);
}

static void add_pair(struct json_builder *json, cJSON *parent, const char *key, double first,
                     double second) {
    cJSON *pair = json_add(json, parent, key, cJSON_CreateArray());
    json_add_number(json, pair, NULL, first, 2);
    json_add_number(json, pair, NULL, second, 2);
}

static void add_mismatch(struct json_builder *json, cJSON *parent,
                         const struct mismatch *mismatch) {
    if (mismatch->count == 0)
        return;
    cJSON *entry = json_add(json, parent, "mismatch", cJSON_CreateObject());
    add_count(json, entry, "count", mismatch->count);
    add_count(json, entry, "address", mismatch->address);
    add_count(json, entry, "found", mismatch->found);
    add_count(json, entry, "wanted", mismatch->wanted);
}

static void add_messages(struct json_builder *json, cJSON *record, const struct outcome *outcome) {
    cJSON *messages = json_add(json, record, "messages", cJSON_CreateArray());
    for (size_t i = 0; i < outcome->message_count; i++) {
        const struct machine_message *message = &outcome->messages[i];
        char text[8];
        snprintf(text, sizeof text, "%c%04X", message->letter, message->address);
        cJSON *entry = json_add(json, messages, NULL, cJSON_CreateObject());
        json_add_text(json, entry, "text", text);
        add_count(json, entry, "address", message->address);
        json_add_number(json, entry, "seconds", message->seconds, 3);
    }
    add_count(json, record, "message_count", outcome->messages_printed);
}

static void add_addresses(struct json_builder *json, cJSON *record, const struct cue *cue) {
    uint32_t start = UINT32_MAX;
    uint32_t after = 0;
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct recovered_file *file = cue->payload[i].file;
        const uint32_t file_after = file->record.start + (uint32_t)file->record.size;
        if (file->has_address) {
            start = file->record.start < start ? file->record.start : start;
            after = file_after > after ? file_after : after;
        }
    }
    json_add(json, record, "start", start < after ? cJSON_CreateNumber(start) : cJSON_CreateNull());
    json_add(json, record, "end",
             start < after ? cJSON_CreateNumber(after - 1) : cJSON_CreateNull());
}

static void add_finding(struct json_builder *json, cJSON *records, const struct verdict *verdict,
                        const struct finding *finding) {
    const struct load_plan *plan = &finding->plan;
    const struct pass *first = plan->cue->first;
    cJSON *record = json_add(json, records, NULL, cJSON_CreateObject());
    json_add_text(json, record, "format", wording_format(plan->cue));
    json_add_text(json, record, "name",
                  first->file->record.name.length > 0 ? describe_name(first->file).text : NULL);
    add_addresses(json, record, plan->cue);
    json_add_number(json, record, "start_seconds", first->take->place.seconds, 3);
    json_add(json, record, "loaded", cJSON_CreateBool(finding->outcome.kind == OUTCOME_LOADED));
    json_add_text(json, record, "outcome", OUTCOME_NAMES[finding->outcome.kind]);
    json_add_text(json, record, "summary", wording_outcome(finding).text);
    if (finding_was_tried(finding)) {
        json_add_text(json, record, "routines", routines_kind_name(plan->routines.kind));
        add_count(json, record, "clock_hz", plan->routines.clock_hz);
    }
    add_messages(json, record, &finding->outcome);
    add_mismatch(json, record, &finding->outcome.mismatch);

    const struct notes notes = wording_notes(verdict, finding);
    cJSON *list = json_add(json, record, "notes", cJSON_CreateArray());
    for (size_t i = 0; i < notes.count; i++)
        json_add_text(json, list, NULL, notes.items[i].text);
}

static void add_against(struct json_builder *json, cJSON *root, const struct verdict *verdict) {
    const struct delivery *missing = verdict_undelivered(verdict);
    cJSON *against = json_add(json, root, "against", cJSON_CreateObject());
    json_add(json, against, "matches", cJSON_CreateBool(!missing));
    add_count(json, against, "undelivered", missing ? delivery_shortfall(missing).count : 0);
    if (missing)
        add_mismatch(json, against, &missing->nearest_miss);
}

static void add_margins(struct json_builder *json, cJSON *parent, const char *polarity,
                        const struct margins *margins) {
    cJSON *entry = json_add(json, parent, polarity,
                            margins->loads ? cJSON_CreateObject() : cJSON_CreateNull());
    if (!margins->loads)
        return;
    add_pair(json, entry, "speed", margins->speed.low / 100.0, margins->speed.high / 100.0);
    add_pair(json, entry, "level_db", margins->level.low, margins->level.high);
}

cJSON *verdict_json(const struct verdict *verdict) {
    struct json_builder json = {0};
    const struct routines routines = verdict_routines(verdict);
    cJSON *root = cJSON_CreateObject();
    json_add(&json, root, "loaded", cJSON_CreateBool(verdict_loaded(verdict)));
    json_add_text(&json, root, "routines", routines_kind_name(routines.kind));
    json_add_text(&json, root, "routines_detail", routines_describe(&routines, false).text);
    json_add_text(&json, root, "summary", wording_summary(verdict).text);
    add_count(&json, root, "channel", verdict->channel);

    cJSON *records = json_add(&json, root, "records", cJSON_CreateArray());
    for (size_t i = 0; i < verdict->sheet.count; i++)
        add_finding(&json, records, verdict, &verdict->findings[i]);
    if (verdict->request.expected_count > 0)
        add_against(&json, root, verdict);
    if (verdict->request.margins) {
        cJSON *margins = json_add(&json, root, "margins", cJSON_CreateObject());
        add_margins(&json, margins, "normal", &verdict->margins[POLARITY_NORMAL]);
        add_margins(&json, margins, "inverted", &verdict->margins[POLARITY_INVERTED]);
    }
    return json_finish(&json, root);
}
