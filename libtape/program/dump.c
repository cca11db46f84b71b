/* Hex dumps of every kind: what monitors, xxd, hexdump, od and assemblers print, Zillion hex, and
 * lists of bytes. Few have sums, so every sign that a row was lost or mistyped is reported. */
#include "libtape/program/dump_layout.h"
#include "libtape/program/reader.h"

#include <inttypes.h>
#include <string.h>

/* An address of more digits than the 6502's is an offset in a file, if it starts from 0. */
enum { ADDRESS_DIGITS = 4 };

/* Unless told otherwise, ca65 lists only this many of a statement's bytes. */
enum { CA65_BYTES_LISTED = 12 };

enum { OD_OFFSET_DIGITS = 7, OD_OCTAL_WORD_SIZE = 3, LONGEST_REPEATED_ROW = 64 };

struct dump {
    struct program_reader *reader;
    struct dump_layout layout;
    struct row row;

    bool has_begun, has_monitor_command, has_hex_letter, lacks_address;
    uint64_t origin;       /* added to each address */
    uint64_t next;         /* where the next row should be */
    bool may_jump;         /* something since the last row explains a gap */
    bool repeats;          /* a "*" stands for copies of the last row */
    size_t statement_size; /* in a ca65 listing */

    struct {
        unsigned line;
        uint64_t address;
        size_t size;
        uint8_t bytes[LONGEST_REPEATED_ROW];
    } last;
};

/* Whether most of the text is hex digits, in a form that is not understood. */
static bool is_mostly_hex(const struct text *text) {
    size_t digits = 0, others = 0, lines = 0, runs = 0;
    for (struct text_line line = {0}; text_next_line(text, &line); lines++) {
        runs += row_has_run_of_bytes(line.chars);
        for (const char *c = line.chars; *c; c++) {
            const bool is_hex = text_is_digit(*c) || strchr("ABCDEF", text_upper(*c));
            digits += is_hex;
            others += !is_hex && *c != ' ' && *c != ',';
        }
    }
    return 4 * runs >= lines || (lines > 1 && digits >= 16 && digits > 4 * others);
}

static bool recognise(const struct program_reader *reader) {
    struct row row;
    const struct dump_layout layout = dump_find_layout(&reader->text, &row);
    if (layout.columns.start != ROW_BARE)
        return layout.rows > 0;
    /* A word such as "FACE" is no dump, and nor is a binary that is one run of "A". */
    const bool is_enough = layout.groups >= 3 ||
                           (layout.bytes >= 8 && !reader->is_said_to_be_raw) ||
                           (layout.bytes >= 8 && layout.rows > 1);
    return (is_enough && 2 * layout.rows + 4 >= layout.other_lines) || is_mostly_hex(&reader->text);
}

/* "00 01 02 ... 0F", above the rows. */
static bool is_heading(const char *chars) {
    size_t column = 0;
    for (; *chars; chars += strcspn(chars, " |"), chars += strspn(chars, " |")) {
        const char *digits = chars + strspn(chars, "+-.x");
        const size_t count = text_hex_length(digits);
        if (count > 0 && count <= 2 && text_hex_value(digits, count) == column)
            column++;
        else if (column > 0)
            break;
    }
    return column >= 8;
}

static bool is_monitor_command(const char *chars) {
    const size_t digits = text_hex_length(chars + 1);
    return text_upper(chars[0]) == 'L' && digits > 0 && chars[1 + digits] == ',';
}

static void read_other_line(struct dump *dump, const char *chars) {
    struct program_reader *reader = dump->reader;
    const bool is_bare = dump->layout.columns.start == ROW_BARE;
    uint16_t entry;
    if (chars[0] == '\0' || chars[0] == '}' || text_starts_with(chars, "TANBUG") ||
        (!is_bare && is_heading(chars)))
        return;
    if (strcmp(chars, "*") == 0 && dump->has_begun) {
        dump->repeats = true;
    } else if (row_seems_damaged(chars)) {
        reader_fault(reader, "%s %s; correct the line, or put \"# \" before it to leave it out",
                     reader_excerpt(chars).text,
                     is_bare ? "does not start with two hex digits" : "has bytes but no address");
        dump->may_jump = true;
    } else if (row_parse_go(chars, &entry)) {
        reader_set_entry(reader, entry, NULL);
    } else if (is_monitor_command(chars)) {
        dump->has_monitor_command = dump->may_jump = true;
    } else if (is_bare && (row_is_instruction(chars) || row_is_storage(chars)) &&
               !text_is_comment(chars)) {
        reader_fault(reader,
                     "%s is assembly language; assemble it, and give the result or its listing",
                     reader_excerpt(chars).text);
    } else if (!dump->layout.columns.has_source && chars[strspn(chars, "[]();")]) {
        reader_skip_line(reader);
    }
}

/* Whether what follows the bytes can be passed over. */
static bool check_rest(struct dump *dump, uint64_t address) {
    const struct row *row = &dump->row;
    const struct row_layout *columns = &dump->layout.columns;
    const char *rest = row->rest + strspn(row->rest, ",;|\"'`)]} ");
    if (row->is_ca65 && text_starts_with(rest, "RR") && (rest[2] == ' ' || rest[2] == '\0')) {
        reader_fault(dump->reader, "\"rr\" is a byte that only the linker knows; assemble with "
                                   ".org, or give the linker's output");
        return false;
    }
    if (columns->text != ROW_HAS_TEXT && row_has_second_column(row)) {
        reader_fault(dump->reader,
                     "a second row seems to start in %s; put each on a line of its own",
                     reader_excerpt(row->rest).text);
        return false;
    }
    const bool is_remark = text_is_comment(row->rest) || text_is_comment(rest) ||
                           text_starts_with(rest, "/*") || text_starts_with(rest, "[/CODE]");
    const bool is_set_apart = row->gap > 1 || columns->has_source ||
                              columns->text == ROW_HAS_TEXT ||
                              (dump->layout.has_braces && columns->start != ROW_BARE);
    const bool is_source =
        row->instruction_size || row->is_ca65 ||
        (columns->has_source && (row->gap > 1 || text_starts_with(row->rest, "DB ")));
    const bool hides_bytes = !columns->has_source && columns->text != ROW_HAS_TEXT &&
                             !row->rest_is_text &&
                             !memchr(row->rest, ';', (size_t)(rest - row->rest)) &&
                             row_seems_damaged(rest + strspn(rest, "*"));
    if (row->size < row->instruction_size || hides_bytes || (!is_source && row_has_bad_byte(row)) ||
        (*rest && !is_remark && !row->rest_is_text && !is_set_apart)) {
        reader_fault(dump->reader,
                     "the byte for %04" PRIX64 " is not two hex digits, at %s; correct the line",
                     address + row->size, reader_excerpt(row->rest).text);
        return false;
    }
    if (columns->text == ROW_HAS_TEXT && *rest && !row->rest_is_text && !is_remark)
        reader_warn(dump->reader, "its bytes do not agree with its text, %s; one may be mistyped",
                    reader_excerpt(row->rest).text);
    return true;
}

static void check_sum(struct dump *dump, uint64_t address, struct dump_sum sum) {
    char expected[16];
    if (dump->layout.sum_rule != DUMP_SUM_UNKNOWN &&
        !dump_check_sum(dump->layout.sum_rule, address, &dump->row, sum, expected))
        reader_fault(dump->reader,
                     "bad sum: the line ends in %.*s, but its bytes give %s; compare it with the "
                     "original",
                     (int)sum.count, sum.digits, expected);
}

/* Reports a fault of the last row, rather than of the current line. */
static void report_row_size(struct dump *dump, size_t step) {
    struct program_reader *reader = dump->reader;
    const unsigned line = reader->line.number;
    reader->line.number = dump->last.line;
    if (dump->last.size > step)
        reader_fault(reader, "has %zu bytes where there is room for %zu; remove what is extra",
                     dump->last.size, step);
    else
        reader_warn(reader,
                    "has %zu bytes where the other rows have %zu, so some may have been lost",
                    dump->last.size, step);
    reader->line.number = line;
}

/* The address of the next row, or UINT64_MAX. If `must_end` it must be a row with no bytes. */
static uint64_t peek_address(const struct dump *dump, bool must_end) {
    struct text_line line = dump->reader->line;
    struct row row;
    if (!text_next_line(&dump->reader->text, &line) ||
        !row_parse(&dump->reader->text, line.chars, &dump->layout.columns, &row) || !row.address ||
        (must_end && (row.size > 0 || row.rest[0])))
        return UINT64_MAX;
    const uint64_t address = row_number(row.address, row.address_digits, dump->layout.base);
    return address == UINT64_MAX ? address : address + dump->origin;
}

static void repeat_last_row(struct dump *dump, uint64_t until) {
    const size_t size = dump->last.size;
    while (size > 0 && size <= LONGEST_REPEATED_ROW && dump->next + size <= until &&
           (dump->next > UINT16_MAX || !program_has(dump->reader->program, (uint16_t)dump->next)) &&
           reader_store_or_fault(dump->reader, dump->next, dump->last.bytes, size))
        dump->next += size;
}

/* Compares the row's address with where the last row ended. Returns where to put the row, which
 * differs only after a fault, so that one slip gives one message. */
static uint64_t check_step(struct dump *dump, uint64_t address) {
    struct program_reader *reader = dump->reader;
    const uint64_t next = dump->next;
    const size_t usual = dump->layout.usual_size;
    if (address == next || dump->may_jump)
        return address;
    if (usual && address == dump->last.address + usual) {
        report_row_size(dump, usual);
    } else if (dump->row.is_ca65 && dump->statement_size >= CA65_BYTES_LISTED && address > next) {
        reader_fault(reader,
                     "ca65 left %04" PRIX64 "-%04" PRIX64
                     " out of the listing; assemble with --list-bytes 0",
                     next, address - 1);
    } else if (dump->row.size > 0 && peek_address(dump, false) == next + dump->row.size) {
        reader_fault(reader,
                     "its address, %04" PRIX64
                     ", is out of step: the rows around it call for %04" PRIX64 "; correct it",
                     address, next);
        return next;
    } else if (address > next) {
        reader_warn(reader, "%04" PRIX64 "-%04" PRIX64 " is missing before this row", next,
                    address - 1);
    } else if (address >= PROGRAM_ADDRESS_SPACE ||
               !program_has(reader->program, (uint16_t)address)) {
        reader_warn(reader,
                    "its address, %04" PRIX64 ", is out of step: %04" PRIX64 " should be next",
                    address, next);
    }
    return address;
}

/* Decides, from the first row, whether the addresses are the program's own. */
static void begin(struct dump *dump, uint64_t first) {
    const struct row *row = &dump->row;
    const struct program_source *source = dump->reader->source;
    const bool from_zero = !row->address || row->is_relative ||
                           (first == 0 && !dump->has_monitor_command && !dump->layout.has_braces &&
                            !dump->layout.columns.has_source);
    dump->has_begun = dump->may_jump = true;
    if (!from_zero)
        return;
    if (!row->address && source->at > 0xFF && row->size > 2 &&
        (row->bytes[0] << 8 | row->bytes[1]) == source->at)
        reader_warn(
            dump->reader,
            "its first four digits are taken as bytes; if they are an address, write it as %04X:",
            source->at);
    dump->origin = dump->next = source->has_at ? source->at : 0;
    dump->lacks_address =
        !source->has_at && (!row->address || row->address_digits > ADDRESS_DIGITS);
    if (!source->has_at && !dump->lacks_address)
        reader_warn(dump->reader, "the dump starts at 0000; if its addresses only count from the "
                                  "start of the program, give --at");
}

static void keep_row(struct dump *dump, uint64_t address, bool is_sound) {
    const struct row *row = &dump->row;
    const size_t usual = dump->layout.usual_size;
    const bool is_too_long =
        usual && row->size > usual && peek_address(dump, false) == address + usual;
    if (is_sound)
        reader_store_or_fault(dump->reader, address, row->bytes, is_too_long ? usual : row->size);
    dump->statement_size = (row->rest[0] ? 0 : dump->statement_size) + row->size;
    dump->last.line = dump->reader->line.number;
    dump->last.address = address;
    dump->last.size = row->size;
    memcpy(dump->last.bytes, row->bytes,
           row->size < LONGEST_REPEATED_ROW ? row->size : LONGEST_REPEATED_ROW);
    dump->next = address + row->size;
    dump->may_jump = !is_sound;
    for (size_t i = 0; i < row->size; i++)
        dump->has_hex_letter |= row->has_prefix || row->bytes[i] > 0x99 || row->bytes[i] % 16 > 9;
}

/* With no addresses, only a row's length can show that a byte was lost. */
static void check_bare_row(struct dump *dump) {
    const size_t usual = dump->layout.usual_size;
    if (dump->repeats)
        reader_fault(dump->reader, "a \"*\" before this row hides rows, and no address says how "
                                   "many; make the dump again with -v");
    if (usual && dump->layout.rows > 2 && dump->last.size > 0 && dump->last.size != usual &&
        !dump->may_jump && !dump->row.has_prefix) {
        const unsigned line = dump->reader->line.number;
        dump->reader->line.number = dump->last.line;
        reader_warn(dump->reader, "has %zu bytes where the other rows have %zu; check it",
                    dump->last.size, usual);
        dump->reader->line.number = line;
    }
}

static void read_row(struct dump *dump) {
    struct row *row = &dump->row;
    const uint64_t printed =
        row->address ? row_number(row->address, row->address_digits, dump->layout.base) : 0;
    if (printed == UINT64_MAX || row->is_decimal ||
        (row->address_digits == OD_OFFSET_DIGITS && row->group_size == OD_OCTAL_WORD_SIZE)) {
        reader_fault(dump->reader, "%s has numbers that are not in hex; %s",
                     reader_excerpt(dump->reader->line.chars).text,
                     row->address ? "make the dump with od -A x -t x1" : "write each as $NN");
        dump->may_jump = true;
        return;
    }
    if (!dump->has_begun)
        begin(dump, printed);
    uint64_t address = row->address ? printed + dump->origin : dump->next;

    struct dump_sum sum;
    const bool has_sum = dump->layout.has_sums && dump_take_sum(row, &sum);
    const bool is_sound =
        check_rest(dump, address + (has_sum && row->rest[0] ? row->last_size : 0));
    if (is_sound && has_sum)
        check_sum(dump, printed, sum);
    if (dump->layout.columns.swaps_groups) {
        /* The last group is padded, and a line after it gives the true length. */
        const uint64_t end = peek_address(dump, true);
        if (end > address && end - address < row->size)
            row->size = (size_t)(end - address);
    }

    if (dump->layout.columns.start == ROW_BARE)
        check_bare_row(dump);
    else if (dump->repeats && row->address_digits > ADDRESS_DIGITS)
        repeat_last_row(dump, address);
    dump->repeats = false;
    address = check_step(dump, address);
    keep_row(dump, address, is_sound);
}

/* An address alone ends the output of hexdump and od. In a listing it stands beside a label, a
 * comment or a directive. */
static bool read_empty_row(struct dump *dump) {
    const struct row *row = &dump->row;
    if (dump->layout.columns.has_source) {
        if (row->is_ca65 && text_starts_with(row->rest, "RR ") && row->gap <= 2)
            read_row(dump);
        dump->may_jump |= row->moves_origin || text_starts_with(row->rest, "XX");
        return row->is_ca65 || row->gap > 2 || !row_has_bad_byte(row);
    }
    if (row->rest[0] == '\0' && row->address_digits > ADDRESS_DIGITS && dump->has_begun) {
        const uint64_t end = row_number(row->address, row->address_digits, dump->layout.base);
        if (end == UINT64_MAX)
            return false;
        if (dump->repeats)
            repeat_last_row(dump, end + dump->origin);
        dump->repeats = false;
        check_step(dump, end + dump->origin);
        return true;
    }
    return false;
}

/* Whether a line that parsed is a row, sound or not, rather than a title such as "Be careful". */
static bool is_row(const struct dump *dump) {
    const struct row *row = &dump->row;
    if (row->size > 0)
        return dump->layout.columns.start != ROW_BARE || row->size > 2 || row->gap != 1 ||
               !text_is_letter(row->rest[0]) || row_has_bad_byte(row);
    const bool is_long_run = strcspn(row->rest, " ,") > 8;
    const bool starts_like_one =
        row->address ? row->address_digits >= 3 : text_is_digit(row->rest[0]);
    return row_has_bad_byte(row) && (is_long_run || (dump->has_begun && starts_like_one));
}

static void read_line(struct dump *dump, const char *chars) {
    struct program_reader *reader = dump->reader;
    const struct row_layout *columns = &dump->layout.columns;
    struct row *row = &dump->row;
    uint16_t origin;
    if (columns->start == ROW_BARE && 2 * dump->layout.groups > dump->layout.bytes &&
        row_parse_origin(chars, &origin)) {
        reader_warn(reader, "%04X is taken for the address of the bytes that follow", origin);
        dump->next = origin;
        dump->has_begun = dump->may_jump = true;
        return;
    }
    bool parsed = row_parse(&reader->text, chars, columns, row);
    if (!parsed && columns->has_source && dump->has_begun) {
        /* Some assemblers go on with a long statement's bytes on lines with no address. */
        const struct row_layout bare = {.start = ROW_BARE};
        parsed = row_parse(&reader->text, chars, &bare, row) && row->size > 0 && !row->rest[0] &&
                 row->group_size == 1 && !row->has_prefix;
    }
    if (parsed && row->size == 0 && row->address && read_empty_row(dump))
        return;
    if (parsed && is_row(dump))
        read_row(dump);
    else
        read_other_line(dump, chars);
}

static void warn_of_guesses(struct dump *dump) {
    struct program_reader *reader = dump->reader;
    const struct dump_layout *layout = &dump->layout;
    const bool is_bare = layout->columns.start == ROW_BARE;
    if (layout->has_sums && layout->sum_rule == DUMP_SUM_UNKNOWN)
        reader_warn(reader, "the last column is taken for sums, but of no known kind, so they are "
                            "not checked");
    else if (layout->has_sums && (is_bare || layout->rows == 1))
        reader_warn(reader, "the last column adds up, so it is taken for sums and not bytes");
    if (layout->order_is_guessed)
        reader_warn(reader, "each group of digits is read low byte first, as hexdump and od -x "
                            "print them on a PC");
    if (is_bare && !dump->has_hex_letter && layout->bytes >= 8)
        reader_warn(reader, "has no digit above 9, but is read as hex and not as decimal");
    if (dump->repeats && (is_bare || dump->last.size > 0))
        reader_warn(reader, "ends in a \"*\", so rows may be missing from its end");
    if (dump->row.is_ca65 && dump->statement_size == CA65_BYTES_LISTED)
        reader_warn(reader, "ca65 may have cut the last statement short; assemble with "
                            "--list-bytes 0");
}

static bool read_dump(struct program_reader *reader, struct tape_error *error) {
    struct dump dump = {.reader = reader};
    dump.layout = dump_find_layout(&reader->text, &dump.row);
    if (dump.layout.rows == 0)
        return reader_fail(reader, error,
                           "has no row of bytes in hex, with two digits to each; if its "
                           "characters are themselves the program, give --from bin");
    struct dump_cursor cursor = {0};
    struct program *program = reader->program;
    while (reader_next_line(reader)) {
        dump_enter_line(&reader->line, dump.layout.has_braces, &cursor);
        dump.may_jump |=
            cursor.opening_line == reader->line.number && dump.layout.columns.start != ROW_BARE;
        if (cursor.chars)
            read_line(&dump, cursor.chars);
        if (dump.layout.has_braces && cursor.outside && !program->has_entry)
            program->has_entry = row_parse_go(cursor.outside, &program->entry);
    }
    if (cursor.opening_line)
        reader_warn(reader, "the { on line %u has no }, so the file may have been cut short",
                    cursor.opening_line);
    warn_of_guesses(&dump);
    if (dump.lacks_address)
        reader_fault(reader, "this hex dump %s; give its load address with --at, as in --at 400",
                     dump.layout.columns.start == ROW_BARE ? "has no addresses"
                                                           : "counts its addresses from 0");
    return true;
}

const struct program_format program_format_dump = {
    .id = "dump",
    .other_ids = (const char *const[]){"listing", "zillion", NULL},
    .title = "hex dump",
    .extensions = (const char *const[]){".lst", ".zil", ".dump", NULL},
    .is_text = true,
    .recognise = recognise,
    .read = read_dump,
};
