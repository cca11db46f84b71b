#include "tools/cli/encode/encoding.h"

#include "libtape/audio/writer.h"
#include "libtape/formats/registry.h"
#include "tools/cli/messages.h"
#include "tools/jobs/load/prepare.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIDECAR_LIMIT = 4096 };

void encoding_free(struct encoding *encoding) {
    free(encoding->programs);
    master_free(&encoding->master);
}

static struct master_input describe_input(const struct encoding *encoding,
                                          const struct cli_call *call, size_t index) {
    const struct cli_list *names = &encoding->options->names;
    return (struct master_input){
        .path = call->operands[index],
        .name = names->count == 1      ? names->items[0]
                : index < names->count ? names->items[index]
                                       : NULL,
        .run = encoding->options->run && index + 1 == call->operand_count,
    };
}

/* Finds the file that keeps the header of the one at `path`, with its ending in either case. */
static bool find_sidecar(const struct sidecar *sidecar, const char *path, char found[PATH_MAX]) {
    if (sidecar == NULL || sidecar->read == NULL ||
        snprintf(found, PATH_MAX, "%s%s", path, sidecar->ending) >= PATH_MAX)
        return false;
    if (access(found, F_OK) == 0)
        return true;
    for (char *letter = found + strlen(path); *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return access(found, F_OK) == 0;
}

/* `sidecar_path` may be NULL. */
static bool add_file(struct encoding *encoding, struct byte_stream *stream,
                     const char *sidecar_path, struct master_input input,
                     struct tape_error *error) {
    struct bytes header = {0}, content = {0};
    struct record record = {0};
    bool is_well =
        (sidecar_path == NULL || (bytes_read_file(&header, sidecar_path, SIDECAR_LIMIT, error) &&
                                  encoding->master.format->sidecar->read(
                                      sidecar_path, header.data, header.size, &record, error))) &&
        byte_stream_read_all(stream, &content, ENCODING_RAW_LIMIT_KIB << 10, error);
    if (is_well && content.size > ENCODING_RAW_LIMIT_KIB << 10)
        is_well = tape_fail(error,
                            "%s: is larger than %d KiB, the limit for one file on a tape; split it",
                            stream->name, ENCODING_RAW_LIMIT_KIB);
    if (encoding->options->entry.given)
        record.exec = encoding->options->entry.value;
    record.data = content.data;
    record.size = content.size;
    input.path = stream->name;
    is_well = is_well && master_add_file(&encoding->master, record, input, error);
    bytes_free(&header);
    bytes_free(&content);
    return is_well;
}

/* Adds the programs that have been read from `*next` on, and prints the warnings so far. */
static enum cli_status add_programs(struct encoding *encoding, const struct cli_call *call,
                                    size_t *next) {
    struct master *master = &encoding->master;
    if (master->format == NULL)
        master->format = master_default_format(encoding->programs, encoding->count);
    struct tape_error error;
    bool is_added = *next > 0 || encode_check_options(encoding->options, master->format,
                                                      call->operand_count, &error);
    for (; is_added && *next < encoding->count; ++*next)
        is_added = master_add_program(master, &encoding->programs[*next],
                                      describe_input(encoding, call, *next), &error);
    const char *line = master->warnings.size > 0 ? (const char *)master->warnings.data : "";
    for (const char *end; (end = strchr(line, '\n')) != NULL; line = end + 1)
        cli_warning("%.*s", (int)(end - line), line);
    master->warnings.size = 0;
    return is_added ? CLI_OK : cli_refuse(&error);
}

static enum cli_status read_program(struct encoding *encoding, const char *path,
                                    struct input *input) {
    struct program *program = &encoding->programs[encoding->count++];
    const enum cli_status status = input_read(input, program);
    if (status != CLI_OK)
        return status;
    if (encoding->options->entry.given) {
        program->has_entry = true;
        program->entry = encoding->options->entry.value;
    }
    prepare_for_loading(path, program, &cli_remarks);
    if (!encoding->master.format || encoding->master.format->routines)
        prepare_suggest_entry(path, program, program_span(program).start, &cli_remarks);
    return CLI_OK;
}

/* Programs wait to be added, from `*next` on, as the default format depends on them all. */
static enum cli_status read_input(struct encoding *encoding, const struct cli_call *call,
                                  struct input *input, size_t *next) {
    const struct format *format = encoding->master.format;
    const struct master_input described = describe_input(encoding, call, encoding->count);
    char sidecar_path[PATH_MAX];
    const bool has_sidecar = format != NULL && !input->options.at.given &&
                             find_sidecar(format->sidecar, described.path, sidecar_path);
    if (format == NULL || (format->address_bits > 0 && !has_sidecar))
        return read_program(encoding, described.path, input);

    struct tape_error error;
    enum cli_status status = add_programs(encoding, call, next);
    if (status == CLI_OK &&
        !add_file(encoding, input->stream, has_sidecar ? sidecar_path : NULL, described, &error))
        status = cli_refuse(&error);
    *next = ++encoding->count;
    byte_stream_close(input->stream);
    return status;
}

enum cli_status encoding_read(struct encoding *encoding, const struct encode_options *options,
                              const struct cli_call *call,
                              const struct input_options *input_options, struct input *first) {
    *encoding = (struct encoding){
        .options = options,
        .name = call->operand_count == 1 ? call->operands[0] : NULL,
        .master = {.format = format_if_given(&options->format),
                   .via = format_if_given(&options->via),
                   .leader_seconds = options->leader_seconds,
                   .clock_hz = options->clock_hz,
                   .ram_size = options->ram_size},
        .programs = calloc(call->operand_count, sizeof *encoding->programs),
    };
    struct tape_error error;
    if (encoding->programs == NULL) {
        byte_stream_close(first ? first->stream : NULL);
        tape_fail_memory(&error);
        return cli_refuse(&error);
    }
    enum cli_status status = CLI_OK;
    size_t next = 0;
    for (size_t i = 0; status == CLI_OK && i < call->operand_count; i++) {
        struct input input;
        if (i == 0 && first)
            input = *first;
        else if (!input_open(call->operands[i], input_options, &input, &error))
            return cli_refuse(&error);
        input.options.several = call->operand_count > 1;
        status = read_input(encoding, call, &input, &next);
    }
    return status == CLI_OK ? add_programs(encoding, call, &next) : status;
}

void master_print(FILE *out, const struct master *master, const char *title, bool is_live) {
    struct bytes text = {0};
    if (title != NULL) {
        cli_print_text(out, title);
        fputs(": ", out);
        master_describe(master, is_live, &text);
    } else {
        master_explain(master, is_live, &text);
    }
    if (text.size > 0)
        fwrite(text.data, 1, text.size, out);
    fflush(out);
    bytes_free(&text);
}

bool master_can_save(const char *path, const struct sound_options *sound,
                     const struct output_policy *policy, struct tape_error *error) {
    return output_file_check(path, policy, error) &&
           (registry_for_image_path(path) != NULL ||
            audio_can_save(path, sound ? sound->file.bits : 0, error));
}

bool master_save(struct master *master, const char *path, const struct sound_options *sound,
                 const struct output_policy *policy, struct tape_error *error) {
    const struct format *imaged = registry_for_image_path(path);
    struct pulses pulses = {0};
    struct bytes image = {0};
    const bool saved = imaged != NULL
                           ? master_write_image(master, imaged->image, &image, error) &&
                                 output_file_save(path, policy, image.data, image.size, error)
                           : master_render(master, &pulses, error) &&
                                 sound_save(&pulses, path, sound, policy, error);
    pulses_free(&pulses);
    bytes_free(&image);
    return saved;
}
