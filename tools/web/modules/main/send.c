/* What the Serial view needs that does not touch the port. It is here so that the serial module
 * need not hold the decoder and the readers of program files as well. */
#include "emu/machine.h"
#include "tools/jobs/serial/loader_image.h"
#include "tools/jobs/serial/transfer.h"
#include "tools/web/bridge/program.h"

static struct program program;

/* Makes `item` ready for serial_send: gives the struct itself as `program`, and any `entry`. */
WEB_FUNCTION(send_prepare) {
    char name[256];
    struct session_options options = {.has_entry = call_has("entry"),
                                      .entry = (uint16_t)call_number("entry", 0)};
    if (!call_program(call, "item", &program) ||
        !transfer_prepare(call_text("item.name", name, sizeof name), &program, &options,
                          &call->remarks, &call->error))
        return false;
    program.tape_machine = NULL; /* its one pointer, which means nothing in another module */
    call_add_bytes(call, call->result, "program", &program, sizeof program);
    if (options.has_entry)
        json_add_number(&call->json, call->result, "entry", options.entry, 0);
    return true;
}

/* The 6551's rates. */
WEB_FUNCTION(send_rates) {
    cJSON *rates = json_add(&call->json, call->result, "rates", cJSON_CreateArray());
    for (size_t i = 0; line_rate_at(i) != 0; i++)
        json_add_number(&call->json, rates, NULL, line_rate_at(i), 0);
    return true;
}

/* The serial loader as an Intel HEX `file` that can go on tape, for a machine with TANBUG 1. */
WEB_FUNCTION(send_loader) {
    const uint32_t baud = (uint32_t)call_number("settings.baud", 0);
    const struct loader_image image =
        loader_image_build((struct line){baud > 0 ? baud : LINE_DEFAULT_BAUD, line_8n1},
                           (uint32_t)call_number("settings.clock_hz", MACHINE_CLOCK_HZ));
    loader_image_program(&image, true, &program);
    struct bytes file = {0};
    const bool is_written = program_format_intel_hex.write(&program, &file, &call->error);
    if (is_written)
        call_add_bytes(call, call->result, "file", file.data, file.size);
    bytes_free(&file);
    return is_written;
}
