/* Any bytes at any address, some of them doubtful, are described and disassembled. */
#include "tests/fuzz/fuzz.h"

#include "tools/jobs/analysis/disassembly.h"
#include "tools/jobs/analysis/summary.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_SIZE = 4, HAS_ENTRY = 1, IS_DAMAGED = 2 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct program program;
    static bool doubtful[PROGRAM_ADDRESS_SPACE];
    if (size <= HEADER_SIZE)
        return 0;
    const uint16_t start = (uint16_t)bytes_read_le(data, 2);
    const uint16_t place = (uint16_t)(start + data[3]);
    program = (struct program){.has_entry = data[2] & HAS_ENTRY, .entry = place};
    if (!program_put(&program, start, data + HEADER_SIZE, size - HEADER_SIZE))
        return 0;
    memset(doubtful, 0, sizeof doubtful);
    for (int i = 0; data[2] & IS_DAMAGED && i < data[2] >> 2; i++)
        doubtful[(uint16_t)(place + i)] = true;

    struct summary summary;
    struct disassembly *disassembly = disassembly_make(&program, doubtful);
    if (!disassembly || !summary_make(&program, doubtful, &summary))
        abort();
    size_t covered = 0;
    for (struct source_line line = {0}; disassembly_next_line(disassembly, &line);) {
        if (line.address != start + covered ||
            disassembly_line_with(disassembly, line.address, data[3]).length == 0)
            abort();
        covered += line.length;
    }
    if (covered != size - HEADER_SIZE)
        abort();
    free(disassembly);
    return 0;
}
