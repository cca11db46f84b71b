#include "tools/cli/serial/connection.h"

#include "tools/cli/messages.h"
#include "tools/host/interrupt.h"

static void note(void *context, const char *message) {
    (void)context;
    cli_note("%s", message);
}

/* The bar starts with the data, so that the search does not spoil the estimate of time left. */
static void progress(void *context, size_t done, size_t total) {
    struct connection *connection = context;
    if (!connection->label)
        return;
    if (!connection->progress_started)
        connection->progress = cli_progress_start(connection->label);
    connection->progress_started = true;
    cli_progress_update(&connection->progress, (double)done, (double)total);
}

static bool cancelled(void *context) {
    (void)context;
    return cli_interrupted();
}

enum cli_status connection_open(struct connection *connection, const struct serial_options *options,
                                const char *label) {
    struct tape_error error;
    struct port *port = port_open(options->port, &options->settings, &error);
    if (!port)
        return cli_refuse(&error);
    cli_catch_interrupts();
    *connection = (struct connection){
        .options = options,
        .port = port,
        .link = {port_transport(port), {connection, note, progress, cancelled}},
        .label = label,
    };
    return CLI_OK;
}

enum cli_status connection_close(struct connection *connection, bool succeeded,
                                 const struct tape_error *error) {
    if (connection->progress_started)
        cli_progress_finish(&connection->progress);
    link_flush(&connection->link);
    port_close(connection->port);
    return succeeded ? CLI_OK
                     : cli_error(CLI_FAILED, "%s: %s", connection->options->port, error->message);
}

bool connection_check_framing(const struct serial_options *options, struct tape_error *error) {
    const unsigned bits = options->line.framing.data_bits;
    return bits == 0 || bits >= 7 ||
           tape_fail(error,
                     "--framing: %u data bits cannot spell the monitor's commands; use 7 or 8",
                     bits);
}
