#include "libtape/program/dump_layout.h"

#include "libtape/base/array.h"

#include <stdio.h>
#include <string.h>

/* Enough to get past any title and see the pattern, while a huge file is still judged at once. */
enum { LINES_SAMPLED = 2000 };

enum { LONGEST_USUAL_ROW = 64 };

/* Shorter steps than this between addresses are instructions, and no evidence of a sum. */
enum { SHORTEST_SUMMED_ROW = 4 };

/* hexdump and od print at least this many. */
enum { TOOL_ADDRESS_DIGITS = 6 };

static const unsigned bases[] = {16, 8, 10};

/* The sums that magazines and monitors print. Each is cut to the digits that its column has. */
enum sum_kind { PLAIN, NEGATED, INVERTED, EXCLUSIVE_OR };
enum sum_address { NO_ADDRESS, ADDRESS_BYTES, WHOLE_ADDRESS };
static const struct sum_rule {
    enum sum_kind kind;
    enum sum_address address;
    unsigned decimal_modulus; /* 0 for a sum in hex */
} sum_rules[] = {
    {PLAIN, NO_ADDRESS, 0},           {PLAIN, ADDRESS_BYTES, 0},     {PLAIN, WHOLE_ADDRESS, 0},
    {NEGATED, NO_ADDRESS, 0},         {NEGATED, ADDRESS_BYTES, 0},   {INVERTED, NO_ADDRESS, 0},
    {EXCLUSIVE_OR, NO_ADDRESS, 0},    {PLAIN, NO_ADDRESS, 1U << 20}, {PLAIN, NO_ADDRESS, 256},
    {PLAIN, WHOLE_ADDRESS, 1U << 20},
};

bool dump_check_sum(int rule_index, uint64_t address, const struct row *row, struct dump_sum sum,
                    char expected[static 16]) {
    const struct sum_rule *rule = &sum_rules[rule_index];
    uint64_t total = rule->address == WHOLE_ADDRESS   ? address
                     : rule->address == ADDRESS_BYTES ? (address >> 8) + (address & 0xFF)
                                                      : 0;
    for (size_t i = 0; i < row->size; i++)
        total = rule->kind == EXCLUSIVE_OR ? total ^ row->bytes[i] : total + row->bytes[i];
    total = rule->kind == NEGATED ? 0 - total : rule->kind == INVERTED ? ~total : total;
    const int digits = sum.count < 2 ? 2 : sum.count > 6 ? 6 : (int)sum.count;
    total %= rule->decimal_modulus ? rule->decimal_modulus : 1U << 4 * digits;
    snprintf(expected, 16, rule->decimal_modulus ? "%0*u" : "%0*X", digits, (unsigned)total);
    return row_number(sum.digits, sum.count, rule->decimal_modulus ? 10 : 16) == total;
}

/* A sum that its sign or its length sets apart from the bytes: "= 3A7", "(89)", "905". */
static struct dump_sum sum_in_rest(const struct row *row) {
    const char *digits = row->rest + strspn(row->rest, "=:([<*/-|,$& ");
    const size_t count = row->rest_is_text ? 0 : text_hex_length(digits);
    const char *after = digits + count + strspn(digits + count, ")]>|\"' ");
    const bool is_alone = *after == '\0' || text_is_comment(after);
    return (struct dump_sum){digits, is_alone && count <= 6 ? count : 0};
}

bool dump_take_sum(struct row *row, struct dump_sum *sum) {
    *sum = sum_in_rest(row);
    if (sum->count > 0) {
        row->rest = "";
        return true;
    }
    if (row->size <= row->last_size || row->last_size > 2)
        return false;
    *sum = (struct dump_sum){row->last, text_hex_length(row->last)};
    row->size -= row->last_size;
    return true;
}

/* A row may show a brace in its column of text, or in its source. */
static bool follows_row(const char *chars, const char *brace) {
    char before[128];
    snprintf(before, sizeof before, "%.*s", (int)(brace - chars), chars);
    return text_is_digit(chars[0]) || row_seems_damaged(before);
}

void dump_enter_line(const struct text_line *line, bool has_braces, struct dump_cursor *cursor) {
    cursor->chars = cursor->outside = line->chars;
    if (!has_braces)
        return;
    if (!cursor->opening_line) {
        const char *brace = strchr(line->chars, '{');
        cursor->opening_line = brace && !follows_row(line->chars, brace) ? line->number : 0;
        cursor->chars = cursor->opening_line ? text_skip_spaces(brace + 1) : NULL;
    }
    if (cursor->opening_line) {
        const char *brace = strchr(cursor->chars, '}');
        cursor->outside = brace ? text_skip_spaces(brace + 1) : NULL;
        cursor->opening_line = brace ? 0 : cursor->opening_line;
    }
}

/* What the rows show when they are read with some choice of columns. */
struct survey {
    size_t rows, bytes, groups, other_lines;
    size_t clear_addresses; /* that could not be taken for bytes */
    size_t lone_bytes;      /* lines of two digits, which are no address */
    size_t long_addresses, bare_tool_addresses;
    size_t texts, sources, word_rows, sums_apart;
    size_t exact_steps[ARRAY_COUNT(bases)];  /* to the next address, by the row's size */
    size_t summed_steps[ARRAY_COUNT(bases)]; /* by its size less its last group */
    size_t sums[ARRAY_COUNT(sum_rules)];
    size_t sizes[LONGEST_USUAL_ROW + 1];
};

static bool has_clear_address(const struct row *row) {
    if (!row->address ||
        (row->size <= 2 && row->rest[0] && row->gap < 2 && !row->instruction_size &&
         !row->rest_is_text && text_is_letter(row->rest[0]) && !row->is_ca65))
        return false; /* prose, such as "1981 20 people" */
    return row->address_is_marked ||
           (row->address_digits >= 3 &&
            (row->address_digits != 2 * row->group_size || row->instruction_size ||
             (row->group_size == 2 && row->size % 8 == 0)));
}

static void count_row(struct row *row, struct survey *survey) {
    survey->rows++;
    survey->bytes += row->size;
    survey->groups += row->size / row->group_size;
    survey->clear_addresses += has_clear_address(row);
    survey->long_addresses += row->address_digits >= 3;
    survey->bare_tool_addresses +=
        row->address_digits >= TOOL_ADDRESS_DIGITS && !row->address_is_marked;
    survey->texts += row->rest_is_text;
    survey->sources += row->instruction_size > 0 || row->is_ca65;
    survey->word_rows += row->group_size == 2;
    survey->sums_apart += sum_in_rest(row).count > 0;
    survey->sizes[row->size <= LONGEST_USUAL_ROW ? row->size : 0]++;

    const uint64_t address = row->address ? row_number(row->address, row->address_digits, 16) : 0;
    struct dump_sum sum;
    if (!dump_take_sum(row, &sum) || row->size > LONGEST_USUAL_ROW)
        return;
    for (size_t i = 0; i < ARRAY_COUNT(sum_rules); i++) {
        char expected[16];
        survey->sums[i] += dump_check_sum((int)i, address, row, sum, expected);
    }
}

/* 0400 and 0410 are a row apart in octal, but on a 6502 they mean that a row is missing. */
static bool could_be_in_base(const struct row *row, unsigned base) {
    return base == 16 || row->address_digits >= TOOL_ADDRESS_DIGITS ||
           (base == 10 && row->address[0] != '0');
}

static struct survey take_survey(const struct text *text, const struct dump_layout *layout,
                                 struct row *row) {
    struct survey survey = {0};
    struct dump_cursor cursor = {0};
    uint64_t before[ARRAY_COUNT(bases)] = {0};
    size_t size = 0, last_size = 0; /* of the row before */
    struct text_line line = {0};
    for (size_t count = 0; count < LINES_SAMPLED && text_next_line(text, &line); count++) {
        dump_enter_line(&line, layout->has_braces, &cursor);
        if (!cursor.chars)
            continue;
        const bool parsed = row_parse(text, cursor.chars, &layout->columns, row);
        for (size_t i = 0; parsed && row->address && i < ARRAY_COUNT(bases); i++) {
            const uint64_t address = row_number(row->address, row->address_digits, bases[i]);
            const uint64_t step =
                address != UINT64_MAX && could_be_in_base(row, bases[i]) ? address - before[i] : 0;
            survey.exact_steps[i] += size > 0 && step == size;
            survey.summed_steps[i] += step >= SHORTEST_SUMMED_ROW && step == size - last_size;
            before[i] = address;
        }
        if (parsed) {
            size = row->size;
            last_size = row->last_size;
            survey.lone_bytes += size == 0 && row->address_digits == 2 && !row->rest[0];
        }
        if (parsed && row->size > 0)
            count_row(row, &survey);
        else
            survey.other_lines += !text_is_comment(line.chars) && !text_is_decoration(line.chars);
    }
    return survey;
}

static size_t index_of_greatest(const size_t *counts, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (counts[i] > counts[best])
            best = i;
    return best;
}

/* Of sizes that are equally common, the greatest: a last row is often short. */
static size_t commonest_size(const struct survey *survey) {
    size_t best = 0;
    for (size_t size = 1; size < ARRAY_COUNT(survey->sizes); size++)
        if (survey->sizes[size] >= survey->sizes[best] && survey->sizes[size] > 0)
            best = size;
    return best;
}

static size_t best_base(const struct survey *survey) {
    size_t steps[ARRAY_COUNT(bases)];
    for (size_t i = 0; i < ARRAY_COUNT(bases); i++)
        steps[i] = survey->exact_steps[i] + survey->summed_steps[i];
    return index_of_greatest(steps, ARRAY_COUNT(bases));
}

static size_t good_steps(const struct survey *survey) {
    const size_t base = best_base(survey);
    return survey->exact_steps[base] + survey->summed_steps[base];
}

static bool has_addresses(const struct survey *survey, bool has_braces) {
    if (survey->lone_bytes > survey->rows)
        return false;
    if (2 * survey->clear_addresses >= survey->rows && survey->clear_addresses > 0)
        return true;
    if (survey->long_addresses > 0)
        return 2 * good_steps(survey) >= survey->rows || (has_braces && survey->word_rows == 0);
    /* Addresses of two digits look just like bytes, so they must all be in step. */
    const size_t usual = commonest_size(survey);
    return survey->rows > 1 && survey->exact_steps[0] + 1 >= survey->rows && usual % 8 == 0;
}

/* Zillion hex may have any address, where a list in C has commas. */
static bool is_zillion(const struct text *text) {
    struct dump_cursor cursor = {0};
    for (struct text_line line = {0}; text_next_line(text, &line);) {
        dump_enter_line(&line, true, &cursor);
        const size_t digits = cursor.chars ? text_hex_length(cursor.chars) : 0;
        if (cursor.chars && text_is_digit(cursor.chars[0]))
            return digits <= 4 && cursor.chars[digits] == ' ';
    }
    return false;
}

static struct survey choose_start(const struct text *text, struct dump_layout *layout,
                                  struct row *row) {
    layout->columns = (struct row_layout){.start = ROW_NUMBERED, .text = ROW_MAYBE_TEXT};
    const struct survey numbered = take_survey(text, layout, row);
    layout->columns.start = ROW_ADDRESSED;
    const struct survey addressed = take_survey(text, layout, row);
    if (good_steps(&numbered) > good_steps(&addressed) && has_addresses(&numbered, false)) {
        layout->columns.start = ROW_NUMBERED;
        return numbered;
    }
    if (has_addresses(&addressed, layout->has_braces) ||
        (layout->has_braces && addressed.rows > 0 && is_zillion(text)))
        return addressed;
    layout->columns.start = ROW_BARE;
    return take_survey(text, layout, row);
}

/* xxd prints groups in the order of memory, but xxd -e, hexdump and od -x print them as numbers.
 * A column of text settles it. Without one, only the last two leave the colon off an address. */
static void choose_order(const struct text *text, struct dump_layout *layout, struct survey *survey,
                         struct row *row) {
    if (survey->groups == survey->bytes)
        return;
    layout->columns.swaps_groups = true;
    const struct survey swapped = take_survey(text, layout, row);
    layout->order_is_guessed = survey->sources == 0 && swapped.texts == 0 && survey->texts == 0 &&
                               2 * survey->bare_tool_addresses > survey->rows &&
                               survey->groups > survey->rows;
    layout->columns.swaps_groups = swapped.texts > survey->texts || layout->order_is_guessed;
    if (layout->columns.swaps_groups)
        *survey = swapped;
}

static void choose_sums(const struct survey *survey, struct dump_layout *layout) {
    const size_t base = best_base(survey);
    const size_t rule = index_of_greatest(survey->sums, ARRAY_COUNT(survey->sums));
    const size_t usual = commonest_size(survey);
    const bool rule_fits = 2 * survey->sums[rule] >= survey->rows && survey->sums[rule] > 0;
    const bool is_set_apart =
        2 * survey->sums_apart > survey->rows && (survey->rows > 1 || rule_fits);
    const bool steps_show_it = survey->summed_steps[base] > survey->exact_steps[base];
    /* With no step to go by, it takes a row one longer than a round number, and sums that fit. */
    const bool sums_show_it = good_steps(survey) == 0 && usual > 8 && usual % 8 == 1 && rule_fits;
    layout->has_sums =
        !layout->columns.has_source && (is_set_apart || steps_show_it || sums_show_it);
    layout->sum_rule = rule_fits ? (int)rule : DUMP_SUM_UNKNOWN;
    if (2 * survey->sizes[usual] >= survey->rows && !layout->columns.has_source && usual >= 4)
        layout->usual_size = usual;
    if (layout->has_sums && !is_set_apart && layout->usual_size > 0)
        layout->usual_size -= usual % 2 == 0 && survey->groups < survey->bytes ? 2 : 1;
}

struct dump_layout dump_find_layout(const struct text *text, struct row *row) {
    struct dump_layout layout = {.has_braces = true};
    struct survey survey = choose_start(text, &layout, row);
    if (survey.rows == 0) {
        layout.has_braces = false;
        survey = choose_start(text, &layout, row);
    }
    struct row_layout *columns = &layout.columns;
    columns->least_digits = 2 * survey.long_addresses >= survey.rows && !layout.has_braces ? 3 : 1;
    choose_order(text, &layout, &survey, row);
    /* A listing may be mostly data, but a dump's text shows a mnemonic only by chance. */
    columns->has_source = columns->start != ROW_BARE && survey.sources > 0 &&
                          2 * survey.texts <= survey.rows && survey.sources >= survey.texts / 4;
    columns->text = !columns->has_source && survey.texts > 0 && 2 * survey.texts >= survey.rows
                        ? ROW_HAS_TEXT
                        : ROW_NO_TEXT;
    survey = take_survey(text, &layout, row);

    layout.base = bases[best_base(&survey)];
    layout.rows = survey.rows;
    layout.bytes = survey.bytes;
    layout.groups = survey.groups;
    layout.other_lines = survey.other_lines;
    choose_sums(&survey, &layout);
    return layout;
}
