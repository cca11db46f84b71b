#include "tools/web/modules/serial/port.h"

#include "tools/jobs/serial/printout.h"

/* The first three pause the module until the page answers. If the port goes, the page ends
 * the worker. */
WEB_IMPORT(port_read) int script_port_read(uint8_t *data, size_t size, double seconds);
WEB_IMPORT(port_set_line)
bool script_port_set_line(uint32_t baud, int data_bits, enum line_parity parity, int stop_bits);
WEB_IMPORT(port_is_held) bool script_port_is_held(void);
WEB_IMPORT(port_write) void script_port_write(const uint8_t *data, size_t size);
WEB_IMPORT(now) double script_now(void);
WEB_IMPORT(is_cancelled) bool script_is_cancelled(void);

static struct link link;

static void report_text(const char *key, const char *text) {
    cJSON *message = cJSON_CreateObject();
    json_add_text(&(struct json_builder){0}, message, key, text);
    call_report(message);
}

static void report_remark(void *context, enum remark_kind kind, const char *text) {
    (void)context;
    struct json_builder json = {0};
    cJSON *message = cJSON_CreateObject();
    cJSON *remark = json_add(&json, message, "remark", cJSON_CreateObject());
    json_add_text(&json, remark, "kind", kind == REMARK_WARNING ? "warning" : "note");
    json_add_text(&json, remark, "text", text);
    call_report(message);
}

const struct remarks port_remarks = {report_remark, NULL};

void port_show(void *context, uint8_t byte) {
    (void)context;
    static struct printout printout;
    const char shown[] = {printout_take(&printout, byte), '\0'};
    if (shown[0] != '\0')
        report_text("shown", shown);
}

void port_report_line(void) {
    report_text("line", line_name(link.line).text);
}

static ssize_t port_read(void *context, uint8_t *data, size_t size, double seconds) {
    (void)context;
    return script_port_read(data, size, seconds);
}

static ssize_t port_write(void *context, const uint8_t *data, size_t size, double seconds) {
    (void)context;
    (void)seconds;
    script_port_write(data, size);
    return (ssize_t)size;
}

static bool port_set_line(void *context, struct line line) {
    (void)context;
    const struct line_framing framing = line.framing;
    return script_port_set_line(line.baud, framing.data_bits, framing.parity, framing.stop_bits);
}

static bool port_is_held(void *context) {
    (void)context;
    return script_port_is_held();
}

static double now(void *context) {
    (void)context;
    return script_now();
}

static void note(void *context, const char *message) {
    report_remark(context, REMARK_NOTE, message);
}

static void progress(void *context, size_t done, size_t total) {
    (void)context;
    struct json_builder json = {0};
    cJSON *message = cJSON_CreateObject();
    json_add_number(&json, message, "done", (double)done, 0);
    json_add_number(&json, message, "total", (double)total, 0);
    call_report(message);
}

static bool is_cancelled(void *context) {
    (void)context;
    return script_is_cancelled();
}

struct link *port_link(void) {
    link.transport =
        (struct transport){NULL, port_read, port_write, port_set_line, port_is_held, now};
    link.observer = (struct link_observer){NULL, note, progress, is_cancelled};
    link.retries = 0;
    link.broken = NULL;
    return &link;
}
