#include "libtape/base/safe_text.h"
#include "tools/cli/decode/scan.h"
#include "tools/cli/io/input.h"
#include "tools/cli/messages.h"
#include "tools/jobs/analysis/facts.h"
#include "tools/jobs/load/from_tape.h"

#include <stdlib.h>
#include <string.h>

struct survey {
    struct json_builder builder;
    cJSON *files; /* NULL for text */
    size_t count;
    bool found_damage;
    struct program program;
    bool doubtful[PROGRAM_ADDRESS_SPACE];
};

/* Text */

static void print_entry(const struct file_facts *file) {
    const struct entry_guesses *guesses = &file->summary.guesses;
    const char *given = file->is_snapshot ? "where it was stopped" : "as the file says";
    printf("  Entry    %04X, %s", file->summary.entry, guesses->count > 0 ? "as a guess" : given);
    for (size_t i = 1; i < guesses->count; i++)
        printf("%s %04X", i == 1 ? "; or else" : " or", guesses->addresses[i]);
    putchar('\n');
}

static void print_needs(const struct summary *summary) {
    printf("  RAM      %zu KiB\n", summary->ram_size / 1024);
    for (int roms = 1; roms >= 0; roms--) {
        const char *names[FACTS_MOST_NEEDS];
        const size_t count = facts_list_needs(summary, roms, names);
        for (size_t i = 0; i < count; i++)
            printf("%s%s%s", i > 0 ? ", " : (roms ? "  ROMs     " : "  Hardware "), names[i],
                   i + 1 == count ? "\n" : "");
    }
}

static void print_file(const struct file_facts *file) {
    static const char *const kinds[] = {[KIND_BASIC] = "BASIC",
                                        [KIND_CODE] = "machine code",
                                        [KIND_TEXT] = "text",
                                        [KIND_DATA] = "data"};
    const struct summary *summary = &file->summary;
    if (file->number > 0)
        printf("File %zu%s", file->number, file->name[0] ? ", " : "");
    printf("%s%s%s, %zu byte%s", file->name, file->number || file->name[0] ? ": " : "",
           kinds[summary->kind], summary->size, summary->size == 1 ? "" : "s");
    if (file->has_address)
        printf(" at %04X-%04X", summary->start, summary->end);
    printf(" (%s%s)\n", file->type, file->is_damaged ? ", damaged" : "");
    if (summary->has_entry)
        print_entry(file);
    if (file->is_for_microtan)
        print_needs(summary);
    const bool has_lines = summary->kind == KIND_BASIC || summary->kind == KIND_TEXT;
    for (size_t i = 0; i < summary->line_count; i++)
        printf("  %-8s %s\n", i > 0 ? "" : (has_lines ? "Begins" : "Strings"), summary->lines[i]);
}

/* Reading */

static void report(struct survey *survey, const struct file_facts *file) {
    if (survey->files)
        facts_add_json(&survey->builder, survey->files, NULL, file);
    else if (survey->count > 0)
        putchar('\n');
    if (!survey->files)
        print_file(file);
    survey->count++;
    survey->found_damage |= file->is_damaged;
}

/* Reports the survey's program. */
static enum cli_status report_program(struct survey *survey, struct file_facts file) {
    if (!facts_of_program(&file, &survey->program, survey->doubtful))
        return cli_error(CLI_BAD_INPUT, "out of memory");
    report(survey, &file);
    return CLI_OK;
}

static enum cli_status report_tape_file(struct survey *survey, const struct recovered_file *found,
                                        size_t number) {
    const struct record *record = &found->record;
    const uint16_t start = (uint16_t)record->start;
    struct file_facts file = {.number = number,
                              .type = found->format->name,
                              .is_damaged = found->status == RECOVERED_DAMAGED};
    snprintf(file.name, sizeof file.name, "%s",
             format_typed_name(found->format, &record->name).text);
    survey->program = (struct program){.has_entry = found->has_exec,
                                       .entry = (uint16_t)record->exec,
                                       .is_basic = format_holds_basic(found->format, record)};
    file.has_address = found->has_address && record->size > 0 &&
                       program_put(&survey->program, start, record->data, record->size);
    if (file.has_address && found->format->routines) {
        memset(survey->doubtful, 0, sizeof survey->doubtful);
        take_flag_doubtful(found, survey->doubtful);
        return report_program(survey, file);
    }
    summary_of_bytes(record->data, record->size, &file.summary);
    file.summary.start = start;
    file.summary.end = (uint16_t)(start + record->size - 1);
    report(survey, &file);
    return CLI_OK;
}

static enum cli_status survey_tape(struct survey *survey, struct input *input) {
    const size_t chosen = (size_t)input->options.file;
    struct tape_error error;
    struct scan scan;
    enum cli_status status = scan_stream(&scan, input->stream, &(struct scan_options){0}, &error)
                                 ? CLI_OK
                                 : cli_refuse(&error);
    const size_t count = status == CLI_OK ? scan.tape->file_count : 0;
    if (status == CLI_OK && count == 0)
        status = cli_error(CLI_FAILED,
                           "%s: no file was found on this recording; `microtan decode` may say why",
                           scan_name(&scan, 0));
    else if (status == CLI_OK && chosen > count)
        status = cli_error(CLI_BAD_INPUT, "%s: has no file %zu; the last is %zu",
                           scan_name(&scan, 0), chosen, count);
    for (size_t number = 1; status == CLI_OK && number <= count; number++)
        if (chosen == 0 || chosen == number)
            status = report_tape_file(survey, &scan.tape->files[number - 1], number);
    scan_free(&scan);
    return status;
}

static enum cli_status survey_disk(struct survey *survey, struct program_source source,
                                   size_t count) {
    enum cli_status status = CLI_OK;
    for (source.file = 1; status == CLI_OK && source.file <= count; source.file++) {
        struct file_facts file = {.number = source.file, .type = program_format_tandos.id};
        if (input_read_source(&source, true, &survey->program) == CLI_OK) {
            status = report_program(survey, file);
            continue;
        }
        const char *name = survey->program.name;
        safe_text_escape(file.name, sizeof file.name, (const uint8_t *)name, strlen(name));
        file.is_damaged = true;
        file.summary.kind = KIND_DATA;
        report(survey, &file);
    }
    return count > 0 ? status : cli_error(CLI_FAILED, "%s: the disk has no files", source.name);
}

static enum cli_status survey_source(struct survey *survey, struct program_source source) {
    struct program_directory directory;
    const bool is_disk = program_list(&source, &directory);
    if (is_disk && source.file == 0 && !source.has_at)
        return survey_disk(survey, source, directory.count);

    struct program_report found;
    if (!program_read(&source, &survey->program, &found, NULL) && !source.has_at &&
        found.format == &program_format_binary && source.size > 0) {
        cli_warning("%s: a raw binary has no address, so 0400 is assumed; give another with --at",
                    source.name);
        source.has_at = true;
        source.at = PROGRAM_USER_RAM;
    }
    const enum cli_status status = input_read_source(&source, false, &survey->program);
    if (status != CLI_OK)
        return status;
    return report_program(survey,
                          (struct file_facts){.number = is_disk ? source.file : 0,
                                              .type = found.format ? found.format->id : "bin"});
}

static enum cli_status survey_file(struct survey *survey, struct input *input) {
    struct tape_error error;
    struct bytes content = {0};
    const enum cli_status status =
        byte_stream_read_all(input->stream, &content, PROGRAM_FILE_LIMIT, &error)
            ? survey_source(survey, input_source(input, &content))
            : cli_refuse(&error);
    bytes_free(&content);
    byte_stream_close(input->stream);
    return status;
}

struct settings {
    bool json;
    struct input_options input;
};

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct survey *survey = calloc(1, sizeof *survey);
    if (!survey)
        return cli_error(CLI_BAD_INPUT, "out of memory");
    cJSON *root = settings->json ? cJSON_CreateObject() : NULL;
    if (settings->json)
        survey->files = json_add(&survey->builder, root, "files", cJSON_CreateArray());

    struct tape_error error;
    struct input input;
    enum cli_status status = CLI_OK;
    if (!input_open(call->operands[0], &settings->input, &input, &error))
        status = cli_refuse(&error);
    else
        status = input.is_recording ? survey_tape(survey, &input) : survey_file(survey, &input);
    if (status == CLI_OK && survey->found_damage)
        status = CLI_FAILED;
    if (!settings->json || status == CLI_BAD_INPUT)
        cJSON_Delete(root);
    else if (!cli_print_json(json_finish(&survey->builder, root)))
        status = CLI_BAD_INPUT;
    free(survey);
    return status;
}

static const struct cli_option options[] = {
    {"json", 0, CLI_FLAG, CLI_FIELD(struct settings, json), .help = "print the result as JSON"},
    {0},
};

const struct command command_info = {
    .name = "info",
    .summary = "say what a program, snapshot, disk or tape holds",
    .operands = "INPUT",
    .min_operands = 1,
    .max_operands = 1,
    .description =
        "For each file in INPUT, says whether it is BASIC, machine code, text or data; where it "
        "loads; the RAM, ROMs and hardware that it needs; and its first lines or longest strings.\n"
        "If the file names no entry point, the likeliest is found by tracing the code and by "
        "trying "
        "candidates in the emulator. That is a guess, and is marked as one. To read the code, use "
        "`microtan convert INPUT -o NAME.s`.",
    .examples = {{"microtan info samples/bounce.hex", "Describe a program"},
                 {"microtan info tape.wav --json", "Describe each file on a tape, for a script"},
                 {"microtan info game.bin --at 400", "Find where a raw binary starts"}},
    .options = options,
    .groups = {{&input_option_group, CLI_FIELD(struct settings, input)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};
