#include "tools/jobs/serial/printout.h"

#include "tools/jobs/serial/ascii.h"

char printout_take(struct printout *printout, uint8_t byte) {
    const uint8_t character = byte & ASCII_MASK;
    const uint8_t ended_by = printout->line_ended_by;
    printout->line_ended_by = 0;
    if (character == '\r' || character == '\n') {
        if (ended_by != 0 && ended_by != character)
            return '\0';
        printout->line_ended_by = character;
        printout->within_line = false;
        return '\n';
    }
    if (character == ASCII_BS || character == ASCII_DEL)
        return '\b';
    if (character < ' ')
        return '\0';
    printout->within_line = true;
    return (char)character;
}
