/* What the decoder gives back: files, how far each byte can be trusted, and what the signal was
 * like. The decoder owns all of it. */
#pragma once

#include "libtape/demod/quality.h"
#include "libtape/formats/format.h"

enum recovered_status {
    RECOVERED_OK,       /* read as recorded: every check passes, and no bit was a close call */
    RECOVERED_REPAIRED, /* it needed help, and the odds of any wrong byte are under 1 in 1000 */
    RECOVERED_MENDED,   /* it was damaged, and its check passes with bytes that a person gave */
    RECOVERED_DAMAGED,
};

enum byte_origin {
    ORIGIN_READ,     /* clear on the tape */
    ORIGIN_CLOSE,    /* a close call, or one that parity settled */
    ORIGIN_MERGED,   /* another channel or take was needed */
    ORIGIN_CHECKSUM, /* changed to satisfy the checksum or CRC */
    ORIGIN_LOST,     /* nothing was heard: a guess */
    ORIGIN_GIVEN,    /* a person gave it */
};

/* Where something was heard. Recordings and channels count from 0. */
struct tape_place {
    float seconds;
    uint16_t recording;
    uint8_t channel;
};

struct recovered_byte {
    struct tape_place place; /* of its start bit, in the take where it was clearest */
    float error_probability; /* the chance that it is wrong */
    uint8_t origin;          /* enum byte_origin */
    bool is_unplaced;        /* if it is doubtful: it was read clearly, and only its address is */
};

/* Offsets into the file's data, inclusive. */
struct byte_range {
    size_t first, last;
};

/* One pass of a file under the head, as one channel heard it. */
struct recovered_take {
    struct tape_place place; /* of its first start bit */
    float end_seconds;
    struct signal_quality quality;
    bool needed_help; /* of a block: this pass alone did not read it as recorded */
};

/* One pass of a block whose bytes are known, in a format with blocks. */
struct recovered_block {
    const struct format *format;
    struct block_header header;
    const uint8_t *data;
    struct recovered_take take;
};

/* What was heard of a block of a damaged file, kept for weighing it again. */
struct unsure_block {
    size_t offset, size; /* of its data, in the file's */
    struct slot *slots;  /* frame_run.h: the data, and then one copy of the check */
    enum block_check check;
    double fault_chance, error_probability; /* as in check.h */
    bool is_mended;
};

struct recovered_file {
    const struct format *format;
    struct record record; /* whole, with the best guess in doubtful places */
    enum recovered_status status;
    bool has_address;         /* false for a raw stream or a lost header; the start is then 0 */
    bool has_exec;            /* whether record.exec means anything */
    bool name_is_doubtful;    /* no check covers an XBUG name */
    bool address_is_doubtful; /* the header was lost or unclear: every byte is then doubtful */
    bool is_cut_short;        /* the signal ends before the file does */

    struct recovered_byte *bytes; /* one for each byte of the record */
    struct byte_range *doubtful;  /* in order; none unless the file is damaged */
    size_t doubtful_count;
    struct unsure_block *unsure_blocks; /* in order; none unless the file was damaged */
    size_t unsure_block_count;
    bool has_sum;                 /* one 8-bit sum covers all of it */
    int sum_on_tape;              /* -1 if it was not heard for certain */
    struct recovered_take *takes; /* at least one, earliest first */
    size_t take_count;
    unsigned *missing_blocks; /* in formats with blocks: the numbers that were never heard */
    size_t missing_block_count;
    struct recovered_block *good_blocks; /* in tape order, so a block heard twice is there twice */
    size_t good_block_count;
    bool is_oddly_numbered; /* as by copy protection: its blocks are taken in tape order */
};

/* About ten a second for each channel, while the receiver is following a signal. */
struct trace_point {
    struct tape_place place;
    float speed, level_db, snr_db;
};

enum { RECOVERED_MOST_CHANNELS = 8 };

struct recovered_recording {
    double seconds, rate;
    unsigned channels;
    bool is_image; /* a tape image, whose levels mean nothing */
    struct channel_levels levels[RECOVERED_MOST_CHANNELS];
};

/* Signal that is like data, and gave no file. */
struct unread_span {
    struct tape_place place;
    float end_seconds;
    const struct format
        *missing; /* if the span is a loader: the format that should have followed */
};

struct recovered_tape {
    struct recovered_file *files; /* in the order of their first takes */
    size_t file_count;
    struct recovered_recording *recordings;
    size_t recording_count;
    struct trace_point *trace; /* in order of time within each recording and channel */
    size_t trace_count;
    /* In formats with blocks. Each take counts, and a missing block is bad. */
    size_t good_blocks, bad_blocks;
    struct unread_span *unread; /* in order of recording and time */
    size_t unread_count;
};

/* Whether there is a file, none is damaged, and nothing is unread. */
bool recovered_tape_is_good(const struct recovered_tape *tape);

/* NULL if the byte lies in no such block. */
struct unsure_block *unsure_block_at(const struct recovered_file *file, size_t offset);

/* "ok", "repaired", "mended" or "damaged". */
const char *recovered_status_name(enum recovered_status status);
