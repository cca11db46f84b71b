#include "tools/cli/options/model.h"

#include "emu/machine.h"
#include "tools/cli/values.h"

const char *const model_ram_names[] = {"1", "8", "47", NULL};
const char *const model_clock_names[] = {"0.75", "1.5", NULL};

bool model_parse_ram(const char *text, void *field, struct tape_error *error) {
    static const size_t SIZES[] = {MACHINE_RAM_1K, MACHINE_RAM_8K, MACHINE_RAM_47K};
    int index = 0;
    if (!cli_parse_choice(text, model_ram_names, &index, error))
        return false;
    *(size_t *)field = SIZES[index];
    return true;
}

bool model_parse_clock(const char *text, void *field, struct tape_error *error) {
    static const uint32_t RATES[] = {MACHINE_CLOCK_HZ, MACHINE_FAST_CLOCK_HZ};
    int index = 0;
    if (!cli_parse_choice(text, model_clock_names, &index, error))
        return false;
    *(uint32_t *)field = RATES[index];
    return true;
}
