#include "tools/jobs/load/from_tape.h"

#include "libtape/master/master.h"
#include "tools/jobs/decode/describe.h"

#include <string.h>

static bool have_one_name(const struct record *first, const struct record *second) {
    return first->name.length == second->name.length &&
           memcmp(first->name.bytes, second->name.bytes, first->name.length) == 0;
}

/* The top half of a BBC address only says which processor the file is for. */
static uint16_t start_of(const struct record *record) {
    return (uint16_t)record->start;
}

static enum take_outcome refuse_several(const char *name, const struct recovered_tape *tape,
                                        struct tape_error *error) {
    tape_fail(error,
              "%s: holds %zu files that are not parts of one program; choose one with --file N, "
              "as `microtan decode` numbers them",
              name, tape->file_count);
    return TAKE_UNSUITABLE;
}

void take_flag_doubtful(const struct recovered_file *file, bool *doubtful) {
    for (size_t i = 0; i < file->doubtful_count; i++)
        for (size_t at = file->doubtful[i].first; at <= file->doubtful[i].last; at++)
            doubtful[(uint16_t)(start_of(&file->record) + at)] = true;
}

static enum take_outcome add_file(const struct recovered_tape *tape, size_t index,
                                  const struct take_request *request, struct program *program,
                                  struct tape_error *error) {
    const char *name = request->name;
    const struct recovered_file *file = &tape->files[index];
    const struct record *record = &file->record;
    uint16_t clash;
    if (file->status == RECOVERED_DAMAGED && !(request->doubtful && file->has_address)) {
        tape_fail(error,
                  "%s: file %zu is damaged; `microtan decode` shows where, saves the best guess, "
                  "and can mend it from a second recording",
                  name, index + 1);
        return TAKE_DAMAGED;
    }
    if (program_clashes(program, start_of(record), record->data, record->size, &clash))
        return refuse_several(name, tape, error);
    if (!program_add_record(program, file->format, record, file->has_exec)) {
        tape_fail(error,
                  "%s: file %zu, of %zu bytes at %04X, is not a program that fits in memory; save "
                  "it with `microtan decode`",
                  name, index + 1, record->size, start_of(record));
        return TAKE_UNSUITABLE;
    }
    if (file->status == RECOVERED_REPAIRED)
        remarks_note(request->remarks, "%s: file %zu needed repair", name, index + 1);
    if (request->doubtful)
        take_flag_doubtful(file, request->doubtful);
    return TAKE_DONE;
}

void take_warn_of_unread(const char *name, const struct recovered_tape *tape,
                         const struct remarks *remarks) {
    for (size_t i = 0; i < tape->unread_count; i++) {
        const struct unread_span *span = &tape->unread[i];
        remarks_warn(remarks, "%s: from %s to %s is %s", name,
                     describe_time(span->place.seconds).text, describe_time(span->end_seconds).text,
                     describe_unread(span).text);
    }
}

static enum take_outcome add_all(const struct recovered_tape *tape,
                                 const struct take_request *request, struct program *program,
                                 struct tape_error *error) {
    const char *name = request->name;
    if (tape->unread_count > 0 && !request->doubtful) {
        tape_fail(error, "%s: part of the program may be missing; --file N takes a file as it is",
                  name);
        return TAKE_DAMAGED;
    }
    for (size_t i = 1; i < tape->file_count; i++)
        if (!have_one_name(&tape->files[0].record, &tape->files[i].record))
            return refuse_several(name, tape, error);
    enum take_outcome outcome = TAKE_DONE;
    for (size_t i = 0; outcome == TAKE_DONE && i < tape->file_count; i++)
        outcome = add_file(tape, i, request, program, error);
    if (outcome == TAKE_DONE && tape->file_count > 1)
        remarks_note(request->remarks,
                     "%s: its %zu records are taken as one program; --file N takes one alone", name,
                     tape->file_count);
    return outcome;
}

enum take_outcome take_program(const struct recovered_tape *tape,
                               const struct take_request *request, struct program *program,
                               struct tape_error *error) {
    const char *name = request->name;
    take_warn_of_unread(name, tape, request->remarks);
    if (tape->file_count == 0) {
        tape_fail(error, "%s: no file was found on this recording; `microtan decode` may say why",
                  name);
        return TAKE_DAMAGED;
    }
    if (request->number > tape->file_count) {
        tape_fail(error, "%s: has no file %zu; the last is %zu", name, request->number,
                  tape->file_count);
        return TAKE_UNSUITABLE;
    }
    return request->number > 0 ? add_file(tape, request->number - 1, request, program, error)
                               : add_all(tape, request, program, error);
}
