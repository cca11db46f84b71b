#include "tools/cli/firmware/inventory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/array.h"
#include "tools/cli/firmware/files.h"
#include "tools/cli/messages.h"
#include "tools/jobs/json_builder.h"

/* What stands in when a slot is empty. */
static const struct firmware_identity BUILT_IN[] = {
    {.title = "Loader and dumper", .slot = FIRMWARE_CASSETTE},
    {.title = "Tape commands", .slot = FIRMWARE_XBUG},
    {.title = "Monitor", .slot = FIRMWARE_TANBUG},
};

static void add_parts(void *context, const struct firmware *contents, unsigned place) {
    (void)place;
    struct inventory *inventory = context;
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        if (!firmware_has(contents, slot))
            continue;
        if (!array_reserve(&inventory->entries, &inventory->capacity, inventory->count + 1,
                           sizeof *inventory->entries)) {
            inventory->failed = true;
            return;
        }
        struct inventory_entry *entry = &inventory->entries[inventory->count++];
        *entry = (struct inventory_entry){.identity = contents->parts[slot].identity};
        memcpy(entry->source, contents->parts[slot].source, sizeof entry->source);
    }
}

static void mark_in_use(struct inventory *inventory, const struct firmware_part *part) {
    for (size_t i = 0; i < inventory->count; i++) {
        if (inventory->entries[i].identity == part->identity) {
            inventory->entries[i].in_use = true;
            return;
        }
    }
}

bool inventory_take(struct inventory *inventory, const char *path, struct tape_error *error) {
    *inventory = (struct inventory){0};
    struct firmware chosen;
    if (!firmware_find(&chosen, path, error) ||
        !firmware_survey(path, &(struct firmware_visitor){add_parts, inventory}, error) ||
        (inventory->failed && !tape_fail_memory(error))) {
        inventory_free(inventory);
        return false;
    }
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++)
        mark_in_use(inventory, &chosen.parts[slot]);
    return true;
}

void inventory_free(struct inventory *inventory) {
    free(inventory->entries);
    *inventory = (struct inventory){0};
}

void inventory_print_line(const struct firmware_identity *identity, const char *state,
                          const char *path) {
    struct firmware_place place = firmware_place(identity->slot);
    printf("%04X-%04X  %-27s  %-13s  ", place.address, place.address + place.size - 1,
           identity->title, state);
    cli_print_text(stdout, path);
    putchar('\n');
}

static bool print_slot(const struct inventory *inventory, enum firmware_slot slot) {
    bool is_filled = false;
    for (size_t i = 0; i < inventory->count; i++) {
        const struct inventory_entry *entry = &inventory->entries[i];
        if (entry->identity->slot == slot) {
            inventory_print_line(entry->identity, entry->in_use ? "in use" : "passed over",
                                 entry->source);
            is_filled = true;
        }
    }
    return is_filled;
}

void inventory_print(const struct inventory *inventory) {
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        if (print_slot(inventory, slot))
            continue;
        for (size_t i = 0; i < ARRAY_COUNT(BUILT_IN); i++) {
            if (BUILT_IN[i].slot == slot)
                inventory_print_line(&BUILT_IN[i], "in use", FIRMWARE_BUILT_IN);
        }
    }
    if (inventory->count == 0)
        cli_note("No original was found. `microtan firmware add FILE` takes the TANEX manual's "
                 "text, a ROM image or a tape.");
}

static void add_entry(struct json_builder *json, cJSON *parts,
                      const struct inventory_entry *entry) {
    const struct firmware_place place = firmware_place(entry->identity->slot);
    cJSON *part = json_add(json, parts, NULL, cJSON_CreateObject());
    json_add_text(json, part, "id", entry->identity->id);
    json_add_text(json, part, "title", entry->identity->title);
    json_add_number(json, part, "start", place.address, 0);
    json_add_number(json, part, "end", place.address + place.size - 1, 0);
    json_add_text(json, part, "sha1", entry->identity->sha1);
    json_add_text(json, part, "path", entry->source);
    json_add(json, part, "in_use", cJSON_CreateBool(entry->in_use));
}

cJSON *inventory_json(const struct inventory *inventory) {
    struct json_builder json = {0};
    char folder[FIRMWARE_PATH_SIZE];
    cJSON *root = cJSON_CreateObject();
    json_add_text(&json, root, "data_folder", firmware_data_folder(folder, NULL) ? folder : NULL);
    cJSON *parts = json_add(&json, root, "parts", cJSON_CreateArray());
    for (size_t i = 0; i < inventory->count; i++)
        add_entry(&json, parts, &inventory->entries[i]);
    return json_finish(&json, root);
}
