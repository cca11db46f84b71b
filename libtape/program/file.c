#include "libtape/program/file.h"

#include "libtape/base/array.h"
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"
#include "libtape/program/row.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A format comes before any other whose looser test its files might pass. */
static const struct program_format *const formats[] = {
    &program_format_t65,       &program_format_mtb,     &program_format_tandos,
    &program_format_intel_hex, &program_format_srecord, &program_format_papertape,
    &program_format_sheet,     &program_format_basic,   &program_format_dump,
    &program_format_snapshot,  &program_format_prg,     &program_format_binary,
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
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        if (strcasecmp(formats[i]->id, name) == 0)
            return formats[i];
        for (const char *const *id = formats[i]->other_ids; id && *id; id++)
            if (strcasecmp(*id, name) == 0)
                return formats[i];
    }
    return with_extension(name);
}

const struct program_format *program_format_for_path(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot ? with_extension(dot + 1) : NULL;
}

static struct saved_name parse_saved_name(const char *path) {
    struct saved_name saved = {0};
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const size_t digits = strspn(name, "0123456789");
    saved.is_numbered = digits >= 2 && name[digits] == '-';
    const char *stem = saved.is_numbered ? name + digits + 1 : name;
    const size_t stem_length = strcspn(stem, ".");
    for (const char *dot = stem + stem_length; *dot && strchr(dot + 1, '.');) {
        const char *part = dot + 1;
        const size_t length = strcspn(part, ".");
        /* A BBC address has eight digits, of which the first four only name the processor. */
        saved.has_address = (length == 4 || length == 8) && text_hex_length(part) == length;
        if (saved.has_address)
            saved.address = (uint16_t)text_hex_value(part, length);
        else if (length == 1 && dot == stem + stem_length)
            saved.type = *part;
        saved.is_damaged |= text_starts_with(part, "DAMAGED.");
        dot = part + length;
    }
    /* A file with no name on its tape is saved under its format's, which is in lower case. */
    const bool is_format_name = strspn(stem, "abcdefghijklmnopqrstuvwxyz") > 0 &&
                                strcspn(stem, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") >= stem_length;
    if (saved.is_numbered && !is_format_name)
        snprintf(saved.stem, sizeof saved.stem, "%.*s", (int)stem_length, stem);
    return saved;
}

static void apply_saved_name(struct program_reader *reader) {
    const struct saved_name *saved = &reader->saved;
    struct program *program = reader->program;
    if (saved->is_damaged)
        reader_warn(reader,
                    "was saved from a damaged recording, so some of its bytes may be wrong");
    if (program->name[0] || program->tape_name_size || !saved->stem[0])
        return;
    char typed[PROGRAM_NAME_SIZE + 2];
    snprintf(typed, sizeof typed, "%-6s.%c", saved->stem, saved->type);
    if (saved->type && strlen(typed) == PROGRAM_XBUG_NAME_SIZE)
        program_set_tape_name(program, (const uint8_t *)typed, PROGRAM_XBUG_NAME_SIZE);
    else
        program_set_name(program, (const uint8_t *)saved->stem, strlen(saved->stem));
}

/* Checksums make a format safe to look for in garbled text. The others need clean text. */
static const struct program_format *by_content(const struct program_reader *reader) {
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        const struct program_format *format = formats[i];
        const bool could_be = !format->is_text || (format->is_checked ? reader->text.is_plausible
                                                                      : reader->text.is_clean);
        if (format->recognise && could_be && format->recognise(reader))
            return format;
    }
    return NULL;
}

static bool read_as(const struct program_format *format, struct program_reader *reader,
                    struct tape_error *error) {
    struct program *program = reader->program;
    memset(program, 0, sizeof *program);
    reader->report->format = format;
    reader->report->warning_count = reader->report->fault_count = 0;
    reader->line = (struct text_line){0};
    reader->has_fault = false;
    if (!format->read(reader, error))
        return false;
    if (reader->has_fault)
        return tape_fail(error, "%s", reader->first_fault.message);

    reader->line = (struct text_line){0};
    const struct program_segment span = program_span(program);
    if (span.size == 0)
        return reader_fail(reader, error, "read as %s, it holds no program; is it the right file?",
                           format->title);
    if (format->is_text && reader->text.is_cut)
        reader_warn(reader, "what follows its Ctrl-Z is left out");
    /* A name from a tape says for itself whether the program is BASIC. */
    if (program->tape_name_size == 0 && span.start == BASIC_START &&
        program_segment_count(program) == 1 && basic_program_size(span.data, span.size) > 0)
        program->is_basic = true;
    apply_saved_name(reader);
    return true;
}

/* Any bytes at all can be a raw binary, so one may look like something else. One that is said to
 * be raw is, unless checksums prove otherwise or it is plainly hex written out as text. */
static bool read_said_to_be_raw(const struct program_format *format, struct program_reader *reader,
                                struct tape_error *error) {
    const bool is_hex = format->is_text && format != &program_format_basic && reader->text.is_clean;
    if (is_hex || (format->is_checked && !reader->source->is_raw)) {
        if (read_as(format, reader, error)) {
            if (!format->is_checked)
                reader_warn(reader, "is read as a %s; for its characters, give --from bin",
                            format->title);
            return true;
        }
        if (is_hex)
            return error &&
                   tape_fail(error, "%s (if it is a raw binary, add --from bin)", error->message);
    }
    if (!read_as(&program_format_binary, reader, error))
        return false;
    if (!reader->source->is_raw && format != &program_format_snapshot)
        reader_warn(reader, "is taken as a raw binary, though it looks like %s (--from %s)",
                    format->title, format->id);
    return true;
}

static bool read_recognised(const struct program_format *format, const struct program_format *named,
                            struct program_reader *reader, struct tape_error *error) {
    if (reader->is_said_to_be_raw)
        return read_said_to_be_raw(format, reader, error);
    /* Only its size shows a snapshot, and a .prg or a binary may have that size too. */
    if (format == &program_format_snapshot && named == &program_format_prg)
        return read_as(named, reader, error);
    if (format == &program_format_snapshot && reader->source->has_at && named != format)
        return read_as(&program_format_binary, reader, error);
    if (read_as(format, reader, error))
        return true;
    if (error && reader->source->has_at && !reader->text.is_clean)
        tape_fail(error, "%s (if it is a raw binary, add --from bin)", error->message);
    return false;
}

/* The extension's format gives the most useful complaint about a file that nothing recognises.
 * ".txt" is the sheet's, but says nothing about a file. */
static bool read_unrecognised(const struct program_format *named, struct program_reader *reader,
                              struct tape_error *error) {
    const struct text *text = &reader->text;
    const bool could_be_named =
        named && named != &program_format_sheet && !reader->is_said_to_be_raw &&
        (named->is_text
             ? text->is_plausible
             : named == &program_format_prg || (!text->is_clean && !reader->source->has_at));
    if (could_be_named)
        return read_as(named, reader, error);
    if (!read_as(&program_format_binary, reader, error))
        return false;
    if (text->is_clean && !reader->is_said_to_be_raw)
        reader_warn(reader, "is text in no known format, so its characters are taken as the bytes");
    return true;
}

/* The lines of an assembler's listing start with addresses and bytes, and so are not counted. */
static bool is_assembler_source(const struct text *text) {
    enum { FEWEST_INSTRUCTIONS = 3, MOST_LINES_FOR_EACH = 16 };
    size_t instructions = 0, lines = 0;
    for (struct text_line line = {0}; text->is_clean && text_next_line(text, &line);) {
        if (!text_is_comment(line.chars)) {
            instructions += row_is_instruction(line.chars);
            lines++;
        }
    }
    return instructions >= FEWEST_INSTRUCTIONS && MOST_LINES_FOR_EACH * instructions >= lines;
}

static bool refuse_source(struct program_reader *reader, struct tape_error *error) {
    reader->report->warning_count = reader->report->fault_count = 0;
    reader->line = (struct text_line){0};
    return reader_fail(reader, error,
                       "is assembly language; assemble it, as with `cl65 -t none -o program.bin "
                       "FILE`, and give the result with --at");
}

static bool read_by_evidence(struct program_reader *reader, struct tape_error *error) {
    const struct program_source *source = reader->source;
    const struct program_format *named = program_format_for_path(source->name);
    reader->is_said_to_be_raw = source->is_raw || (named == &program_format_binary &&
                                                   (source->has_at || reader->saved.has_address));
    /* What decode saved came off a tape as it is, whatever it looks like. */
    const bool is_saved =
        named == &program_format_binary && reader->saved.is_numbered && reader->saved.has_address;
    const struct program_format *found = is_saved ? NULL : by_content(reader);
    /* Its tables and comments make source look like a dump that has a fault on every line. */
    if (!reader->is_said_to_be_raw && (!found || found == &program_format_dump) &&
        is_assembler_source(&reader->text))
        return (found && read_as(found, reader, NULL)) || refuse_source(reader, error);
    return found ? read_recognised(found, named, reader, error)
                 : read_unrecognised(named, reader, error);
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
                                    .saved = parse_saved_name(source->name),
                                    .file = source->file ? source->file : 1};
    report->format = NULL;
    report->warning_count = report->fault_count = 0;
    if (source->size == 0)
        return reader_fail(&reader, error, "the file is empty");
    if (source->size > PROGRAM_FILE_LIMIT)
        return reader_fail(&reader, error, "a program file is at most %d MiB, and this is larger",
                           PROGRAM_FILE_LIMIT >> 20);
    const bool needs_text = !source->format || source->format->is_text;
    if (needs_text && !text_decode(source->data, source->size, &reader.text, error))
        return false;
    const bool read =
        source->format ? read_as(source->format, &reader, error) : read_by_evidence(&reader, error);
    text_free(&reader.text);
    return read;
}
