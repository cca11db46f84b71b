/* Raw binary, whose address comes from the user or the file's name; and .prg, which is the same
 * after two bytes of address, low first. */
#include "libtape/program/basic.h"
#include "libtape/program/reader.h"

enum { PRG_HEADER_SIZE = 2 };

static bool ask_for_address(const struct program_reader *reader, struct tape_error *error) {
    const struct program_source *source = reader->source;
    if (reader->text.is_clean && program_format_for_path(source->name) != &program_format_binary)
        return reader_fail(reader, error,
                           "this text is not BASIC, a hex dump or any other known format; is it "
                           "the right file? If its characters are themselves the program, give "
                           "--from bin and --at");
    return reader_fail(
        reader, error,
        "a raw binary has no address; give its load address with --at, as in --at %s",
        basic_program_size(source->data, source->size) ? "401" : "400");
}

static bool read_bytes(struct program_reader *reader, struct tape_error *error) {
    const struct program_source *source = reader->source;
    const struct saved_name *saved = &reader->saved;
    if (source->size > PROGRAM_ADDRESS_SPACE)
        return reader_fail(reader, error,
                           "this is in no program format that is known, and as a raw binary its "
                           "%zu bytes would run past FFFF",
                           source->size);
    if (source->has_at)
        return reader_store(reader, source->at, source->data, source->size, error);
    if (!saved->has_address ||
        (!source->format && program_format_for_path(source->name) != &program_format_binary))
        return ask_for_address(reader, error);
    /* In a name that decode did not make, the digits might be a year. */
    if (!saved->is_numbered)
        reader_warn(reader, "its address, %04X, is taken from its name; --at gives another",
                    saved->address);
    return reader_store(reader, saved->address, source->data, source->size, error);
}

static bool write_bytes(const struct program *program, struct bytes *out,
                        struct tape_error *error) {
    struct program_segment first = {0};
    program_next_segment(program, &first);
    struct program_segment second = first;
    if (program_next_segment(program, &second))
        return tape_fail(error,
                         "the program has a gap at %04X-%04X, and a raw binary cannot; write .hex, "
                         "or have convert fill it (--fill FF) or take a part (--range %X-%X)",
                         first.end + 1, second.start - 1, first.start, first.end);
    bytes_append(out, first.data, first.size);
    return !out->failed || tape_fail_memory(error);
}

const struct program_format program_format_binary = {
    .id = "bin",
    .title = "raw binary",
    .extensions = (const char *const[]){".bin", ".rom", ".raw", NULL},
    .read = read_bytes,
    .write = write_bytes,
};

static bool read_prg(struct program_reader *reader, struct tape_error *error) {
    const struct program_source *source = reader->source;
    return source->size <= PRG_HEADER_SIZE ||
           reader_store(reader, bytes_read_le(source->data, PRG_HEADER_SIZE),
                        source->data + PRG_HEADER_SIZE, source->size - PRG_HEADER_SIZE, error);
}

static bool write_prg(const struct program *program, struct bytes *out, struct tape_error *error) {
    bytes_push_le(out, program_span(program).start, PRG_HEADER_SIZE);
    return write_bytes(program, out, error);
}

const struct program_format program_format_prg = {
    .id = "prg",
    .title = "binary with a load address",
    .extensions = (const char *const[]){".prg", NULL},
    .read = read_prg,
    .write = write_prg,
};
