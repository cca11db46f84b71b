/* Any map that is accepted keeps within the card and within memory, and names no path. */
#include "tests/fuzz/fuzz.h"

#include "tools/jobs/eprom/map.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct map map;
    if (!map_parse("map", data, size, &map, NULL))
        return 0;
    for (const struct map_piece *piece = map.pieces; piece < map.pieces + map.count; piece++)
        if (piece->eprom_start > piece->eprom_end ||
            map_socket(&map, piece->eprom_end) > COMBO_SOCKETS ||
            piece->ram_start + map_piece_size(piece) > 0x10000 || strpbrk(piece->name, "/.\x1B"))
            abort();
    return 0;
}
