#include "tools/jobs/eprom/map.h"

#include "libtape/base/safe_text.h"

#include <cJSON.h>
#include <string.h>

#define CURE "pack the programs again, or give --range and --at"

const char *const map_chip_names[] = {
    [COMBO_2716] = "2716", [COMBO_2732] = "2732", [COMBO_6116] = "6116", NULL};

size_t map_piece_size(const struct map_piece *piece) {
    return (size_t)piece->eprom_end - piece->eprom_start + 1;
}

unsigned map_socket(const struct map *map, uint16_t address) {
    return (unsigned)(address / combo_chip_size(map->chip)) + 1;
}

static bool add_piece(cJSON *list, const struct map *map, const struct map_piece *piece) {
    cJSON *item = cJSON_CreateObject();
    return cJSON_AddItemToArray(list, item) &&
           cJSON_AddNumberToObject(item, "program", piece->program) &&
           cJSON_AddStringToObject(item, "name", piece->name) &&
           cJSON_AddNumberToObject(item, "eprom_start", piece->eprom_start) &&
           cJSON_AddNumberToObject(item, "eprom_end", piece->eprom_end) &&
           cJSON_AddNumberToObject(item, "ram_start", piece->ram_start) &&
           cJSON_AddNumberToObject(item, "first_socket", map_socket(map, piece->eprom_start)) &&
           cJSON_AddNumberToObject(item, "last_socket", map_socket(map, piece->eprom_end)) &&
           cJSON_AddNumberToObject(item, "crc32", piece->crc32) &&
           (!piece->has_entry || cJSON_AddNumberToObject(item, "entry", piece->entry));
}

cJSON *map_to_json(const struct map *map) {
    cJSON *json = cJSON_CreateObject();
    const bool has_chip = cJSON_AddStringToObject(json, "chip", map_chip_names[map->chip]);
    cJSON *list = cJSON_AddArrayToObject(json, "pieces");
    bool whole = has_chip && list;
    for (size_t i = 0; whole && i < map->count; i++)
        whole = add_piece(list, map, &map->pieces[i]);
    if (whole)
        return json;
    cJSON_Delete(json);
    return NULL;
}

static bool get_number(const cJSON *item, const char *key, uint32_t highest, uint32_t *value) {
    const double number = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(item, key));
    if (!(number >= 0 && number <= highest))
        return false;
    *value = (uint32_t)number;
    return *value == number;
}

static bool parse_piece(const cJSON *item, enum combo_chip chip, struct map_piece *piece) {
    const uint32_t card_end = (uint32_t)(COMBO_SOCKETS * combo_chip_size(chip) - 1);
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(item, "name"));
    const bool has_entry = cJSON_GetObjectItemCaseSensitive(item, "entry");
    uint32_t program, start, end, ram, crc, entry = 0;
    if (!name || !get_number(item, "program", MAP_MOST_PIECES, &program) ||
        !get_number(item, "eprom_end", card_end, &end) ||
        !get_number(item, "eprom_start", end, &start) ||
        !get_number(item, "ram_start", UINT16_MAX - (end - start), &ram) ||
        !get_number(item, "crc32", UINT32_MAX, &crc) ||
        (has_entry && !get_number(item, "entry", UINT16_MAX, &entry)))
        return false;
    *piece = (struct map_piece){.eprom_start = (uint16_t)start,
                                .eprom_end = (uint16_t)end,
                                .ram_start = (uint16_t)ram,
                                .crc32 = crc,
                                .program = program,
                                .has_entry = has_entry,
                                .entry = (uint16_t)entry};
    safe_text_file_name(piece->name, sizeof piece->name, (const uint8_t *)name, strlen(name));
    return true;
}

static bool find_chip(const char *name, enum combo_chip *chip) {
    for (*chip = 0; map_chip_names[*chip]; ++*chip)
        if (strcmp(name, map_chip_names[*chip]) == 0)
            return true;
    return false;
}

static bool parse_map(const char *name, const cJSON *json, struct map *map,
                      struct tape_error *error) {
    const char *chip_name = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(json, "chip"));
    const cJSON *list = cJSON_GetObjectItemCaseSensitive(json, "pieces");
    if (!chip_name || !find_chip(chip_name, &map->chip) || !cJSON_IsArray(list) || !list->child)
        return tape_fail(error, "%s: is not a map that `eprom pack` wrote; " CURE, name);
    if (cJSON_GetArraySize(list) > MAP_MOST_PIECES)
        return tape_fail(error, "%s: lists more than the limit of %d pieces; " CURE, name,
                         MAP_MOST_PIECES);

    map->count = 0;
    for (const cJSON *item = list->child; item; item = item->next)
        if (!parse_piece(item, map->chip, &map->pieces[map->count++]))
            return tape_fail(error, "%s: piece %zu has a missing or impossible value; " CURE, name,
                             map->count);
    return true;
}

bool map_parse(const char *name, const uint8_t *json, size_t size, struct map *map,
               struct tape_error *error) {
    cJSON *tree = cJSON_ParseWithLength((const char *)json, size);
    const bool parsed = parse_map(name, tree, map, error);
    cJSON_Delete(tree);
    return parsed;
}
