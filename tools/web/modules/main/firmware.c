#include "tools/web/modules/main/firmware.h"

#include <string.h>

#include "tools/jobs/firmware/contents.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"

/* Stored bytes are known by their hash, as a file's are. Any that fit no slot are passed over. */
static void take_part(struct firmware *firmware, double start, const struct bytes *bytes) {
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        const struct firmware_place place = firmware_place(slot);
        if (place.address != start || place.size != bytes->size || bytes->data == NULL)
            continue;
        struct firmware_part *part = &firmware->parts[slot];
        const struct firmware_identity *known = firmware_recognise(slot, bytes->data);
        part->identity = known ? known : firmware_unrecognised(slot);
        memcpy(part->bytes, bytes->data, bytes->size);
    }
}

const struct firmware *firmware_of_call(void) {
    static struct firmware firmware;
    memset(&firmware, 0, sizeof firmware);
    for (int i = 0; call_has(call_key("firmware.%d", i).text); i++) {
        struct bytes bytes = {0};
        if (call_bytes(call_key("firmware.%d.bytes", i).text, &bytes))
            take_part(&firmware, call_number(call_key("firmware.%d.start", i).text, -1), &bytes);
        bytes_free(&bytes);
    }
    return &firmware;
}

static bool read_recording(struct call *call, struct firmware *found) {
    struct decoder *decoder = decoder_new(NULL, &call->error);
    if (!decoder)
        return false;
    char name[256];
    const struct recovered_tape *tape =
        call_decode(call, "item", decoder) ? decoder_finish(decoder, &call->error) : NULL;
    const bool is_read =
        tape && contents_recognise_tape(tape, call_text("item.name", name, sizeof name), found,
                                        &call->error);
    decoder_free(decoder);
    return is_read;
}

static bool read_file(struct call *call, struct firmware *found) {
    struct call_file file;
    bool is_read = call_file(call, "item", &file);
    if (is_read && file.content.size > FIRMWARE_FILE_LIMIT)
        is_read =
            tape_fail(&call->error, "%s: is too large to be a ROM or the manual's text", file.name);
    const struct firmware_file contents = {file.name, file.content.data, file.content.size};
    const uint16_t at = (uint16_t)call_number("at", 0);
    is_read = is_read && (call_has("at") ? contents_take_rom(&contents, &at, found, &call->error)
                                         : contents_recognise(&contents, found, &call->error));
    bytes_free(&file.content);
    return is_read;
}

/* The `parts` in `item`. With `at`, it is a ROM image that starts there, recognised or not. */
WEB_FUNCTION(firmware_read) {
    static struct firmware found;
    memset(&found, 0, sizeof found);
    if (!(call_has("item.sound") ? read_recording : read_file)(call, &found))
        return false;
    if (found.note[0] != '\0')
        remarks_note(&call->remarks, "%s", found.note);
    cJSON *parts = json_add(&call->json, call->result, "parts", cJSON_CreateArray());
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        if (!firmware_has(&found, slot))
            continue;
        cJSON *part = json_add(&call->json, parts, NULL, cJSON_CreateObject());
        json_add_text(&call->json, part, "title", found.parts[slot].identity->title);
        json_add_number(&call->json, part, "start", firmware_place(slot).address, 0);
        call_add_bytes(call, part, "bytes", found.parts[slot].bytes, firmware_place(slot).size);
    }
    return true;
}
