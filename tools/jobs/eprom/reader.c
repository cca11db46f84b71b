#include "tools/jobs/eprom/reader.h"

#include "6502/combo_reader.h"
#include "emu/combo.h"

void eprom_reader(uint16_t base, struct program *program) {
    *program = (struct program){.has_entry = true, .entry = COMBO_READER_START, .name = "COMBO"};
    program_put(program, COMBO_READER_START, combo_reader_image, sizeof combo_reader_image);
    program->memory[COMBO_READER_LINKS] = (uint8_t)(base - COMBO_DEFAULT_BASE);
}
