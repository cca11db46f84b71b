/* What a file is, for the library and the Open view. */
#include "libtape/audio/recording.h"
#include "libtape/audio/signature.h"
#include "libtape/audio/wav_header.h"
#include "tools/jobs/analysis/facts.h"
#include "tools/jobs/firmware/contents.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"

static void set_kind(struct call *call, const char *kind, const char *type) {
    json_add_text(&call->json, call->result, "kind", kind);
    json_add_text(&call->json, call->result, "type", type);
}

/* "compressed" asks the script to have the browser decode it. */
static bool identify_recording(struct call *call, struct byte_stream *stream) {
    const struct signature *signature = signature_of_stream(stream);
    struct wav_header header;
    if (signature && !wav_header_find(stream, &header)) {
        set_kind(call, "compressed", signature->name);
        return true;
    }
    struct audio_source *source = call_recording(call, "item", NULL);
    if (!source)
        return false;
    set_kind(call, "recording", signature ? signature->name : "Tape image");
    cJSON *sound = json_add(&call->json, call->result, "sound", cJSON_CreateObject());
    json_add_number(&call->json, sound, "rate", source->rate, 0);
    json_add_number(&call->json, sound, "channels", source->channels, 0);
    json_add_number(&call->json, sound, "seconds", (double)source->frames / source->rate, 3);
    json_add(&call->json, sound, "is_image", cJSON_CreateBool(source->image != NULL));
    if (source->note[0])
        remarks_warn(&call->remarks, "%s", source->note);
    audio_source_close(source);
    return true;
}

static bool identify_firmware(struct call *call, const struct program_source *source) {
    static struct firmware found;
    found = (struct firmware){0};
    const struct firmware_file file = {source->name, source->data, source->size};
    if (source->size > FIRMWARE_FILE_LIMIT || !contents_recognise(&file, &found, NULL))
        return false;
    set_kind(call, "firmware", "Firmware");
    cJSON *parts = json_add(&call->json, call->result, "parts", cJSON_CreateArray());
    for (size_t slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++)
        if (found.parts[slot].identity)
            json_add_text(&call->json, parts, NULL, found.parts[slot].identity->title);
    return true;
}

/* A file that cannot be read is "unknown", with the reason among the notes. */
static bool identify_program(struct call *call, struct program_source source) {
    struct program_directory directory;
    if (source.file == 0 && program_list(&source, &directory) && directory.count > 0) {
        set_kind(call, "disk", program_format_tandos.title);
        json_add_number(&call->json, call->result, "count", (double)directory.count, 0);
        return true;
    }
    static struct program program;
    const struct program_format *format;
    if (!call_read_program(call, &source, &program, &format)) {
        const bool lacks_address =
            format == &program_format_binary && !source.has_at && source.size > 0;
        set_kind(call, lacks_address ? "binary" : "unknown", format ? format->title : "Unknown");
        json_add_text(&call->json, call->result, "problem", call->error.message);
        return true;
    }
    set_kind(call, "program", format->title);
    struct file_facts facts = {.number = source.file, .type = format->id};
    if (!facts_of_program(&facts, &program, NULL))
        return tape_fail_memory(&call->error);
    facts_add_json(&call->json, call->result, "facts", &facts);
    return true;
}

WEB_FUNCTION(identify) {
    struct byte_stream *stream = call_stream(call, "item");
    if (!stream)
        return false;
    uint8_t start[RECORDING_SIGNATURE_SIZE];
    struct call_file file = {0};
    const bool is_known =
        recording_recognise(start, byte_stream_peek(stream, 0, start, sizeof start))
            ? identify_recording(call, stream)
            : call_file(call, "item", &file) &&
                  (identify_firmware(call, &file.source) || identify_program(call, file.source));
    bytes_free(&file.content);
    byte_stream_close(stream);
    return is_known;
}

WEB_FUNCTION(wav_header) {
    call_add_wav_header(call, call->result, "header", (uint32_t)call_number("rate", 0),
                        (uint32_t)call_number("channels", 0), (uint64_t)call_number("frames", 0));
    return true;
}
