#include "libtape/program/file.h"

#include "libtape/base/array.h"
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"

#include <string.h>
#include <strings.h>

/* A format comes before any other whose looser test its files might pass. */
static const struct program_format *const formats[] = {
    &program_format_t65,       &program_format_mtb,      &program_format_tandos,
    &program_format_intel_hex, &program_format_srecord,  &program_format_papertape,
    &program_format_sheet,     &program_format_zillion,  &program_format_listing,
    &program_format_basic,     &program_format_snapshot, &program_format_binary,
};

const struct program_format *program_format_at(size_t index) {
    return index < ARRAY_COUNT(formats) ? formats[index] : NULL;
}

static const struct program_format *with_extension(const char *name) {
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        for (const char *const *extension = formats[i]->extensions; *extension; extension++)
            if (strcasecmp(*extension + 1, name) == 0)
                return formats[i];
    return NULL;
}

const struct program_format *program_format_named(const char *name) {
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        if (strcasecmp(formats[i]->id, name) == 0)
            return formats[i];
    return with_extension(name);
}

const struct program_format *program_format_for_path(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot ? with_extension(dot + 1) : NULL;
}

static const struct program_format *by_content(const struct program_reader *reader) {
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        if (formats[i]->recognise && (!formats[i]->is_text || reader->text.is_plausible) &&
            formats[i]->recognise(reader))
            return formats[i];
    return NULL;
}

static bool read_as(const struct program_format *format, struct program_reader *reader,
                    struct tape_error *error) {
    struct program *program = reader->program;
    memset(program, 0, sizeof *program);
    *reader->report = (struct program_report){.format = format};
    reader->line = (struct text_line){0};
    if (!format->read(reader, error))
        return false;

    reader->line = (struct text_line){0};
    const struct program_segment span = program_span(program);
    if (span.size == 0)
        return reader_fail(reader, error, "read as %s, it holds no program; is it the right file?",
                           format->title);
    if (format->is_text && reader->text.is_cut)
        reader_warn(reader, "what follows its Ctrl-Z is left out");
    /* A .t65 says for itself whether it is BASIC. */
    if (format != &program_format_t65 && span.start == BASIC_START &&
        program_segment_count(program) == 1 && basic_program_size(span.data, span.size) > 0)
        program->is_basic = true;
    return true;
}

/* Any bytes at all can be a raw binary, so one may look like something else. With an address and
 * a binary's extension, it is one unless checksums prove otherwise. */
static bool read_recognised(const struct program_format *format, const struct program_format *named,
                            struct program_reader *reader, struct tape_error *error) {
    const bool has_at = reader->source->has_at;
    const bool said_to_be_raw = has_at && named == &program_format_binary;
    if (has_at && format == &program_format_snapshot && named != format)
        return read_as(&program_format_binary, reader, error);
    if ((format->is_checked || !said_to_be_raw) && read_as(format, reader, error))
        return true;
    if (!said_to_be_raw)
        return has_at &&
               tape_fail(error, "%s (if it is a raw binary, add --from bin)", error->message);
    if (!read_as(&program_format_binary, reader, error))
        return false;
    reader_warn(reader, "is taken as a raw binary, though it looks like %s (--from %s)",
                format->title, format->id);
    return true;
}

/* The extension's format gives the most useful complaint about a file that nothing recognises. */
static bool read_unrecognised(const struct program_format *named, struct program_reader *reader,
                              struct tape_error *error) {
    const bool is_text = reader->text.is_plausible;
    const bool could_be_named =
        named && named->is_text == is_text && named != &program_format_sheet;
    if (could_be_named && (is_text || !reader->source->has_at))
        return read_as(named, reader, error);
    if (!read_as(&program_format_binary, reader, error))
        return false;
    if (is_text && named != &program_format_binary)
        reader_warn(reader, "is text in no known format, so its characters are taken as the bytes");
    return true;
}

bool program_list(const struct program_source *source, struct program_directory *directory) {
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        if (formats[i]->list && (!source->format || source->format == formats[i]) &&
            formats[i]->list(source, directory))
            return true;
    return false;
}

bool program_read(const struct program_source *source, struct program *program,
                  struct program_report *report, struct tape_error *error) {
    struct program_reader reader = {.source = source,
                                    .program = program,
                                    .report = report,
                                    .file = source->file ? source->file : 1};
    *report = (struct program_report){0};
    if (source->size == 0)
        return reader_fail(&reader, error, "the file is empty");
    if (source->size > PROGRAM_FILE_LIMIT)
        return reader_fail(&reader, error, "a program file is at most %d MiB, and this is larger",
                           PROGRAM_FILE_LIMIT >> 20);
    if (!text_decode(source->data, source->size, &reader.text, error))
        return false;

    const struct program_format *named = program_format_for_path(source->name);
    const struct program_format *found = source->format ? NULL : by_content(&reader);
    const bool read = source->format ? read_as(source->format, &reader, error)
                      : found        ? read_recognised(found, named, &reader, error)
                                     : read_unrecognised(named, &reader, error);
    text_free(&reader.text);
    return read;
}
