#include "tools/web/modules/main/recovery.h"

#include <stdlib.h>
#include <string.h>

#include "libtape/formats/registry.h"
#include "tools/jobs/decode/mended.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/data/source.h"
#include "tools/web/data/tape_data.h"

/* It lasts as long as the instance: the script starts a new worker for the next. */
static struct decode_result result;
static struct bytes *backups; /* for each file */

const struct recovered_tape *recovery_tape(struct call *call) {
    if (!result.tape)
        tape_fail(&call->error, "nothing has been recovered");
    return result.tape;
}

struct recovered_file *recovery_file(struct call *call, size_t *index) {
    *index = (size_t)call_number("file", 0);
    if (result.tape && *index < result.tape->file_count)
        return &result.tape->files[*index];
    tape_fail(&call->error, "there is no file %zu", *index + 1);
    return NULL;
}

struct decoder *recovery_new_decoder(struct call *call, struct decoder_options options) {
    char name[64];
    struct format format;
    if (call_text("format", name, sizeof name)[0]) {
        if (!registry_find(name, &format, &call->error))
            return NULL;
        options.format = &format;
    }
    return decoder_new(&options, &call->error);
}

WEB_FUNCTION(tape_formats) {
    cJSON *list = json_add(&call->json, call->result, "formats", cJSON_CreateArray());
    for (size_t i = 0; i < registry_count(); i++) {
        cJSON *entry = json_add(&call->json, list, NULL, cJSON_CreateObject());
        json_add_text(&call->json, entry, "name", registry_format(i)->name);
        json_add_text(&call->json, entry, "summary", registry_format(i)->summary);
    }
    return true;
}

static bool decode_items(struct call *call, struct decoder *decoder, char **names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char name[256];
        names[i] = strdup(call_text(call_key("items.%zu.name", i).text, name, sizeof name));
        if (!names[i])
            return tape_fail_memory(&call->error);
        if (!call_decode(call, call_key("items.%zu", i).text, decoder))
            return false;
    }
    return true;
}

/* { items, format } gives { tape }. */
WEB_FUNCTION(recover) {
    static struct decoder *decoder;
    static char **names;
    const size_t count = (size_t)call_number("items.length", 0);
    names = calloc(count + 1, sizeof *names);
    if (!names)
        return tape_fail_memory(&call->error);
    decoder = recovery_new_decoder(call, (struct decoder_options){.keep_trace = true});
    const struct recovered_tape *tape = decoder && decode_items(call, decoder, names, count)
                                            ? decoder_finish(decoder, &call->error)
                                            : NULL;
    if (!tape)
        return false;
    backups = calloc(tape->file_count + 1, sizeof *backups);
    if (!backups)
        return tape_fail_memory(&call->error);
    result = (struct decode_result){tape, (const char *const *)names};
    tape_data_add(&call->json, call->result, "tape", &result);
    return true;
}

/* { file } gives { file }, with its listing or disassembly. */
WEB_FUNCTION(recovered_source) {
    size_t index;
    const struct recovered_file *file = recovery_file(call, &index);
    if (file)
        source_add(&call->json,
                   tape_data_add_file(&call->json, call->result, "file", &result, index), file,
                   true);
    return file != NULL;
}

static bool apply_settings(struct call *call, struct recovered_file *file, size_t index) {
    const size_t count = (size_t)call_number("given.length", 0);
    if (count == 0)
        return true;
    struct byte_setting *settings = calloc(count, sizeof *settings);
    if (!settings)
        return tape_fail_memory(&call->error);
    for (size_t i = 0; i < count; i++)
        settings[i] = (struct byte_setting){
            file->record.start + (uint32_t)call_number(call_key("given.%zu.0", i).text, 0),
            (uint8_t)call_number(call_key("given.%zu.1", i).text, 0)};
    struct mend_outcome outcome;
    const bool is_applied = mend_file(file, settings, count, &outcome, &call->error);
    free(settings);
    if (is_applied) {
        mended_explain(index + 1, file, &outcome, &call->remarks);
        json_add(&call->json, call->result, "check_fails",
                 cJSON_CreateBool(outcome.has_check && outcome.check_fails));
    }
    return is_applied;
}

/* { file, given: [[offset, value]...] } gives { file, check_fails }. The bytes take the place of
 * any that were given before, even if they are refused. */
WEB_FUNCTION(mend) {
    size_t index;
    struct recovered_file *file = recovery_file(call, &index);
    if (!file)
        return false;
    if (!mended_start_afresh(file, &backups[index]))
        return tape_fail_memory(&call->error);
    if (!apply_settings(call, file, index))
        return false;
    tape_data_add_file(&call->json, call->result, "file", &result, index);
    return true;
}
