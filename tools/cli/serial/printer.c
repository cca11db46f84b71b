#include "tools/cli/serial/printer.h"

#include "tools/host/terminal.h"

void printer_put(struct printer *printer, uint8_t byte) {
    const char shown = printout_take(&printer->printout, byte);
    if (shown == '\b' && cli_is_terminal(printer->stream))
        fputs("\b \b", printer->stream);
    else if (shown != '\b' && shown != '\0')
        fputc(shown, printer->stream);
    fflush(printer->stream);
}

void printer_finish(struct printer *printer) {
    if (printer->printout.within_line)
        printer_put(printer, '\n');
}
