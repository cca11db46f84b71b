#include "tools/jobs/analysis/facts.h"

#include <string.h>

bool facts_of_program(struct file_facts *facts, const struct program *program,
                      const bool *doubtful) {
    if (!facts->name[0])
        safe_text_escape(facts->name, sizeof facts->name, (const uint8_t *)program->name,
                         strlen(program->name));
    facts->is_snapshot = program->is_snapshot;
    facts->has_address = facts->is_for_microtan = true;
    return summary_make(program, doubtful, &facts->summary);
}

size_t facts_list_needs(const struct summary *summary, bool roms,
                        const char *names[FACTS_MOST_NEEDS]) {
    size_t count = 0;
    if (!roms && summary->needs_tanex)
        names[count++] = "TANEX";
    if (!roms && summary->needs_tanram)
        names[count++] = "TANRAM";
    for (enum machine_part part = 0; part < PART_COUNT; part++)
        if (summary->needs[part] && roms == (part < PART_FIRST_DEVICE))
            names[count++] = memory_map_part_name(part);
    return count;
}

static cJSON *number_or_null(bool is_known, size_t number) {
    return is_known ? cJSON_CreateNumber((double)number) : cJSON_CreateNull();
}

void facts_add_json(struct json_builder *builder, cJSON *parent, const char *key,
                    const struct file_facts *file) {
    const struct summary *summary = &file->summary;
    cJSON *object = json_add(builder, parent, key, cJSON_CreateObject());
    json_add(builder, object, "number", number_or_null(true, file->number ? file->number : 1));
    json_add_text(builder, object, "name", file->name[0] ? file->name : NULL);
    json_add_text(builder, object, "type", file->type);
    json_add_text(builder, object, "kind", summary_kind_name(summary->kind));
    json_add(builder, object, "damaged", cJSON_CreateBool(file->is_damaged));
    json_add(builder, object, "start", number_or_null(file->has_address, summary->start));
    json_add(builder, object, "end", number_or_null(file->has_address, summary->end));
    json_add(builder, object, "size", number_or_null(true, summary->size));
    json_add(builder, object, "entry", number_or_null(summary->has_entry, summary->entry));
    json_add(builder, object, "entry_is_guess", cJSON_CreateBool(summary->guesses.count > 0));
    cJSON *list = json_add(builder, object, "guesses", cJSON_CreateArray());
    for (size_t i = 0; i < summary->guesses.count; i++)
        json_add(builder, list, NULL, cJSON_CreateNumber(summary->guesses.addresses[i]));
    json_add(builder, object, "ram_kib",
             number_or_null(file->is_for_microtan, summary->ram_size / 1024));
    for (int roms = 1; roms >= 0; roms--) {
        const char *names[FACTS_MOST_NEEDS];
        const size_t count = facts_list_needs(summary, roms, names);
        list = json_add(builder, object, roms ? "roms" : "hardware", cJSON_CreateArray());
        for (size_t i = 0; i < count; i++)
            json_add_text(builder, list, NULL, names[i]);
    }
    list = json_add(builder, object, "lines", cJSON_CreateArray());
    for (size_t i = 0; i < summary->line_count; i++)
        json_add_text(builder, list, NULL, summary->lines[i]);
}
