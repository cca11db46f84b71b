#include "tools/web/bridge/program.h"

#include <string.h>

#include "tools/jobs/load/from_tape.h"
#include "tools/web/bridge/sound.h"

bool call_file(struct call *call, const char *key, struct call_file *file) {
    *file = (struct call_file){0};
    call_text(call_key("%s.name", key).text, file->name, sizeof file->name);
    struct byte_stream *stream = call_stream(call, key);
    const bool is_read =
        stream && byte_stream_read_all(stream, &file->content, PROGRAM_FILE_LIMIT, &call->error);
    byte_stream_close(stream);
    const double at = call_number(call_key("%s.at", key).text, -1);
    file->source =
        (struct program_source){.name = file->name,
                                .data = file->content.data,
                                .size = file->content.size,
                                .has_at = at >= 0,
                                .at = at >= 0 ? (uint16_t)at : 0,
                                .file = (size_t)call_number(call_key("%s.number", key).text, 0)};
    if (call_flag(call_key("%s.is_raw", key).text))
        file->source.format = &program_format_binary;
    return is_read;
}

bool call_read_program(struct call *call, const struct program_source *source,
                       struct program *program, const struct program_format **format) {
    struct program_report report;
    const bool is_read = program_read(source, program, &report, &call->error);
    for (size_t i = 0; i < report.fault_count && i < PROGRAM_WARNINGS_KEPT; i++)
        remarks_warn(&call->remarks, "%s", report.faults[i].message);
    for (size_t i = 0; i < report.warning_count && i < PROGRAM_WARNINGS_KEPT; i++)
        remarks_warn(&call->remarks, "%s", report.warnings[i].message);
    if (format)
        *format = report.format;
    return is_read;
}

static bool take(struct call *call, const char *key, const struct recovered_tape *tape,
                 struct program *program) {
    char name[256];
    const struct take_request request = {
        .name = call_text(call_key("%s.name", key).text, name, sizeof name),
        .number = (size_t)call_number(call_key("%s.number", key).text, 0),
        .remarks = &call->remarks};
    const enum take_outcome outcome = take_program(tape, &request, program, NULL);
    return outcome == TAKE_DONE ||
           tape_fail(&call->error,
                     outcome == TAKE_DAMAGED
                         ? "%s: no whole program could be read from it; Recover shows why"
                         : "%s: it does not hold just one program; choose a file of it in Recover",
                     name);
}

static bool decode_program(struct call *call, const char *key, struct program *program) {
    memset(program, 0, sizeof *program);
    struct decoder *decoder = decoder_new(NULL, &call->error);
    if (!decoder)
        return false;
    const struct recovered_tape *tape =
        call_decode(call, key, decoder) ? decoder_finish(decoder, &call->error) : NULL;
    const bool is_taken = tape && take(call, key, tape, program);
    decoder_free(decoder);
    return is_taken;
}

bool call_program(struct call *call, const char *key, struct program *program) {
    char kind[16];
    if (strcmp(call_text(call_key("%s.kind", key).text, kind, sizeof kind), "recording") == 0)
        return decode_program(call, key, program);
    struct call_file file;
    const bool is_read =
        call_file(call, key, &file) && call_read_program(call, &file.source, program, NULL);
    bytes_free(&file.content);
    return is_read;
}
