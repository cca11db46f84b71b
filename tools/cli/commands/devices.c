#include "tools/cli/messages.h"
#include "tools/host/sound/device.h"
#include "tools/jobs/json_builder.h"

struct settings {
    bool json;
};

static const struct cli_option options[] = {
    {"json", 0, CLI_FLAG, CLI_FIELD(struct settings, json), .help = "print the list as JSON"},
    {0},
};

static void print_channels(const struct sound_device *device, enum sound_direction direction) {
    if (device->channels[direction] == 0)
        printf("  %5s ", "-");
    else
        printf("  %5u%c", device->channels[direction], device->is_default[direction] ? '*' : ' ');
}

static void print_table(void) {
    puts("  #   Play   Record     Rate  Name");
    for (int number = 0; number < sound_device_count(); number++) {
        const struct sound_device device = sound_device_get(number);
        printf("%3d", number);
        print_channels(&device, SOUND_OUTPUT);
        print_channels(&device, SOUND_INPUT);
        printf("  %7u  ", device.rate);
        cli_print_text(stdout, device.name);
        printf(" (%s)\n", device.system);
    }
    puts("Play and Record count channels, and * marks the default. --device takes a number or part "
         "of a name.");
}

static cJSON *list_as_json(void) {
    struct json_builder json = {0};
    cJSON *root = cJSON_CreateObject();
    cJSON *list = json_add(&json, root, "devices", cJSON_CreateArray());
    for (int number = 0; number < sound_device_count(); number++) {
        const struct sound_device device = sound_device_get(number);
        cJSON *item = json_add(&json, list, NULL, cJSON_CreateObject());
        json_add_number(&json, item, "number", number, 0);
        json_add_text(&json, item, "name", device.name);
        json_add_text(&json, item, "system", device.system);
        json_add_number(&json, item, "rate", device.rate, 0);
        json_add_number(&json, item, "output_channels", device.channels[SOUND_OUTPUT], 0);
        json_add_number(&json, item, "input_channels", device.channels[SOUND_INPUT], 0);
        json_add(&json, item, "default_output", cJSON_CreateBool(device.is_default[SOUND_OUTPUT]));
        json_add(&json, item, "default_input", cJSON_CreateBool(device.is_default[SOUND_INPUT]));
    }
    return json_finish(&json, root);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct tape_error error;
    if (!sound_start(&error))
        return cli_refuse(&error);
    enum cli_status status = CLI_OK;
    if (sound_device_count() == 0)
        status = cli_error(CLI_FAILED, "there are no sound devices; connect one, or use `microtan "
                                       "encode` and `microtan decode` with files");
    if (settings->json && !cli_print_json(list_as_json()))
        status = CLI_BAD_INPUT;
    else if (!settings->json && status == CLI_OK)
        print_table();
    sound_stop();
    return status;
}

const struct command command_devices = {
    .name = "devices",
    .summary = "list the sound devices that play and record can use",
    .description = "Lists each sound device with its number, its channels each way, and its own "
                   "sample rate. The status is 1 if there is none.",
    .examples = {{"microtan devices", "Find the number or name to give to --device"}},
    .options = options,
    .settings_size = sizeof(struct settings),
    .run = run,
};
