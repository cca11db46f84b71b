/* A verdict for a script to read. docs/verifying.md lists the keys. */
#include <stdio.h>

#include "tools/jobs/json_builder.h"
#include "tools/jobs/verify/wording.h"

static const char *const OUTCOME_NAMES[] = {
    [OUTCOME_LOADED] = "loaded",
    [OUTCOME_REFUSED] = "refused",
    [OUTCOME_WRONG_MEMORY] = "wrong-memory",
    [OUTCOME_DISPUTED] = "disputed",
    [OUTCOME_UNFINISHED] = "unfinished",
    [OUTCOME_NO_PROMPT] = "no-prompt",
    [OUTCOME_FOREIGN] = "foreign-format",
    [OUTCOME_BAD_NAME] = "bad-name",
    [OUTCOME_NO_LOADER] = "no-loader",
    [OUTCOME_DATA_FILE] = "data-file",
    [OUTCOME_UNREAD] = "unread",
};

static void add_count(struct json_builder *json, cJSON *parent, const char *key, size_t count) {
    json_add_number(json, parent, key, (double)count, 0);
}

static void add_pair(struct json_builder *json, cJSON *parent, const char *key, double first,
                     double second, int decimals) {
    cJSON *pair = json_add(json, parent, key, cJSON_CreateArray());
    json_add_number(json, pair, NULL, first, decimals);
    json_add_number(json, pair, NULL, second, decimals);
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

static void add_byte(struct json_builder *json, cJSON *parent, const char *key, int byte) {
    json_add(json, parent, key, byte == NO_BYTE ? cJSON_CreateNull() : cJSON_CreateNumber(byte));
}

static void add_disagreement(struct json_builder *json, cJSON *record,
                             const struct disagreement *disagreement) {
    if (disagreement->count == 0)
        return;
    cJSON *entry = json_add(json, record, "disagreement", cJSON_CreateObject());
    add_count(json, entry, "count", disagreement->count);
    add_count(json, entry, "address", disagreement->address);
    add_byte(json, entry, "machine", disagreement->machine);
    add_byte(json, entry, "decoder", disagreement->decoder);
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

static void add_addresses(struct json_builder *json, cJSON *record, const struct finding *finding) {
    const struct cue *cue = &finding->plan.cue;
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
    if (wording_uses_machine_addresses(finding)) {
        start = finding->outcome.first;
        after = finding->outcome.last + 1U;
    }
    json_add(json, record, "start", start < after ? cJSON_CreateNumber(start) : cJSON_CreateNull());
    json_add(json, record, "end",
             start < after ? cJSON_CreateNumber(after - 1) : cJSON_CreateNull());
}

static void add_finding(struct json_builder *json, cJSON *records, const struct verdict *verdict,
                        const struct finding *finding) {
    const struct load_plan *plan = &finding->plan;
    cJSON *record = json_add(json, records, NULL, cJSON_CreateObject());
    json_add_text(json, record, "format", wording_format(finding));
    json_add_text(json, record, "name",
                  plan->cue.name.length > 0 ? wording_name(finding).text : NULL);
    add_addresses(json, record, finding);
    json_add_number(json, record, "start_seconds", plan->cue.seconds, 3);
    json_add(json, record, "loaded", cJSON_CreateBool(finding->outcome.kind == OUTCOME_LOADED));
    json_add_text(json, record, "outcome", OUTCOME_NAMES[finding->outcome.kind]);
    json_add_text(json, record, "summary", wording_outcome(finding).text);
    if (finding_was_tried(finding)) {
        json_add_text(json, record, "routines", routines_kind_name(plan->routines.kind));
        add_count(json, record, "clock_hz", plan->routines.clock_hz);
    }
    add_messages(json, record, &finding->outcome);
    add_mismatch(json, record, &finding->outcome.mismatch);
    add_disagreement(json, record, &finding->outcome.disagreement);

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

static void add_margins(struct json_builder *json, cJSON *root, const struct margins *margins) {
    static const char *const KEYS[] = {
        [POLARITY_NORMAL] = "normal", [POLARITY_INVERTED] = "inverted"};
    cJSON *all = json_add(json, root, "margins", cJSON_CreateObject());
    for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++) {
        const struct margin *speed = &margins->speed[polarity];
        const struct margin *level = &margins->level[polarity];
        if (speed->loads && level->loads) {
            cJSON *entry = json_add(json, all, KEYS[polarity], cJSON_CreateObject());
            add_pair(json, entry, "speed", speed->low / 100.0, speed->high / 100.0, 2);
            add_pair(json, entry, "level_db", level->low, level->high, 0);
        } else {
            json_add(json, all, KEYS[polarity], cJSON_CreateNull());
        }
    }
    cJSON *boards = json_add(json, all, "boards", cJSON_CreateObject());
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        cJSON *sides = json_add(json, boards, wording_board(board), cJSON_CreateObject());
        for (enum polarity polarity = 0; polarity < POLARITY_COUNT; polarity++) {
            const struct margin *dbv = &margins->dbv[board][polarity];
            cJSON *entry = json_add(json, sides, KEYS[polarity],
                                    dbv->loads ? cJSON_CreateObject() : cJSON_CreateNull());
            if (dbv->loads)
                add_pair(json, entry, "volts", wording_volts(dbv->low), wording_volts(dbv->high),
                         4);
        }
    }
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
    json_add_text(&json, root, "board", wording_board(verdict->request.board));
    if (verdict->request.board != TANEX_IDEAL)
        json_add_number(&json, root, "volts", verdict->request.volts, 4);

    cJSON *records = json_add(&json, root, "records", cJSON_CreateArray());
    for (size_t i = 0; i < verdict->count; i++)
        add_finding(&json, records, verdict, &verdict->findings[i]);
    if (verdict->request.expected_count > 0)
        add_against(&json, root, verdict);
    if (verdict->request.margins)
        add_margins(&json, root, &verdict->margins);
    return json_finish(&json, root);
}
