#include "tools/jobs/eprom/reader.h"

#include "6502/combo_reader.h"
#include "emu/combo.h"
#include "libtape/formats/microtan/microtan.h"
#include "tools/cli/messages.h"
#include "tools/jobs/master/master.h"

#include <string.h>

void eprom_reader(uint16_t base, struct program *program) {
    *program = (struct program){.has_entry = true, .entry = COMBO_READER_START, .name = "COMBO"};
    program_put(program, COMBO_READER_START, combo_reader_image, sizeof combo_reader_image);
    program->memory[COMBO_READER_LINKS] = (uint8_t)(base - COMBO_DEFAULT_BASE);
}

static bool save_tape(const struct program *reader, const struct output_request *output,
                      const struct format *format, struct tape_error *error) {
    const struct program_segment code = program_span(reader);
    struct record record = {.start = code.start, .data = code.data, .size = code.size};
    if (format->make_name && !format->make_name(reader->name, false, &record.name, error))
        return false;
    struct master master = {0};
    master_add(&master, (struct master_entry){.format = format, .record = record});
    const bool saved = master_save(&master, output->path, NULL,
                                   &(struct output_policy){.force = output->force}, error);
    master_free(&master);
    if (saved && format->make_name)
        cli_note("%s: a tape for XBUG; type %c, then F,%s, and play it", output->path,
                 strcmp(format->name, format_xbug_fast.name) == 0 ? 'F' : 'C', reader->name);
    else if (saved)
        cli_note("%s: a tape for LOADC0; play it, and type G50 during its leader", output->path);
    return saved;
}

bool eprom_reader_save(const struct program *reader, const struct output_request *output,
                       const struct format *tape_format, struct tape_error *error) {
    if (!output->to && output_is_tape(output->path))
        return save_tape(reader, output, tape_format ? tape_format : &format_loadc0, error);
    if (tape_format)
        return tape_fail(error, "--format is for a tape, such as reader.wav");
    if (!output_save(output, reader, error))
        return false;
    output_announce(output, reader);
    return true;
}
