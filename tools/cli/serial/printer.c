#include "tools/cli/serial/printer.h"

#include "tools/host/terminal.h"
#include "tools/jobs/serial/ascii.h"

void printer_put(struct printer *printer, uint8_t byte) {
    const uint8_t character = byte & ASCII_MASK;
    const uint8_t ended_by = printer->line_ended_by;
    printer->line_ended_by = 0;
    if (character == '\r' || character == '\n') {
        if (ended_by != 0 && ended_by != character)
            return;
        fputc('\n', printer->stream);
        printer->line_ended_by = character;
        printer->within_line = false;
    } else if (character == ASCII_BS || character == ASCII_DEL) {
        if (cli_is_terminal(printer->stream))
            fputs("\b \b", printer->stream);
    } else if (character >= ' ') {
        fputc(character, printer->stream);
        printer->within_line = true;
    }
    fflush(printer->stream);
}

void printer_finish(struct printer *printer) {
    if (printer->within_line)
        printer_put(printer, '\n');
}
