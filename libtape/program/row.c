#include "libtape/program/row.h"

#include "libtape/base/array.h"
#include "libtape/program/mos6502.h"

#include <string.h>

/* The longest row whose column of text is checked. Its characters must fit a 64-bit set. */
enum { LONGEST_TEXT_COLUMN = 48 };

/* A line number, a label and a mnemonic. */
enum { WORDS_TO_MNEMONIC = 3 };

/* Fewer pairs of digits than this turn up in dates and prose. */
enum { SHORTEST_RUN = 4 };

enum { CA65_ADDRESS_DIGITS = 6, CA65_ROW_SIZE = 4 };

static bool is_one_of(char c, const char *set) {
    return c != '\0' && strchr(set, c);
}

static bool is_alphanumeric(char c) {
    return text_is_letter(c) || text_is_digit(c) || c == '_';
}

static size_t word_length(const char *chars) {
    size_t length = 0;
    while (is_alphanumeric(chars[length]))
        length++;
    return length;
}

static const char *next_word(const char *chars) {
    return text_skip_spaces(chars + strcspn(chars, " "));
}

/* Whether the word at `chars` is in `list`, which has a space after each. */
static bool is_listed(const char *chars, const char *list) {
    char word[8] = "";
    const size_t length = word_length(chars);
    if (length == 0 || length + 2 > sizeof word || chars[length] == ':')
        return false;
    for (size_t i = 0; i < length; i++)
        word[i] = text_upper(chars[i]);
    word[length] = ' ';
    for (const char *at = strstr(list, word); at; at = strstr(at + 1, word))
        if (at == list || at[-1] == ' ')
            return true;
    return false;
}

static const char mnemonics[] =
    "ADC AND ASL BCC BCS BEQ BIT BMI BNE BPL BRK BVC BVS CLC CLD CLI CLV CMP CPX CPY DEC DEX DEY "
    "EOR INC INX INY JMP JSR LDA LDX LDY LSR NOP ORA PHA PHP PLA PLP ROL ROR RTI RTS SBC SEC SED "
    "SEI STA STX STY TAX TAY TSX TXA TXS TYA ";
static const char byte_directives[] = "BYTE BYT BY DB DFB DEFB FCB EQUB DATA HEX ";
static const char other_directives[] = "WORD DW DFW DEFW FDB EQUW EQUS ASC ASCIIZ TEXT FCC ";
static const char origin_directives[] = "ORG RES DS DSB RMB BLOCK ALIGN SEGMENT ";

/* Finds a listed word among the first few of some assembly language. */
static bool source_has(const char *chars, const char *list) {
    for (int i = 0; i < WORDS_TO_MNEMONIC && *chars && !is_one_of(*chars, ";\"'"); i++) {
        chars += strspn(chars, "| "); /* the columns of a table */
        if (is_listed(chars + (list != mnemonics && is_one_of(*chars, ".!")), list))
            return true;
        if (is_listed(chars + is_one_of(*chars, ".!"), byte_directives))
            return false;
        chars = next_word(chars);
    }
    return false;
}

/* "NAME = 5", "NAME EQU 5" and "*=$400": any number beside these is a value, and not code. */
static bool is_definition(const char *chars) {
    const size_t code = strcspn(chars, ";\"'#(");
    return memchr(chars, '=', code) || source_has(chars, "EQU ORG ");
}

bool row_is_instruction(const char *chars) {
    if (!is_listed(chars, mnemonics))
        chars = next_word(chars);
    /* Prose has "and" and "bit" too, but neither "$" nor "#" after them. */
    return is_listed(chars, mnemonics) &&
           (!is_listed(chars, "AND BIT ") || is_one_of(*next_word(chars), "$#"));
}

bool row_is_storage(const char *chars) {
    static const char directives[] = "RES DS DSB RMB BLOCK FILL ALIGN INCBIN ADDR DBYT WORD DW DFW "
                                     "DEFW FDB EQUW EQUS ASC ASCIIZ TEXT FCC ";
    for (int i = 0; i < 2; i++, chars = next_word(chars)) { /* a label may come first */
        const bool has_dot = is_one_of(*chars, ".!");
        const char operand = *next_word(chars);
        /* Without its dot, a word such as "block" may be a title's. */
        if (is_listed(chars + has_dot, directives) &&
            (has_dot || is_one_of(operand, "$&\"") ||
             (text_is_digit(operand) && is_listed(chars, "RES DS DSB RMB DW DFW DEFW FDB EQUW "))))
            return true;
    }
    return false;
}

/* Hex digits, with whatever marks them as such. */
struct number {
    const char *digits, *end;
    size_t count;
    bool has_prefix;
};

static struct number scan_number(const char *chars) {
    static const char *const prefixes[] = {"0X", "\\X", "&H", "$", "&"};
    struct number number = {.digits = chars};
    for (size_t i = 0; i < ARRAY_COUNT(prefixes) && !number.has_prefix; i++) {
        number.has_prefix = text_starts_with(chars, prefixes[i]);
        number.digits = chars + (number.has_prefix ? strlen(prefixes[i]) : 0);
    }
    number.count = text_hex_length(number.digits);
    number.end = number.digits + number.count;
    if (number.count > 1 && !number.has_prefix && text_upper(*number.end) == 'H') {
        /* Intel's style, in which a number must start with a digit: 0A2H. */
        const bool is_padded = number.count % 2 == 1 && number.digits[0] == '0';
        number = (struct number){number.digits + is_padded, number.end + 1,
                                 number.count - is_padded, true};
    }
    return number;
}

uint64_t row_number(const char *digits, size_t count, unsigned base) {
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned digit = text_hex_value(digits + i, 1);
        if (digit >= base || value > UINT32_MAX)
            return UINT64_MAX;
        value = value * base + digit;
    }
    return value;
}

static bool is_quote(const struct text *text, const char *place) {
    const uint32_t c = text_original(text, place);
    return c == '"' || c == '\'' || c == '`' || (c >= 0x2018 && c <= 0x201F);
}

static size_t gap_before(const struct text *text, const char *from, const char *to) {
    size_t gap = 0;
    for (; from < to; from++)
        gap += text_original(text, from) == '\t' ? 2 : 1;
    return gap;
}

/* Passes over what quotes a row, and the prompts of monitors: ">C:0400", ".,0400", "*0400:". */
static const char *skip_opening(const struct text *text, const char *chars) {
    for (;;) {
        const char *comment_end = text_starts_with(chars, "/*") ? strstr(chars, "*/") : NULL;
        if (comment_end)
            chars = comment_end + 2;
        else if (text_starts_with(chars, "[CODE]"))
            chars += strlen("[CODE]");
        else if (text_starts_with(chars, ">C:") || text_starts_with(chars, ".C:"))
            chars += strlen(">C:");
        else if (is_one_of(*chars, " >|[({") || is_quote(text, chars) ||
                 (is_one_of(*chars, ".,:") && !text_is_letter(chars[1])) ||
                 (is_one_of(*chars, ".,:*") && text_hex_length(chars + 1) == 4))
            chars++;
        else
            return chars;
    }
}

/* ca65 follows the address with "r" if it is relative, and the depth of included files. */
static const char *parse_ca65_columns(const char *chars, struct row *row) {
    const char *depth = text_skip_spaces(chars + (*chars == 'r'));
    row->is_ca65 = row->address_digits == CA65_ADDRESS_DIGITS && depth > chars &&
                   text_is_digit(depth[0]) && (depth[1] == '\0' || is_one_of(depth[1], " +"));
    row->is_relative = row->is_ca65 && *chars == 'r';
    return row->is_ca65 ? depth + 1 + (depth[1] == '+') : chars;
}

/* Returns what follows the address, or NULL. */
static const char *parse_address(const char *chars, const struct row_layout *layout,
                                 struct row *row) {
    if (layout->start == ROW_NUMBERED) {
        const size_t digits = strspn(chars, "0123456789");
        const char *after = chars + digits + is_one_of(chars[digits], ":+");
        if (digits > 0 && *after == ' ' && scan_number(text_skip_spaces(after)).count >= 4)
            chars = text_skip_spaces(after);
    }
    struct number number = scan_number(chars);
    if (number.count > 0 && *number.end == ':' && text_hex_length(number.end + 1) == 4 &&
        is_one_of(number.end[5], " \t") &&
        scan_number(text_skip_spaces(number.end + 5)).count > 0 &&
        (number.count == 2 || scan_number(text_skip_spaces(number.end + 5)).count == 2))
        number = scan_number(number.end + 1); /* SEGMENT:ADDRESS */
    row->address = number.digits;
    row->address_digits = number.count;
    chars = parse_ca65_columns(number.end, row);
    if (row->is_ca65)
        return chars;

    chars += *chars == '"'; /* a spreadsheet quotes each cell */
    const char *mark = text_skip_spaces(chars);
    row->address_is_marked = is_one_of(*mark, ":-") && (mark[1] == ' ' || number.count > 2);
    if (number.count == 0 || number.count > 8 ||
        (number.count < layout->least_digits && !row->address_is_marked))
        return NULL;
    if (is_one_of(*mark, ":-|,") || (mark == chars && is_one_of(*mark, ";])>")))
        return mark + 1;
    return *chars == ' ' || *chars == '\0' ? chars : NULL;
}

/* Passes over "TABLE: .byte" and the like before a list. A bare DB is a byte. */
static const char *skip_directive(const char *chars, struct row *row) {
    const char *word = chars;
    for (int i = 0; i < 2; i++, word = next_word(word)) {
        const bool has_dot = is_one_of(*word, ".!");
        if (!is_listed(word + has_dot, byte_directives))
            continue;
        const char *list = next_word(word);
        const bool has_prefix = scan_number(list).has_prefix;
        if (!has_dot && !has_prefix && text_hex_length(word) == word_length(word))
            return chars;
        row->is_decimal = !has_prefix && !is_listed(word + has_dot, "HEX DATA ");
        return list;
    }
    return chars;
}

/* How many bytes in a row stand at `chars`, parted by spaces or commas. */
static size_t run_length(const char *chars) {
    size_t count = 0;
    for (struct number number = scan_number(chars);
         number.count == 2 && !is_alphanumeric(*number.end); count++)
        number = scan_number(number.end + strspn(number.end, " ,"));
    return count;
}

bool row_has_run_of_bytes(const char *chars) {
    for (; *chars; chars = next_word(chars))
        if (run_length(chars + strspn(chars, "\"'([")) >= SHORTEST_RUN)
            return true;
    return false;
}

/* Passes over words that lead into a list, as in "Here it is: A9 2A" and "code = [0xA9". */
static const char *skip_introduction(const struct text *text, const char *chars) {
    const char *sign = strpbrk(chars, ":=");
    if (!sign || text_is_comment(chars) || !text_is_letter(chars[0]) ||
        text_hex_length(chars) == word_length(chars))
        return chars;
    return run_length(skip_opening(text, sign + 1)) >= SHORTEST_RUN ? sign + 1 : chars;
}

bool row_has_second_column(const struct row *row) {
    for (const char *word = row->rest; *word && !is_one_of(*word, ";\"'"); word = next_word(word))
        if (text_hex_length(word) == 4 && is_one_of(word[4], " :") &&
            run_length(next_word(word)) > 0 && !is_listed(next_word(word), byte_directives))
            return !row->rest_is_text && row->address_digits == 4;
    return false;
}

/* Whether `column` is `bytes` as characters. Spaces are ignored, as forums squeeze them. A byte
 * that cannot be printed may show as any sign, as nothing, or without its top bit. */
static bool is_text_of(const uint8_t *bytes, size_t size, const char *column) {
    char shown[LONGEST_TEXT_COLUMN + 8];
    size_t length = 0;
    if (size > LONGEST_TEXT_COLUMN)
        return false;
    for (; *column; column = text_skip_spaces(column + 1)) {
        if (length == sizeof shown)
            return false;
        shown[length++] = text_upper(*column);
    }
    if (length == 0)
        return false;
    /* Bit n: the bytes so far can account for n characters. Bars may enclose the column. */
    uint64_t reached = is_alphanumeric(shown[0]) ? 1 : 3;
    for (size_t i = 0; i < size && reached; i++) {
        const char c = text_upper((char)(bytes[i] & 0x7F));
        const bool must_show = bytes[i] < 0x80 && is_alphanumeric(c);
        uint64_t next = must_show ? 0 : reached;
        for (size_t n = 0; n < length; n++)
            if (reached >> n & 1 && (shown[n] == c || (!must_show && !is_alphanumeric(shown[n]))))
                next |= (uint64_t)2 << n;
        reached = next;
    }
    return reached >> length & 1 ||
           (reached >> (length - 1) & 1 && !is_alphanumeric(shown[length - 1]));
}

/* Where a group of digits ends, and so where the row's bytes might. */
struct boundary {
    size_t size, last_size;
    const char *last, *end;
};

struct boundaries {
    struct boundary items[LONGEST_TEXT_COLUMN];
    size_t count;
};

static void stop_at(const struct text *text, struct boundary boundary, struct row *row) {
    row->size = boundary.size;
    row->last = boundary.last;
    row->last_size = boundary.last_size;
    row->rest = text_skip_spaces(boundary.end);
    row->gap = gap_before(text, boundary.end, row->rest);
}

/* Passes over what separates two groups. `sign` is the row's separator, once that is known. */
static const char *skip_separator(const struct text *text, const char *chars, char *sign) {
    const char *at = chars;
    while (*at == ' ' || is_quote(text, at))
        at++;
    const bool is_tight = at == chars && *at && at[1] != ' ';
    const bool is_allowed =
        is_one_of(*at, ",-") || (*at == '|' && at[1] == ' ') || (is_tight && is_one_of(*at, ":;."));
    if (!is_allowed || (*sign && *sign != *at && *at != '-')) {
        *sign = (char)(*sign ? *sign : ' ');
        return text_skip_spaces(chars);
    }
    *sign = (char)(*sign ? *sign : *at);
    do
        at++;
    while (*at == ' ' || is_quote(text, at));
    return at;
}

static bool ends_group(const struct text *text, const char *chars, char sign) {
    if (is_one_of(*chars, ":.") && (!sign || sign == *chars))
        return text_hex_length(chars + 1) > 0;
    return *chars == '\0' || is_one_of(*chars, " ,-|;)}][\\/=$") || is_quote(text, chars);
}

static void parse_groups(const struct text *text, const char *chars, bool swaps, struct row *row,
                         struct boundaries *boundaries) {
    struct boundary boundary = {.end = chars};
    char sign = 0;
    chars = text_skip_spaces(chars);
    for (chars += chars[0] == '"' && row->address && chars[-1] == ',';;
         chars = skip_separator(text, boundary.end, &sign)) {
        const struct number number = scan_number(chars);
        const size_t size = (number.count + 1) / 2;
        const bool is_whole = number.count % 2 == 0 || (number.count == 1 && number.has_prefix);
        if (size == 0 || !is_whole || !ends_group(text, number.end, sign) ||
            (boundary.size > 0 && (size > row->group_size || boundary.last_size < row->group_size)))
            break;
        if (boundary.size == 0) {
            row->group_size = size;
            row->has_prefix = number.has_prefix;
        }
        const size_t room = sizeof row->bytes - boundary.size, kept = size < room ? size : room;
        for (size_t i = 0; i < kept; i++)
            row->bytes[boundary.size + i] = (uint8_t)text_hex_value(
                number.digits + 2 * (swaps ? size - 1 - i : i), number.count == 1 ? 1 : 2);
        boundary = (struct boundary){boundary.size + kept, size, number.digits, number.end};
        if (boundaries->count < ARRAY_COUNT(boundaries->items))
            boundaries->items[boundaries->count++] = boundary;
    }
    stop_at(text, boundary, row);
    row->separator = sign;
}

/* A column of text may start with what looks like more hex. The last group may be a sum. */
static void find_text(const struct text *text, const struct boundaries *boundaries,
                      enum row_text expected, struct row *row) {
    for (size_t i = boundaries->count; i-- > 0 && row->size <= LONGEST_TEXT_COLUMN;) {
        const struct boundary *boundary = &boundaries->items[i];
        const char *column = text_skip_spaces(boundary->end);
        const bool is_apart = gap_before(text, boundary->end, column) > 1 || *column == '|';
        if (boundary->size < row->size && expected != ROW_HAS_TEXT &&
            (expected == ROW_NO_TEXT || !is_apart))
            continue;
        /* A closing bar or quote could be the text of any bytes that cannot be printed. */
        if (expected != ROW_HAS_TEXT &&
            (2 * strnlen(column, LONGEST_TEXT_COLUMN) <= boundary->size || row->separator == '|'))
            continue;
        if (is_text_of(row->bytes, boundary->size, column) ||
            is_text_of(row->bytes, boundary->size - boundary->last_size, column)) {
            stop_at(text, *boundary, row);
            row->rest_is_text = true;
            return;
        }
    }
}

/* Source may start with a line number, or a label, that looks like more hex. */
static void find_source(const struct text *text, const struct boundaries *boundaries,
                        bool is_expected, struct row *row) {
    if (row->size > 0 && source_has(row->rest, mnemonics))
        row->instruction_size = mos6502_instruction_size(row->bytes[0]);
    for (size_t i = 0; i < boundaries->count && boundaries->items[i].size < row->size; i++) {
        const struct boundary *boundary = &boundaries->items[i];
        const size_t gap = gap_before(text, boundary->end, text_skip_spaces(boundary->end));
        if (row->instruction_size
                ? boundary->size == row->instruction_size && (gap > 1 || i + 2 == boundaries->count)
                : is_expected && row->rest[0] && gap > 1)
            stop_at(text, *boundary, row);
    }
    if (!is_expected)
        return;
    if (boundaries->count > 1 && row->size == boundaries->count && !row->instruction_size &&
        is_listed(row->last, "DB ") && is_one_of(row->rest[0], "\"'$%0123456789"))
        stop_at(text, boundaries->items[boundaries->count - 2], row);
    const bool defines = is_definition(row->rest);
    row->moves_origin = defines || source_has(row->rest, origin_directives);
    if (defines && !row->is_ca65 && !row->instruction_size && boundaries->count == 1 &&
        !source_has(row->rest, byte_directives) && !source_has(row->rest, other_directives))
        row->size = 0;
}

bool row_parse(const struct text *text, const char *chars, const struct row_layout *layout,
               struct row *row) {
    memset(row, 0, offsetof(struct row, bytes));
    row->rest = chars;
    if (layout->start == ROW_BARE)
        chars = skip_opening(text, skip_directive(skip_introduction(text, chars), row));
    else
        chars = parse_address(skip_opening(text, chars), layout, row);
    if (!chars)
        return false;

    struct boundaries boundaries = {.count = 0};
    /* ca65 starts its bytes two columns after the depth. Anything further on is source. */
    if (row->is_ca65 && strspn(chars, " ") > 3)
        stop_at(text, (struct boundary){.end = chars}, row);
    else
        parse_groups(text, chars, layout->swaps_groups, row, &boundaries);
    if (row->is_ca65 && row->size > CA65_ROW_SIZE && boundaries.count > CA65_ROW_SIZE)
        stop_at(text, boundaries.items[CA65_ROW_SIZE - 1], row);

    if (!layout->has_source && !row->is_ca65)
        find_text(text, &boundaries, layout->text, row);
    if (!row->rest_is_text)
        find_source(text, &boundaries, layout->has_source || row->is_ca65, row);
    const char *end = row->rest;
    while (is_one_of(*end, " ,;|)]}") || is_quote(text, end))
        end++;
    if (*end == '\0' && !row->rest_is_text)
        row->rest = end;
    return true;
}

/* Whether the word is hex but for the slips of a typist or a scanner, such as O for 0. */
static bool is_nearly_hex(const char *word, size_t longest, char separator) {
    word = scan_number(word).digits;
    const size_t length = strcspn(word, (const char[]){' ', ',', ':', '-', separator, '\0'});
    size_t digits = 0, others = 0;
    for (size_t i = 0; i < length; i++) {
        digits += text_is_digit(word[i]);
        others += !is_one_of(text_upper(word[i]), "0123456789ABCDEFOIL?\x7F");
    }
    if (length <= 2)
        return length > 0 && others <= 1 && (others < length || is_alphanumeric(word[0]));
    return length <= longest && digits > 0 && others <= 1;
}

bool row_has_bad_byte(const struct row *row) {
    const char first = row->rest[0];
    const bool is_separated =
        is_one_of(first, ",-") || (first && first == row->separator && row->gap == 0);
    const char *word = row->rest + (row->size > 0 && is_separated);
    return !row->rest_is_text && !text_is_comment(word) &&
           is_nearly_hex(text_skip_spaces(word), row->size ? 2 * row->group_size + 2 : SIZE_MAX,
                         row->separator);
}

bool row_seems_damaged(const char *chars) {
    const bool is_prompt = chars[0] == '*' && is_alphanumeric(chars[1]);
    if (text_is_comment(chars) && !is_prompt)
        return false;
    chars += strspn(chars, "> |\"'");
    const struct number second = scan_number(next_word(chars));
    if (strcspn(chars, " ") >= 3 && is_nearly_hex(chars, 8, ';') && second.count >= 2 &&
        second.count % 2 == 0 && !is_alphanumeric(*second.end))
        return true;
    size_t words = 0, bytes = 0;
    for (; *chars; chars += strcspn(chars, " ,;:.-"), chars += strspn(chars, " ,;:.-")) {
        const struct number number = scan_number(chars);
        words++;
        bytes += number.count == 2 && !is_alphanumeric(*number.end);
    }
    return bytes == words ? bytes > 0 : bytes > 1 && 2 * bytes >= words;
}

bool row_parse_origin(const char *chars, uint16_t *address) {
    if (text_starts_with(chars + (*chars == '.'), "ORG "))
        chars = next_word(chars);
    else if (*chars == '*' && *text_skip_spaces(chars + 1) == '=')
        chars = text_skip_spaces(text_skip_spaces(chars + 1) + 1);
    const struct number number = scan_number(chars);
    if (number.count < (number.has_prefix ? 3 : 4) || number.count > 4 ||
        number.end[*number.end == ':'] != '\0')
        return false;
    *address = (uint16_t)text_hex_value(number.digits, number.count);
    return true;
}

bool row_parse_go(const char *chars, uint16_t *address) {
    if (text_upper(chars[0]) != 'G')
        return false;
    chars = text_skip_spaces(chars + 1);
    const size_t digits = text_hex_length(chars);
    if (digits < 1 || digits > 4 || (chars[digits] != '\0' && !is_one_of(chars[digits], " };")))
        return false;
    *address = (uint16_t)text_hex_value(chars, digits);
    return true;
}
