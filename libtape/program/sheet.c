/* A sheet to key in by hand. Each row is laid out as TANBUG's L command shows it, and ends in a
 * checksum of two bytes:
 *
 *     0400  A9 2A 8D 00 02 60        = C680
 *
 * The first is the sum of the address's two bytes and the data. The second is the sum of the
 * running totals, which changes when two bytes change places.
 */
#include "libtape/program/reader.h"
#include "libtape/program/row.h"

#include <string.h>

#define END_OF_SHEET "END OF SHEET"

enum { ROW_SIZE = 8, BYTES_IN_A_GROUP = 8 * ROW_SIZE };

static unsigned checksum(uint16_t address, const uint8_t *data, size_t size) {
    unsigned sum = (address >> 8) + (address & 0xFFU);
    unsigned sum_of_sums = (address >> 8) + sum;
    for (size_t i = 0; i < size; i++) {
        sum += data[i];
        sum_of_sums += sum;
    }
    return (sum & 0xFF) << 8 | (sum_of_sums & 0xFF);
}

/* The checksum's digits, if the line ends in one. */
static const char *find_checksum(const char *chars) {
    const char *sign = strrchr(chars, '=');
    const char *digits = sign ? text_skip_spaces(sign + 1) : "";
    return text_hex_length(digits) == 4 && digits[4] == '\0' ? digits : NULL;
}

static bool parse_row(const struct text *text, const char *chars, struct row *row) {
    static const struct row_layout layout = {.start = ROW_ADDRESSED};
    return text_hex_length(chars) == 4 && row_parse(text, chars, &layout, row);
}

static uint16_t address_of(const struct row *row) {
    return (uint16_t)text_hex_value(row->address, row->address_digits);
}

/* Magazines print other sums after "=", so it takes one that is right, or a line of the sheet's
 * own words. */
static bool recognise(const struct program_reader *reader) {
    bool has_row = false, has_words = false;
    for (struct text_line line = {0}; text_next_line(&reader->text, &line);) {
        const char *digits = find_checksum(line.chars);
        struct row row;
        if (digits && parse_row(&reader->text, line.chars, &row) && row.size > 0) {
            if (text_hex_value(digits, 4) == checksum(address_of(&row), row.bytes, row.size))
                return true;
            has_row = true;
        }
        has_words = has_words || text_starts_with(line.chars, END_OF_SHEET) ||
                    text_starts_with(line.chars, "MICROTAN 65 KEY-IN SHEET");
    }
    return has_row && has_words;
}

static void read_row(struct program_reader *reader, const struct row *row) {
    const char *digits = find_checksum(row->rest);
    const unsigned computed = checksum(address_of(row), row->bytes, row->size);
    if (row->rest[0] != '=' && row->rest[0] != '\0')
        reader_fault(reader, "the byte for %04zX is not two hex digits; correct the line",
                     address_of(row) + row->size);
    else if (!digits)
        reader_fault(reader, "does not end in \"=\" and a checksum of four hex digits; copy it "
                             "from the sheet");
    else if (text_hex_value(digits, 4) != computed)
        reader_fault(reader,
                     "bad checksum: the line ends in %.4s, but its bytes give %04X; compare it "
                     "with the sheet",
                     digits, computed);
    else
        reader_store_or_fault(reader, address_of(row), row->bytes, row->size);
}

/* "End of sheet: 6 bytes. Start with G400" */
static bool read_end(struct program_reader *reader, struct tape_error *error) {
    const char *chars = reader->line.chars;
    size_t stated = 0;
    for (chars += strcspn(chars, "0123456789"); text_is_digit(*chars); chars++)
        if (stated <= PROGRAM_ADDRESS_SPACE)
            stated = stated * 10 + (size_t)(*chars - '0');
    if (stated != program_size(reader->program))
        return reader_fail(reader, error,
                           "the sheet should hold %zu bytes, but has %zu; look for a missing row",
                           stated, program_size(reader->program));
    const char *last_word = strrchr(chars, ' ');
    reader->program->has_entry = last_word && row_parse_go(last_word + 1, &reader->program->entry);
    return true;
}

static bool read_sheet(struct program_reader *reader, struct tape_error *error) {
    while (reader_next_line(reader)) {
        const char *chars = reader->line.chars;
        struct row row;
        if (text_starts_with(chars, END_OF_SHEET))
            return reader->has_fault || read_end(reader, error);
        if (parse_row(&reader->text, chars, &row))
            read_row(reader, &row);
        else if (row_seems_damaged(chars))
            reader_fault(reader, "these bytes have no address of four hex digits before them; "
                                 "correct the line");
    }
    reader_warn(reader, "has no \"End of sheet\" line, so a missing row would not be noticed");
    return true;
}

static void write_row(const struct program_segment *row, struct bytes *out) {
    bytes_printf(out, "%04X ", row->start);
    for (size_t i = 0; i < row->size; i++)
        bytes_printf(out, " %02X", row->data[i]);
    bytes_fill(out, ' ', 3 * (ROW_SIZE - row->size));
    bytes_printf(out, "  = %04X\n", checksum(row->start, row->data, row->size));
}

static void write_segment(const struct program *program, const struct program_segment *segment,
                          struct bytes *out) {
    bytes_printf(out, "\nType M%X and Return, then these bytes:\n", segment->start);
    struct program_segment row = {.start = segment->start};
    for (size_t done = 0; done < segment->size; done += row.size) {
        program_next_piece(program, ROW_SIZE, &row);
        if (done % BYTES_IN_A_GROUP == 0)
            bytes_push(out, '\n');
        write_row(&row, out);
    }
}

static bool write_sheet(const struct program *program, struct bytes *out,
                        struct tape_error *error) {
    bytes_printf(out,
                 "Microtan 65 key-in sheet\n\n"
                 "Follow each byte with Line Feed, and the last with Return.\n"
                 "Do not type the address that starts a row, or the checksum that ends it.\n"
                 "To check your work, L%X,8 shows the first eight rows.\n",
                 program_span(program).start);
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);)
        write_segment(program, &segment, out);

    const size_t size = program_size(program);
    bytes_printf(out, "\nEnd of sheet: %zu byte%s.", size, size == 1 ? "" : "s");
    if (program->has_entry)
        bytes_printf(out, " Start with G%X", program->entry);
    bytes_push(out, '\n');
    return !out->failed || tape_fail_memory(error);
}

const struct program_format program_format_sheet = {
    .id = "sheet",
    .title = "key-in sheet",
    .extensions = (const char *const[]){".txt", NULL},
    .is_text = true,
    .is_checked = true,
    .recognise = recognise,
    .read = read_sheet,
    .write = write_sheet,
};
