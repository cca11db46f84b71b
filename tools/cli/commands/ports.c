#include "tools/cli/messages.h"
#include "tools/host/serial/port_list.h"
#include "tools/jobs/json_builder.h"

struct settings {
    bool json;
};

static const struct cli_option options[] = {
    {"json", 0, CLI_FLAG, CLI_FIELD(struct settings, json), .help = "print the list as JSON"},
    {0},
};

static cJSON *list_as_json(const struct port_list *list) {
    struct json_builder json = {0};
    cJSON *root = cJSON_CreateObject();
    cJSON *ports = json_add(&json, root, "ports", cJSON_CreateArray());
    for (size_t i = 0; i < list->count; i++) {
        cJSON *item = json_add(&json, ports, NULL, cJSON_CreateObject());
        json_add_text(&json, item, "path", list->entries[i].path);
        json_add_text(&json, item, "kind", list->entries[i].kind);
        json_add_text(&json, item, "description", list->entries[i].description);
    }
    return json_finish(&json, root);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct port_list list;
    struct tape_error error;
    if (!port_list_read(&list, &error))
        return cli_error(CLI_FAILED, "%s", error.message);
    if (settings->json && !cli_print_json(list_as_json(&list)))
        return CLI_BAD_INPUT;
    for (size_t i = 0; !settings->json && i < list.count; i++) {
        printf("%-14s ", list.entries[i].path);
        cli_print_text(stdout, list.entries[i].description);
        putchar('\n');
    }
    return list.count > 0 ? CLI_OK
                          : cli_error(CLI_FAILED, "there are no serial ports; plug in a USB to "
                                                  "RS232 adapter, or use `microtan run --pty`");
}

const struct command command_ports = {
    .name = "ports",
    .summary = "list the serial ports that send, receive and term can use",
    .description = "Lists each serial port with its maker and product name, USB adapters first. "
                   "The status is 1 if there is none.",
    .examples = {{"microtan ports", "Find the name to give to --port"}},
    .options = options,
    .settings_size = sizeof(struct settings),
    .run = run,
};
