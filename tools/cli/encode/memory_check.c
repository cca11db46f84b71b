#include "tools/cli/encode/memory_check.h"

#include "libtape/base/array.h"
#include "tools/cli/messages.h"

#include <stdio.h>

enum { TANEX_RAM_SIZE = 0x2000, FIRST_IO_ADDRESS = 0xBC00 };

enum loader { ANY, LOADC0, XBUG, TURBO };

struct region {
    uint32_t first, last;
    enum loader loader;
    const char *trouble;
};

static const struct region regions[] = {
    {0x0000, 0x003F, ANY, "would overwrite the monitor's variables (0000-003F), and may crash it"},
    {0x0040, 0x0044, LOADC0,
     "would overwrite the loader's variables (0040-0044), so the load will go astray"},
    {0x0050, 0x0145, LOADC0,
     "would overwrite the loader (0050-0145) while it runs; XBUG's formats load from ROM"},
    {0x0050, 0x005A, XBUG,
     "would overwrite the loader's variables (0050-005A), so the load may go astray"},
    {0x0050, 0x0145, TURBO, "would overwrite LOADC0 (0050-0145), if the machine has it there"},
    {0x0146, 0x01DF, LOADC0,
     "lies in the stack's page, and is safe only while the stack stays above it"},
    {0x0100, 0x01DF, XBUG,
     "lies in the stack's page, and is safe only while the stack stays above it"},
    {0x01E0, 0x01FF, ANY, "would overwrite the stack (01E0-01FF) while the loader uses it"},
    {0x0200, 0x03FF, ANY, "lies in the screen (0200-03FF), which scrolls after a load"},
    {FIRST_IO_ADDRESS, 0xFFFF, ANY,
     "lies outside RAM, among the I/O chips and ROMs (BC00-FFFF), and will not load"},
};

static void warn_if_used(const char *path, const struct program *program, struct region region) {
    while (region.first <= region.last && !program_has(program, (uint16_t)region.first))
        region.first++;
    if (region.first > region.last)
        return;
    while (!program_has(program, (uint16_t)region.last))
        region.last--;
    cli_warning("%s: %04X-%04X %s", path, region.first, region.last, region.trouble);
}

void memory_check_warn(const char *path, const struct program *program, const struct format *format,
                       size_t ram_size) {
    const enum loader loader = format->listener ? TURBO : format->make_name ? XBUG : LOADC0;
    for (size_t i = 0; i < ARRAY_COUNT(regions); i++) {
        if (regions[i].loader == ANY || regions[i].loader == loader)
            warn_if_used(path, program, regions[i]);
    }
    const uint32_t ram_end = ram_size ? (uint32_t)ram_size : TANEX_RAM_SIZE;
    char trouble[128];
    snprintf(trouble, sizeof trouble,
             "lies outside RAM on a machine with %u KiB; if yours has more, say so with --ram",
             ram_end / 1024);
    warn_if_used(path, program, (struct region){ram_end, FIRST_IO_ADDRESS - 1, ANY, trouble});
}
