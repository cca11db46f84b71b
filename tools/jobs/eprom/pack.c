#include "tools/jobs/eprom/pack.h"

#include "libtape/base/safe_text.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

void pack_init(struct pack *pack, enum combo_chip chip, bool align) {
    *pack = (struct pack){.map.chip = chip, .align = align};
    memset(pack->memory, 0xFF, sizeof pack->memory);
}

unsigned pack_sockets_used(const struct pack *pack) {
    const size_t chip_size = combo_chip_size(pack->map.chip);
    return (unsigned)((pack->used + chip_size - 1) / chip_size);
}

bool pack_add(struct pack *pack, const struct program *program, const char *name,
              struct tape_error *error) {
    struct map *map = &pack->map;
    const size_t chip_size = combo_chip_size(map->chip);
    size_t next = pack->align ? pack_sockets_used(pack) * chip_size : pack->used;
    const size_t room = COMBO_SOCKETS * chip_size - next;
    if (program_size(program) > room)
        return tape_fail(error, "its %zu bytes do not fit the %zu left in sixteen %ss; %s",
                         program_size(program), room, map_chip_names[map->chip],
                         map->chip == COMBO_2732 ? "leave a program out"
                                                 : "leave a program out, or use --chip 2732");
    if (program_segment_count(program) > MAP_MOST_PIECES - map->count)
        return tape_fail(error,
                         "a map holds %d runs of bytes, and this would make more; join them with "
                         "`microtan convert --fill`",
                         MAP_MOST_PIECES);

    struct map_piece piece = {.program = map->count ? map->pieces[map->count - 1].program + 1 : 1,
                              .has_entry = program->has_entry,
                              .entry = program->entry};
    safe_text_file_name(piece.name, sizeof piece.name, (const uint8_t *)name, strlen(name));
    if (!piece.name[0])
        snprintf(piece.name, sizeof piece.name, "program");
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        memcpy(pack->memory + next, segment.data, segment.size);
        piece.eprom_start = (uint16_t)next;
        next += segment.size;
        piece.eprom_end = (uint16_t)(next - 1);
        piece.ram_start = segment.start;
        piece.crc32 = (uint32_t)crc32_z(0, segment.data, segment.size);
        map->pieces[map->count++] = piece;
    }
    pack->used = next;
    return true;
}
