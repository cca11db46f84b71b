/* The map of a Combo module: where each run of each program's bytes lies on the card, and where it
 * belongs in RAM. It is kept beside the socket images, as JSON. */
#pragma once

#include "emu/combo.h"
#include "libtape/base/error.h"

enum { MAP_MOST_PIECES = 256, MAP_NAME_SIZE = 25, MAP_FILE_LIMIT = 1 << 20 };

/* The first three addresses are the answers that the card's driver asks for. */
struct map_piece {
    uint16_t eprom_start, eprom_end, ram_start;
    uint32_t crc32;
    unsigned program;         /* from 1; the pieces of a program with gaps share it */
    char name[MAP_NAME_SIZE]; /* safe in a file name and on a terminal */
    bool has_entry;
    uint16_t entry;
};

struct map {
    enum combo_chip chip;
    struct map_piece pieces[MAP_MOST_PIECES];
    size_t count;
};

/* By enum combo_chip; ends with NULL. */
extern const char *const map_chip_names[];

size_t map_piece_size(const struct map_piece *piece);

/* The socket, from 1, that holds an address of the card. */
unsigned map_socket(const struct map *map, uint16_t address);

/* NULL if memory runs out. */
struct cJSON *map_to_json(const struct map *map);

/* `name` is for messages. Every piece that it accepts lies within the card and within memory. */
bool map_parse(const char *name, const uint8_t *json, size_t size, struct map *map,
               struct tape_error *error);
