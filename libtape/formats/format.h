/* A tape format is a table of facts and operations. All that is known of one family of formats
 * lies in formats/NAME/, and other code consults the table and never asks which format it has.
 *
 * Most formats are a frame, and the layout of the blocks that carry a record. Writing (here) and
 * recovery (demod/ and recover/) are then shared:
 *
 *     leader, header, pause, data, check (perhaps repeated), closing tone
 */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/base/safe_text.h"
#include "libtape/formats/frame.h"
#include "libtape/formats/listener.h"
#include "libtape/formats/record.h"

enum { BLOCK_HEADER_MAX = 32 };

enum block_check {
    CHECK_NONE,
    CHECK_SUM8,
    CHECK_CRC16, /* high byte first */
};

struct block_header {
    struct record_name name;
    uint32_t start, exec; /* of the whole record */
    size_t data_size;     /* of this block */
    unsigned number;
    bool is_last;
    uint64_t attributes; /* the rest of the header, in a form that only the format knows */
};

/* What stands before each header, in a format that sends bytes where others send idle tone. */
struct block_mark {
    uint8_t filler;
    uint8_t sync; /* the header opens with `sync_count` of these */
    size_t sync_count;
    size_t between_blocks; /* how many bytes of filler; 0 if a file is one block */
};

struct block_layout {
    /* Both are NULL for a plain stream of bytes. `read_header` returns how many of the `count`
     * bytes make a header, or 0 when they do not begin with one. */
    void (*write_header)(const struct block_header *header, struct bytes *out);
    size_t (*read_header)(const uint8_t *bytes, size_t count, struct block_header *header);
    size_t longest_header;
    size_t loose_name_size;        /* leading bytes of it that are a name, which nothing confirms */
    enum block_check header_check; /* the one that `read_header` applies */
    unsigned pause_shorts;         /* half-cycles between header and data */
    size_t block_size;             /* the most data in a block; 0 when a record is one block */
    double seconds_between_blocks;
    const struct block_order *order; /* NULL if each block is a file */
    enum block_check check;          /* over the data */
    unsigned check_copies;

    /* A format with either of these is a guest: see recover/identify.h. */
    const struct block_mark *mark;
    uint8_t line_end; /* of a stream that is lines of text, each with its own leader */
};

/* Zero means the default. */
struct tape_timing {
    double leader_seconds;  /* FORMAT_LEADER_SECONDS */
    double trailer_seconds; /* FORMAT_TRAILER_SECONDS */
    double speed;           /* 1; a 1.5 MHz machine is 2. Leader and trailer keep their seconds */
};

#define FORMAT_LEADER_SECONDS 5.0
#define FORMAT_TRAILER_SECONDS 1.0

/* A record in its place on a new tape. The formats and the record's data must outlast it. */
struct tape_entry {
    const struct format *format;
    const struct format *via; /* if the format has a loader: what carries it; NULL for the usual */
    struct record record;
    bool exec_is_known; /* rather than taken to be the first byte */
    bool starts_itself; /* the loader jumps to record.exec */
    bool continues;     /* a further piece of the previous entry's program */

    /* Set as the tape is laid out. */
    struct tape_timing timing; /* with no field left to its default */
    double start_seconds, silence_after_seconds;
};

/* Numbered instructions, as lines of text. */
struct steps {
    struct bytes *text;
    int count;
    bool is_live;    /* the tape is about to start by itself */
    bool is_loading; /* the machine is already reading the first record */
};

/* Addresses at which a program would get in the way of its loader. */
struct memory_region {
    uint32_t first, last;
    const char *trouble; /* completes "0040-0044 ..."; NULL ends a list */
};

/* The Microtan code that loads a format, for running it in the emulator. */
struct format_routines {
    bool are_in_rom;             /* commands of XBUG, rather than code in RAM */
    const char *speed_command;   /* typed once beforehand, or NULL */
    uint16_t entry;              /* where G starts a loader that is in RAM */
    uint16_t lowest_free;        /* the lowest address that the loader leaves alone */
    const char *failure_message; /* NULL if it prints P, F or C and an address */
    double pause_seconds;        /* after a loader that comes from the tape, for starting it */
};

/* A file that is saved beside a record's bytes. */
struct sidecar {
    const char *kind;   /* its key in JSON */
    const char *title;  /* what a catalogue calls it; NULL for no mention */
    const char *ending; /* such as ".bas" */
    bool renews_checks; /* so it would pass a damaged file off as good, and is not made */
    bool (*applies)(const struct record *record); /* NULL for always */

    /* False if what it has appended is incomplete. */
    bool (*write)(const struct format *format, const struct record *record, struct bytes *out,
                  struct tape_error *error);

    /* The same for a damaged file, with a flag for each byte; the error names what is doubtful.
     * NULL if `write` will do. */
    bool (*write_damaged)(const uint8_t *data, size_t size, const bool *doubtful, struct bytes *out,
                          struct tape_error *error);

    /* Only for a sidecar that keeps what the header said: its name is then the data file's and
     * `ending`. Sets the record's name and addresses. `name` is for messages. */
    bool (*read)(const char *name, const uint8_t *data, size_t size, struct record *record,
                 struct tape_error *error);
};

struct image;   /* audio/image.h */
struct stretch; /* program/stretch.h */

/* A file that holds a tape's bytes or half-cycles, and not its sound. */
struct image_type {
    const char *title, *extension; /* "UEF", ".uef" */
    bool (*recognise)(const uint8_t *start, size_t size);
    bool (*read)(struct image *image, const uint8_t *data, size_t size, struct tape_error *error);

    /* `out` starts empty, and the caller frees it. */
    bool (*write)(const struct tape_entry *entries, size_t count, struct bytes *out,
                  struct tape_error *error);
};

/* Every pointer but `summary` may be NULL. */
struct format {
    char name[16];
    const char *summary;

    /* What is on the tape. A format with a code of its own has a listener, and no frame or
     * layout. */
    struct frame frame;
    struct block_layout layout;
    const struct listener *listener;
    uint32_t clock_hz; /* of the processor, if a faster machine makes a faster tape */

    const char *status_basis; /* a remark for a catalogue, if `ok` means less than usual */

    /* What a record holds. */
    unsigned address_bits; /* 0 for bytes that belong nowhere in memory */
    bool has_exec;         /* every header has an entry point, meaningful or not */
    bool can_start;        /* the tape can start its program */
    bool joins_pieces;     /* one load brings in all the pieces of a program */

    /* What bytes that were read between two dropouts say of their own address, and what a block's
     * structure says of the value of one byte. */
    bool (*weigh_stretch)(const struct stretch *stretch, float *weights);
    void (*weigh_values)(const struct stretch *block, size_t offset, float *weights);

    /* Names. `make_name` turns what a user typed into a name on tape, and `typed_length` says how
     * much of a name on tape the user types; without it, all. */
    size_t longest_name; /* as typed */
    bool (*make_name)(const char *text, bool is_basic, struct record_name *name,
                      struct tape_error *error);
    size_t (*typed_length)(const struct record_name *name);

    /* Microtan BASIC. `for_basic` is the nearest format that its LOAD reads, perhaps this one. */
    const struct format *for_basic;
    bool (*is_basic)(const struct record *record);

    /* Writing. `write` appends one load, which is one entry unless the format joins pieces; without
     * it, `format_write` serves. `via` is the usual carrier of a loader that goes first. */
    bool (*write)(const struct tape_entry *entries, size_t count, struct pulses *pulses,
                  struct tape_error *error);
    const struct format *via;
    bool needs_unbroken_tone;    /* between records, as its loader takes noise for data */
    double least_leader_seconds; /* that its loader needs */

    /* Loading. The instructions are "To load it on MACHINE:", the steps, and the advice. */
    const char *machine;
    void (*explain)(struct steps *steps, const struct tape_entry *entries, size_t count);
    const char *load_advice;
    const struct memory_region *loader_memory;
    const struct format_routines *routines; /* NULL if the emulated Microtan cannot load it */

    /* Files on other computers. `from_text` appends the record for a text file, in a format whose
     * records are not a file's bytes as they stand. `name` is for messages. */
    bool (*from_text)(const char *name, const uint8_t *data, size_t size, struct bytes *out,
                      struct tape_error *error);
    const struct sidecar *sidecar;
    const struct image_type *image;
};

/* Plain bytes, with no header or check. */
static inline bool format_is_stream(const struct format *format) {
    return format->layout.read_header == NULL;
}

static inline bool format_is_guest(const struct format *format) {
    return format->layout.mark != NULL || format->layout.line_end != 0;
}

/* Whether it can bring in the loader of a format that has `via`. */
static inline bool format_is_carrier(const struct format *format) {
    return format->routines != NULL && format->via == NULL;
}

static inline bool format_holds_basic(const struct format *format, const struct record *record) {
    return format->is_basic != NULL && format->is_basic(record);
}

/* The format in which the machine's own routines read the start of the entry. */
static inline const struct format *entry_first_format(const struct tape_entry *entry) {
    if (entry->format->via == NULL)
        return entry->format;
    return entry->via != NULL ? entry->via : entry->format->via;
}

/* How much of a name a user types, and that much as printable text. */
size_t format_typed_length(const struct format *format, const struct record_name *name);

struct typed_name {
    char text[SAFE_TEXT_SIZE(RECORD_NAME_MAX)];
};

struct typed_name format_typed_name(const struct format *format, const struct record_name *name);

void steps_add(struct steps *steps, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds "Start the tape.", unless it starts by itself. */
void steps_start_tape(struct steps *steps);

/* Fails when the format cannot hold the record. */
bool format_check_record(const struct format *format, const struct record *record,
                         struct tape_error *error);

/* Appends leader, record and closing tone, but no silence. `timing` may be NULL. */
bool format_write(const struct format *format, const struct record *record,
                  const struct tape_timing *timing, struct pulses *pulses,
                  struct tape_error *error);

/* The same by parts, for writers of tape images. `format_block_bytes` appends the header, data and
 * check of one block, and returns the size of the header. */
size_t format_block_count(const struct format *format, const struct record *record);
size_t format_block_bytes(const struct format *format, const struct record *record, size_t number,
                          struct bytes *out);

/* One record as an image of the format's own type. It serves as a sidecar's `write`. */
bool format_write_image(const struct format *format, const struct record *record, struct bytes *out,
                        struct tape_error *error);

/* How many bytes follow `data_size` bytes of data as their check, all copies counted. */
size_t format_check_size(const struct block_layout *layout, size_t data_size);
