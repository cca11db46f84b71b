/* Words a disassembly in ca65's syntax. */
#include "tools/jobs/analysis/disassembly.h"

#include "emu/disassembler.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { BYTES_IN_A_LINE = 8, CHARACTERS_IN_A_LINE = 32, SHORTEST_FILL = 16 };
enum { PAGE_SIZE = 0x100, MONITOR_VARIABLES_END = 0x40 };

/* cl65's `none` target has room from 1000 up to its stack, which the source can move. */
enum { USUAL_ROOM = 0x6800, MOST_ROOM = 0xEFFF };

static bool is_doubtful(const struct disassembly *disassembly, size_t address) {
    return disassembly->doubtful && disassembly->doubtful[(uint16_t)address];
}

static struct source_line start_line(const struct disassembly *disassembly, uint16_t address) {
    struct source_line line = {
        .address = address, .length = 1, .is_doubtful = is_doubtful(disassembly, address)};
    if (disassembly->has_label[address])
        snprintf(line.label, sizeof line.label, "L%04X", address);
    return line;
}

static uint16_t start_of_instruction(const struct disassembly *disassembly, uint16_t address) {
    while (disassembly->roles[address] == ROLE_OPERAND)
        address--;
    return address;
}

/* ca65 takes a number below 0100 to mean page zero, and a label that lies ahead not to. The
 * prefixes a: and z: overrule it. */
static void word_operand(const struct disassembly *disassembly,
                         const struct instruction *instruction, struct source_line *line,
                         char *text, size_t size) {
    const enum opcode_mode mode = opcodes[instruction->opcode].mode;
    const uint16_t value = instruction->operand;
    const uint16_t base = start_of_instruction(disassembly, value);
    const bool is_absolute = mode == MODE_ABS || mode == MODE_ABX || mode == MODE_ABY;
    const bool is_zero_page = mode == MODE_ZP || mode == MODE_ZPX || mode == MODE_ZPY;
    const char *prefix = is_absolute && base < PAGE_SIZE ? "a:" : "";
    if (instruction->has_address &&
        (value < MONITOR_VARIABLES_END || !program_has(disassembly->program, value)))
        line->name = memory_map_name(value, instruction->writes);

    if (line->name)
        snprintf(text, size, "%s%s", prefix, line->name->name);
    else if (!instruction->has_address || !disassembly->has_label[base])
        snprintf(text, size, "%s$%0*X", prefix,
                 instruction->length == 3 || mode == MODE_REL ? 4 : 2, value);
    else
        snprintf(text, size, value == base ? "%sL%04X" : "%sL%04X+%d", is_zero_page ? "z:" : prefix,
                 base, value - base);
}

static void word_instruction(const struct disassembly *disassembly,
                             const struct instruction *instruction, struct source_line *line) {
    const struct opcode *opcode = &opcodes[instruction->opcode];
    const struct notation *notation = &disassembler_notations[opcode->mode];
    char operand[32] = "";
    if (instruction->length > 1)
        word_operand(disassembly, instruction, line, operand, sizeof operand);
    snprintf(line->text, sizeof line->text, "%s%s", opcode->mnemonic, notation->before);
    const size_t operand_at = strlen(line->text);
    snprintf(line->text + operand_at, sizeof line->text - operand_at, "%s%s", operand,
             notation->after);
    for (size_t i = 0; line->text[i]; i++)
        if (i < operand_at || i >= operand_at + strlen(operand))
            line->text[i] = (char)tolower(line->text[i]);
    line->is_code = true;
    line->length = instruction->length;
    for (size_t i = 1; i < line->length; i++)
        line->is_doubtful |= is_doubtful(disassembly, line->address + i);
}

/* Whether the byte at `address` can share a line of data with those before it. */
static bool continues(const struct disassembly *disassembly, const struct source_line *line,
                      size_t address) {
    return address < PROGRAM_ADDRESS_SPACE &&
           program_has(disassembly->program, (uint16_t)address) &&
           disassembly->roles[address] == ROLE_DATA && !disassembly->has_label[address] &&
           is_doubtful(disassembly, address) == line->is_doubtful;
}

static size_t fill_length(const struct disassembly *disassembly, const struct source_line *line,
                          size_t first) {
    const uint8_t *memory = disassembly->program->memory;
    size_t end = first + 1;
    while (continues(disassembly, line, end) && memory[end] == memory[first])
        end++;
    return end - first >= SHORTEST_FILL ? end - first : 0;
}

static bool can_be_quoted(uint8_t byte) {
    return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
}

static bool starts_text(const struct program *program, size_t address) {
    return can_be_quoted(program->memory[address]) && text_length_at(program, (uint16_t)address);
}

static void word_data(const struct disassembly *disassembly, struct source_line *line) {
    const struct program *program = disassembly->program;
    const uint8_t *data = program->memory + line->address;
    const size_t fill = fill_length(disassembly, line, line->address);
    if (fill > 0) {
        line->length = fill;
        snprintf(line->text, sizeof line->text, ".res %zu, $%02X", fill, data[0]);
        return;
    }
    const bool is_text = starts_text(program, line->address);
    for (size_t at = line->address + 1U;
         line->length < (is_text ? CHARACTERS_IN_A_LINE : BYTES_IN_A_LINE) &&
         continues(disassembly, line, at) && !fill_length(disassembly, line, at) &&
         (is_text ? can_be_quoted(program->memory[at]) : !starts_text(program, at));
         at++)
        line->length++;

    if (is_text) {
        snprintf(line->text, sizeof line->text, ".byte \"%.*s\"", (int)line->length, data);
        return;
    }
    for (size_t i = 0, used = 0; i < line->length; i++)
        used += (size_t)snprintf(line->text + used, sizeof line->text - used, "%s$%02X",
                                 i == 0 ? ".byte " : ",", data[i]);
}

bool disassembly_next_line(const struct disassembly *disassembly, struct source_line *line) {
    size_t address = line->address + line->length;
    while (address < PROGRAM_ADDRESS_SPACE && !program_has(disassembly->program, (uint16_t)address))
        address++;
    if (address >= PROGRAM_ADDRESS_SPACE)
        return false;
    *line = start_line(disassembly, (uint16_t)address);
    if (disassembly->roles[address] == ROLE_OPCODE) {
        const struct instruction instruction = instruction_at(disassembly->program, line->address);
        word_instruction(disassembly, &instruction, line);
    } else {
        word_data(disassembly, line);
    }
    return true;
}

struct source_line disassembly_line_with(const struct disassembly *disassembly, uint16_t address,
                                         uint8_t value) {
    const uint16_t start = start_of_instruction(disassembly, address);
    uint8_t bytes[3];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] =
            start + i == address ? value : disassembly->program->memory[(uint16_t)(start + i)];
    const struct instruction instruction = instruction_decode(start, bytes);
    const bool is_code = disassembly->roles[address] != ROLE_DATA && instruction.is_valid;
    struct source_line line = start_line(disassembly, is_code ? start : address);
    if (is_code)
        word_instruction(disassembly, &instruction, &line);
    else
        snprintf(line.text, sizeof line.text, ".byte $%02X", value);
    return line;
}

/* The source file */

static void write_heading(const struct disassembly *disassembly, struct bytes *out) {
    const struct program *program = disassembly->program;
    const struct program_segment span = program_span(program);
    bytes_printf(out, "; A program for the Microtan 65, at %04X-%04X.\n", span.start, span.end);
    if (program->has_entry)
        bytes_printf(out, "; It %s at %04X.\n", program->is_snapshot ? "was stopped" : "starts",
                     program->entry);
    else if (disassembly->guesses.count > 0)
        bytes_printf(out, "; It probably starts at %04X; that is a guess.\n",
                     disassembly->guesses.addresses[0]);
    bytes_printf(out, "; To assemble it: cl65 -t none -o program.bin program.s\n\n");
    if (span.size > USUAL_ROOM) /* the linker takes a wider number, with a warning */
        bytes_printf(out,
                     "; This makes the linker allow so large a program.\n"
                     "        .export __STACKSIZE__ : abs = 0, __STACKSTART__ %s\n\n",
                     span.size <= MOST_ROOM ? ": abs = $FFFF" : "= $11000");

    bool is_used[MEMORY_MAP_MOST_NAMES] = {false};
    for (struct source_line line = {0}; disassembly_next_line(disassembly, &line);)
        if (line.name)
            is_used[line.name - memory_map_names] = true;
    for (const struct named_address *named = memory_map_names; named->name; named++)
        if (is_used[named - memory_map_names])
            bytes_printf(out, "%-15s = $%04X ; %s\n", named->name, named->address, named->purpose);
    bytes_printf(out, "\n        .org $%04X\n", span.start);
}

static void write_line(const struct disassembly *disassembly, const struct source_line *line,
                       struct bytes *out) {
    bytes_printf(out, "%s%-*s%-40s; %04X", line->label, 8 - (int)strlen(line->label),
                 line->label[0] ? ":" : "", line->text, line->address);
    for (size_t i = 0; line->is_code && i < line->length; i++)
        bytes_printf(out, " %02X%s", disassembly->program->memory[line->address + i],
                     is_doubtful(disassembly, line->address + i) ? "?" : "");
    bytes_printf(out, "%s\n", line->is_doubtful ? " DOUBTFUL" : "");
}

void disassembly_write_source(const struct disassembly *disassembly, struct bytes *out) {
    write_heading(disassembly, out);
    const struct program *program = disassembly->program;
    struct source_line last = {.address = program_span(program).start};
    for (struct source_line line = {0}; disassembly_next_line(disassembly, &line); last = line) {
        const size_t gap = line.address - (last.address + last.length);
        if (gap > 0)
            bytes_printf(out, "\n        .res %zu, $00 ; a gap: not part of the program\n", gap);
        if (gap > 0 || line.is_code != last.is_code ||
            (last.is_code && !instruction_at(program, last.address).falls_through))
            bytes_push(out, '\n');
        if (disassembly->is_unreached[line.address] && !disassembly->is_unreached[last.address])
            bytes_printf(out, "; No path was found to this, but it looks like code.\n");
        write_line(disassembly, &line, out);
    }
}
