/* What a tape routine prints, and when. It watches the processor pass the monitor's entry points,
 * and changes nothing. */
#pragma once

#include "emu/machine.h"

enum { TRANSCRIPT_MOST_MESSAGES = 256, TRANSCRIPT_NAME_LENGTH = 8 };

/* A letter and an address, such as P0410. */
struct machine_message {
    char letter; /* P parity, F framing, C checksum; from XBUG also M, memory */
    uint16_t address;
    double seconds; /* for which the tape had played */
};

struct transcript {
    struct machine_message messages[TRANSCRIPT_MOST_MESSAGES];
    size_t count;  /* kept above */
    size_t total;  /* printed */
    size_t faults; /* of those, the ones after which the load cannot be right */
    bool ended;    /* the routine has gone back to the monitor, or started the program */

    /* XBUG lists each header that it reads as a name, two spaces and an address. */
    uint8_t name[TRANSCRIPT_NAME_LENGTH];
    bool has_name; /* the first that it listed */

    bool from_rom;
    char line[DISPLAY_COLUMNS + 1];      /* the end of the line being printed */
    char last_line[DISPLAY_COLUMNS + 1]; /* the last that was not blank */
};

/* Becomes the machine's watcher, which ends machine_run when the routine ends. XBUG's messages are
 * `from_rom`. */
void transcript_start(struct transcript *transcript, struct machine *machine, bool from_rom);

/* That watcher, for one that takes its place and passes on the addresses that are not its own. Any
 * but the monitor's printing routine is the end. */
bool transcript_reached(void *context, struct machine *machine);

/* Stops watching. */
void transcript_stop(struct machine *machine);
