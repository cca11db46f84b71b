#include "tools/jobs/verify/transcript.h"

#include <stdlib.h>
#include <string.h>

#include "emu/builtin.h"

enum { ADDRESS_DIGITS = 4, MESSAGE_LENGTH = 1 + ADDRESS_DIGITS };

/* XBUG starts a line with each name that it meets, and a name may look like a message; but it puts
 * a space before its messages. */
static const char *message_ending(const struct transcript *transcript) {
    const size_t length = strlen(transcript->line);
    if (length < MESSAGE_LENGTH + (transcript->from_rom ? 1U : 0U))
        return NULL;
    const char *message = transcript->line + length - MESSAGE_LENGTH;
    if (!strchr("PFCM", message[0]) || strspn(message + 1, "0123456789ABCDEF") != ADDRESS_DIGITS)
        return NULL;
    return !transcript->from_rom || message[-1] == ' ' ? message : NULL;
}

static void note_message(struct transcript *transcript, const char *text, double seconds) {
    if (transcript->count < TRANSCRIPT_MOST_MESSAGES)
        transcript->messages[transcript->count++] =
            (struct machine_message){text[0], (uint16_t)strtoul(text + 1, NULL, 16), seconds};
    transcript->total++;
    /* After F, XBUG goes on looking for the header. */
    transcript->faults += !(transcript->from_rom && text[0] == 'F');
}

static void note_name(struct transcript *transcript, size_t column, uint8_t character) {
    const char *after_name = transcript->line + TRANSCRIPT_NAME_LENGTH;
    if (column < TRANSCRIPT_NAME_LENGTH)
        transcript->name[column] = character;
    else
        transcript->has_name = strspn(after_name, " ") == 2 &&
                               strspn(after_name + 2, "0123456789ABCDEF") == ADDRESS_DIGITS;
}

static void note_character(struct transcript *transcript, uint8_t character, double seconds) {
    char *line = transcript->line;
    size_t length = strlen(line);
    if (character == '\r') {
        line[0] = '\0';
        return;
    }
    if (length == DISPLAY_COLUMNS)
        memmove(line, line + 1, length--);
    line[length] = character >= ' ' && character <= '~' ? (char)character : '?';
    line[length + 1] = '\0';
    if (character != ' ')
        memcpy(transcript->last_line, line, sizeof transcript->line);
    if (transcript->from_rom && !transcript->has_name)
        note_name(transcript, length, character);

    const char *message = message_ending(transcript);
    if (message)
        note_message(transcript, message, seconds);
}

bool transcript_reached(void *context, struct machine *machine) {
    struct transcript *transcript = context;
    if (machine->cpu.pc != BUILTIN_OPCHR) {
        transcript->ended = true;
        return true;
    }
    note_character(transcript, machine->cpu.a, machine_tape_seconds(machine));
    return false;
}

void transcript_start(struct transcript *transcript, struct machine *machine, bool from_rom) {
    *transcript = (struct transcript){.from_rom = from_rom};
    machine->watcher = (struct machine_watcher){transcript_reached, transcript};
    machine->watched[BUILTIN_OPCHR] = true;
    machine->watched[BUILTIN_PROMPT] = true;
}

void transcript_stop(struct machine *machine) {
    machine->watcher = (struct machine_watcher){0};
    memset(machine->watched, 0, sizeof machine->watched);
}
