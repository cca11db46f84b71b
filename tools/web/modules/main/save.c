/* Files for the user to save. All but the clean tape give { files: [{ name, data }] }. */
#include <stdlib.h>
#include <string.h>

#include "tools/jobs/analysis/disassembly.h"
#include "tools/jobs/decode/files.h"
#include "tools/jobs/decode/remaster.h"
#include "tools/jobs/load/from_tape.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/modules/main/recovery.h"
#include "tools/web/modules/main/zip.h"

/* It is not in libtape's table, and has no `write`, as tracing the code takes the emulator. */
static const struct program_format source_type = {
    .id = "s", .title = "ca65 source", .extensions = (const char *const[]){".s", NULL}};

static struct program program;

static void list_type(struct call *call, cJSON *list, const struct program_format *type) {
    cJSON *entry = json_add(&call->json, list, NULL, cJSON_CreateObject());
    json_add_text(&call->json, entry, "id", type->id);
    json_add_text(&call->json, entry, "title", type->title);
    json_add_text(&call->json, entry, "extension", type->extensions[0]);
}

WEB_FUNCTION(program_types) {
    cJSON *list = json_add(&call->json, call->result, "types", cJSON_CreateArray());
    list_type(call, list, &program_format_binary);
    for (size_t i = 0; program_format_at(i); i++)
        if (program_format_at(i)->write && program_format_at(i) != &program_format_binary)
            list_type(call, list, program_format_at(i));
    list_type(call, list, &source_type);
    return true;
}

static const struct program_format *wanted_type(void) {
    char id[16];
    if (strcmp(call_text("type", id, sizeof id), source_type.id) == 0)
        return &source_type;
    const struct program_format *type = program_format_named(id);
    return type && type->write ? type : &program_format_binary;
}

/* Frees `content`. */
static bool give_file(struct call *call, const char *name, struct bytes *content) {
    cJSON *files = cJSON_GetObjectItem(call->result, "files");
    if (!files)
        files = json_add(&call->json, call->result, "files", cJSON_CreateArray());
    cJSON *entry = json_add(&call->json, files, NULL, cJSON_CreateObject());
    json_add_text(&call->json, entry, "name", name);
    call_add_bytes(call, entry, "data", content->data, content->size);
    const bool is_whole = !content->failed;
    bytes_free(content);
    return is_whole || tape_fail_memory(&call->error);
}

static void write_source(const bool *doubtful, struct bytes *out) {
    struct disassembly *disassembly = disassembly_make(&program, doubtful);
    if (disassembly)
        disassembly_write_source(disassembly, out);
    else
        out->failed = true;
    free(disassembly);
}

/* { item, type, stem } */
WEB_FUNCTION(save_program) {
    const struct program_format *type = wanted_type();
    if (!call_program(call, "item", &program))
        return false;
    struct bytes content = {0};
    struct tape_error caveat;
    if (type == &source_type) {
        write_source(NULL, &content);
    } else if (!type->write(&program, &content, &call->error)) {
        bytes_free(&content);
        return false;
    }
    if (type->caveat && type->caveat(&program, &caveat))
        remarks_warn(&call->remarks, "%s", caveat.message);
    char stem[200], name[256];
    snprintf(name, sizeof name, "%s%s", call_text("stem", stem, sizeof stem), type->extensions[0]);
    return give_file(call, name, &content);
}

static bool write_recovered_source(struct call *call, const struct recovered_tape *tape,
                                   size_t index, struct bytes *out) {
    static bool doubtful[PROGRAM_ADDRESS_SPACE];
    memset(doubtful, 0, sizeof doubtful);
    memset(&program, 0, sizeof program);
    const struct take_request request = {"The tape", index + 1, doubtful, &call->remarks};
    if (take_program(tape, &request, &program, &call->error) != TAKE_DONE)
        return false;
    write_source(doubtful, out);
    return true;
}

/* A part that lacks something is saved with a warning, and one that cannot be written is not. */
static bool write_part(struct call *call, const struct recovered_file *file,
                       const struct saved_file *saved, enum saved_part part, struct bytes *out) {
    struct tape_error caveat;
    if (saved_file_content(saved, file, part, out, &caveat))
        return true;
    if (out->size == 0 && part == SAVED_DATA && saved->type)
        return tape_fail(&call->error, "%s", caveat.message);
    remarks_warn(&call->remarks, "%s: %s", saved->paths[part], caveat.message);
    return true;
}

/* Under the names that `decode` gives. `zip` is NULL for separate files. */
static bool save_file(struct call *call, const struct recovered_tape *tape, size_t index,
                      const struct program_format *type, struct zip *zip) {
    const struct recovered_file *file = &tape->files[index];
    const struct file_naming naming = {"", index + 1, tape->file_count,
                                       type == &program_format_binary ? NULL : type};
    if (naming.type && !file_suits_type(file, type, &call->error))
        return tape_fail(&call->error, "File %zu can only be saved as plain bytes: %s", index + 1,
                         call->error.message);
    struct saved_file saved;
    bool well = saved_file_name(&saved, file, naming) || tape_fail_memory(&call->error);
    const enum saved_part end = naming.type ? SAVED_SIDECAR : SAVED_PARTS;
    for (enum saved_part part = 0; well && part < end && saved.paths[part]; part++) {
        struct bytes content = {0};
        well = type == &source_type ? write_recovered_source(call, tape, index, &content)
                                    : write_part(call, file, &saved, part, &content);
        if (well && zip && !content.failed)
            zip_add(zip, saved.paths[part], &content);
        else if (well)
            well = give_file(call, saved.paths[part], &content);
        bytes_free(&content);
    }
    saved_file_free(&saved);
    return well;
}

/* { file, type } */
WEB_FUNCTION(save_recovered) {
    size_t index;
    return recovery_file(call, &index) &&
           save_file(call, recovery_tape(call), index, wanted_type(), NULL);
}

/* { name }: what `decode -o` would put in a folder, as one archive. */
WEB_FUNCTION(save_all_recovered) {
    const struct recovered_tape *tape = recovery_tape(call);
    struct zip zip = {0};
    bool well = tape != NULL;
    for (size_t i = 0; well && i < tape->file_count; i++)
        well = save_file(call, tape, i, &program_format_binary, &zip);
    zip_finish(&zip);
    char name[256];
    well = well && give_file(call, call_text("name", name, sizeof name), &zip.out);
    bytes_free(&zip.out);
    return well;
}

static bool give_tape(struct call *call, struct master *master) {
    struct pulses pulses = {0};
    struct audio_source *source = master_render(master, &pulses, &call->error)
                                      ? synth_open(&pulses, NULL, &call->error)
                                      : NULL;
    const bool is_given = source && call_add_wav(call, "wav", source);
    audio_source_close(source);
    pulses_free(&pulses);
    return is_given;
}

/* { name } gives { wav }. */
WEB_FUNCTION(save_clean_tape) {
    const struct recovered_tape *tape = recovery_tape(call);
    if (!tape)
        return false;
    char name[256];
    struct master master = {0};
    remaster(&master, tape, false, call_text("name", name, sizeof name));
    for (size_t at = 0, length = 0; at < master.warnings.size; at += length + 1) {
        const char *line = (const char *)master.warnings.data + at;
        length = strcspn(line, "\n");
        remarks_warn(&call->remarks, "%.*s", (int)length, line);
    }
    const bool well = master.count > 0 || master.failed
                          ? give_tape(call, &master)
                          : tape_fail(&call->error, "No file is whole, so there is nothing to put "
                                                    "on a clean tape.");
    master_free(&master);
    return well;
}
