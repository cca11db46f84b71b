/* What the Serial view does over the port. Each job takes its `settings`. */
#include <string.h>

#include "libtape/base/address.h"
#include "tools/jobs/serial/search.h"
#include "tools/jobs/serial/teletype.h"
#include "tools/jobs/serial/transfer.h"
#include "tools/web/modules/serial/port.h"

/* The next key that the user has typed, or -1. */
WEB_IMPORT(next_key) int script_next_key(void);

static const double turn_seconds = 0.02;

static bool is_bbc(void) {
    return call_flag("settings.is_bbc");
}

/* What is left empty stays zero, for the job to choose. */
static bool read_line(struct line *line, struct tape_error *error) {
    char baud[16], framing[16];
    call_text("settings.baud", baud, sizeof baud);
    call_text("settings.framing", framing, sizeof framing);
    *line = (struct line){.baud = is_bbc() ? LINE_DEFAULT_BAUD : 0};
    return (!baud[0] || line_parse_baud(baud, &line->baud, error)) &&
           (!framing[0] || line_parse_framing(framing, &line->framing, error));
}

static bool read_options(struct session_options *options, struct tape_error *error) {
    *options = (struct session_options){.clock_hz = (uint32_t)call_number("settings.clock_hz", 0),
                                        .verify = call_flag("verify"),
                                        .run = call_flag("run"),
                                        .has_entry = call_has("entry"),
                                        .entry = (uint16_t)call_number("entry", 0)};
    return read_line(&options->line, error);
}

static struct keying_pace read_pace(void) {
    struct keying_pace pace = is_bbc() ? keying_bbc_pace : keying_microtan_pace;
    if (call_has("settings.character_ms")) {
        pace.echo_seconds = 0;
        pace.character_seconds = call_number("settings.character_ms", 0) / 1000;
    }
    pace.line_seconds = call_number("settings.line_ms", 1000 * pace.line_seconds) / 1000;
    return pace;
}

static bool find_typing_line(struct link *link, struct tape_error *error) {
    struct line line;
    return read_line(&line, error) && search_for_typing_line(link, line, error);
}

/* `program` and `entry` are as send_prepare, in the main module, gave them. */
WEB_FUNCTION(serial_send) {
    static struct program program;
    struct bytes bytes = {0};
    const bool is_whole = call_bytes("program", &bytes) && bytes.size == sizeof program;
    if (is_whole)
        memcpy(&program, bytes.data, sizeof program);
    bytes_free(&bytes);
    if (!is_whole)
        return tape_fail_memory(&call->error);

    struct link *link = port_link();
    struct session_options options;
    struct session_report report;
    return read_options(&options, &call->error) &&
           session_send(link, &program, &options, &report, &call->error) &&
           transfer_report_sent(link, &program, &options, &report, &port_remarks, &call->error);
}

/* Gives the bytes of `range` as `data`, and their address as `at`. */
WEB_FUNCTION(serial_receive) {
    char range[64];
    uint32_t first, last;
    struct session_options options;
    if (!address_parse_range(call_text("range", range, sizeof range), &first, &last,
                             &call->error) ||
        !read_options(&options, &call->error))
        return false;
    transfer_warn_of_range((uint16_t)first, (uint16_t)last, &port_remarks);

    static struct program program;
    memset(&program, 0, sizeof program);
    struct link *link = port_link();
    struct session_report report;
    if (!session_receive(link, (uint16_t)first, (uint16_t)last, &program, &options, &report,
                         &call->error))
        return false;
    transfer_report_received(link, &program, &report, &port_remarks);
    json_add_number(&call->json, call->result, "at", first, 0);
    call_add_bytes(call, call->result, "data", program.memory + first, last - first + 1);
    return true;
}

static bool type_script(const char *name, const struct send_text_script *script,
                        struct tape_error *error) {
    const struct keying keying = {port_link(), read_pace(), port_show, NULL};
    struct send_text_report report = {0};
    transfer_warn_of_text(name, script, &port_remarks);
    return find_typing_line(keying.link, error) && send_text(&keying, script, &report, error) &&
           transfer_report_typed(name, &report, &port_remarks, error);
}

/* Types `file`, which is text. */
WEB_FUNCTION(serial_type) {
    struct byte_stream *stream = call_stream(call, "file");
    struct bytes file = {0};
    struct send_text_script script = {0};
    const struct send_text_options how = {is_bbc() ? SEND_TEXT_BBC : SEND_TEXT_MICROTAN};
    const bool is_typed =
        stream && byte_stream_read_all(stream, &file, SEND_TEXT_LIMIT, &call->error) &&
        (file.size <= SEND_TEXT_LIMIT ||
         tape_fail(&call->error, "%s: is over 1 MiB, far more than a machine holds",
                   stream->name)) &&
        send_text_prepare(stream->name, &file, how, &script, &call->error) &&
        type_script(stream->name, &script, &call->error);
    byte_stream_close(stream);
    bytes_free(&file);
    bytes_free(&script.keys);
    return is_typed;
}

/* Runs until it is cancelled. With `resumes`, it stays at the rate where the last job ended. */
WEB_FUNCTION(serial_terminal) {
    struct link *link = port_link();
    if (!call_flag("resumes") && !find_typing_line(link, &call->error))
        return false;
    port_report_line();
    struct teletype teletype;
    teletype_init(&teletype, link, &(struct teletype_options){read_pace(), is_bbc(), port_show});
    for (int key = -1; !link->broken;) {
        const int next = script_next_key();
        if (key >= 0)
            teletype_press(&teletype, (uint8_t)key, next < 0);
        else if (next < 0)
            keying_listen(&teletype.keying, turn_seconds, turn_seconds);
        key = next;
    }
    return link_fail(link, &call->error, "the link failed");
}
