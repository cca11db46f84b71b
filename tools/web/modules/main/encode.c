/* Makes a new tape of a program, for Play and for Verify. */
#include <string.h>

#include "libtape/formats/registry.h"
#include "tools/jobs/load/kit.h"
#include "tools/jobs/load/prepare.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/modules/main/firmware.h"

static void add_flag(struct call *call, cJSON *parent, const char *key, bool flag) {
    json_add(&call->json, parent, key, cJSON_CreateBool(flag));
}

static bool suits_kit(const struct format *format) {
    for (const char *const *name = kit_program_formats; *name; name++)
        if (registry_named(*name) == format)
            return true;
    return false;
}

/* The `formats` that hold a program: see Format in tools/web/views/play/tape_form.js. */
WEB_FUNCTION(encode_formats) {
    cJSON *formats = json_add(&call->json, call->result, "formats", cJSON_CreateArray());
    const struct format *usual = registry_format(0);
    for (size_t i = 0; i < registry_count(); i++) {
        const struct format *format = registry_format(i);
        if (format->address_bits == 0)
            continue;
        cJSON *entry = json_add(&call->json, formats, NULL, cJSON_CreateObject());
        json_add_text(&call->json, entry, "name", format->name);
        json_add_text(&call->json, entry, "summary", format->summary);
        add_flag(call, entry, "is_for_basic", format == usual->for_basic);
        add_flag(call, entry, "is_microtan", format->routines != NULL);
        add_flag(call, entry, "is_carrier", format_is_carrier(format));
        add_flag(call, entry, "has_loader", format->via != NULL);
        add_flag(call, entry, "has_names", format->make_name != NULL);
        add_flag(call, entry, "can_start", format->can_start);
        add_flag(call, entry, "suits_kit", suits_kit(format));
    }
    return true;
}

static const struct format *format_of_call(const char *key) {
    char name[sizeof((struct format *)0)->name];
    return registry_named(call_text(key, name, sizeof name));
}

static void pass_on_warnings(struct call *call, const struct master *master) {
    const char *line = master->warnings.size > 0 ? (const char *)master->warnings.data : "";
    for (const char *end; (end = strchr(line, '\n')) != NULL; line = end + 1)
        remarks_warn(&call->remarks, "%.*s", (int)(end - line), line);
}

static bool add_item(struct call *call, struct master *master) {
    static struct program program;
    char path[256], name[64];
    call_text("item.name", path, sizeof path);
    call_text("tape.name", name, sizeof name);
    if (!call_program(call, "item", &program))
        return false;
    program.has_entry |= call_has("tape.entry");
    program.entry = (uint16_t)call_number("tape.entry", program.entry);
    prepare_for_loading(path, &program, &call->remarks);
    if (!master->format)
        master->format = master_default_format(&program, 1);
    if (master->format->routines)
        prepare_suggest_entry(path, &program, program_span(&program).start, &call->remarks);
    const struct master_input input = {path, name[0] ? name : NULL, call_flag("tape.run")};
    if (!master_add_program(master, &program, input, &call->error))
        return false;
    pass_on_warnings(call, master);
    return true;
}

static bool add_text(struct call *call, const char *key, struct bytes *text) {
    const bool is_whole = !text->failed;
    json_add_text(&call->json, call->result, key, text->size > 0 ? (const char *)text->data : "");
    bytes_free(text);
    return is_whole || tape_fail_memory(&call->error);
}

static bool render_plain(struct call *call, struct master *master, struct pulses *pulses) {
    if (!master_render(master, pulses, &call->error))
        return false;
    struct bytes steps = {0};
    master_explain(master, false, &steps);
    return add_text(call, "steps", &steps);
}

static bool render_kit(struct call *call, struct master *master, struct pulses *pulses) {
    const struct kit kit = {firmware_of_call(), master, master->leader_seconds};
    struct bytes steps = {0}, sheet = {0};
    if (!kit_render(&kit, pulses, &call->error))
        return false;
    kit_describe(&kit, pulses_seconds(pulses), &steps);
    sheet.failed = !kit_write_sheet(&sheet, NULL);
    const bool has_steps = add_text(call, "steps", &steps);
    return add_text(call, "sheet", &sheet) && has_steps;
}

/* Frees the pulses. */
static bool add_sound(struct call *call, struct pulses *pulses) {
    const struct synth_options sound = {.rate = (uint32_t)call_number("rate", 0),
                                        .invert = call_flag("invert")};
    json_add_number(&call->json, call->result, "seconds", pulses_seconds(pulses), 3);
    struct audio_source *source = synth_adopt(pulses, &sound, &call->error);
    const bool is_added = source && call_add_wav(call, "wav", source);
    audio_source_close(source);
    return is_added;
}

/* Puts `item` on a tape as `tape` says. Gives the `wav`, its `seconds`, the `steps` that load it,
 * and any `sheet` to key in first. */
WEB_FUNCTION(encode_tape) {
    struct master master = {.format = format_of_call("tape.format"),
                            .via = format_of_call("tape.via"),
                            .leader_seconds = call_number("tape.leader_seconds", 0),
                            .clock_hz = (uint32_t)call_number("tape.clock_hz", 0),
                            .ram_size = (size_t)call_number("tape.ram_size", 0)};
    struct pulses pulses = {0};
    const bool is_made =
        add_item(call, &master) &&
        (call_flag("tape.bootstrap") ? render_kit : render_plain)(call, &master, &pulses) &&
        add_sound(call, &pulses);
    pulses_free(&pulses);
    master_free(&master);
    return is_made;
}

/* So many `seconds` of leader, as loud as a tape. */
WEB_FUNCTION(encode_tone) {
    struct pulses pulses = {0};
    pulses_add_tone(&pulses, registry_format(0)->frame.short_seconds, call_number("seconds", 0));
    return add_sound(call, &pulses);
}
