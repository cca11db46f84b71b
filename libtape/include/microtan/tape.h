/* Writes and recovers cassette tapes of the Microtan 65, the BBC Micro, the Oric and the Nascom.
 *
 *     microtan_encoder_new, _add..., _save or _read..., _free
 *     microtan_decoder_new, _add_recording or _add_samples..., _finish, _file..., _free
 *
 * A call that fails returns false or NULL, and fills in `error`, which may be NULL. The library
 * never prints or exits. Separate objects may be used in separate threads.
 *
 * Link with `pkg-config --cflags --libs microtan-tape`, or CMake's microtan::tape. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct microtan_tape_error {
    char message[512];
};

/* The names of the formats, from 0; NULL past the last. Raw ones, such as "raw-300-8N2", are not
 * listed. */
const char *microtan_format_name(size_t index);

struct microtan_encoder;
struct microtan_file;

/* Makes mono sound at `rate` samples a second, from 8000 to 192000, in one format. */
struct microtan_encoder *microtan_encoder_new(const char *format, uint32_t rate,
                                              struct microtan_tape_error *error);

/* For "turbo", before anything is added: the format of its loader, in place of "loadc0". */
bool microtan_encoder_set_via(struct microtan_encoder *encoder, const char *format,
                              struct microtan_tape_error *error);

/* Appends a file that loads at `start`, with its leader. A format without names ignores `name`,
 * which may then be NULL, and BASIC's data formats take text. Files are added before the sound is
 * taken. */
bool microtan_encoder_add(struct microtan_encoder *encoder, const char *name, uint32_t start,
                          const uint8_t *data, size_t size, struct microtan_tape_error *error);

/* Appends a program file of any type that has its own addresses, BASIC text included. */
bool microtan_encoder_add_program(struct microtan_encoder *encoder, const char *path,
                                  struct microtan_tape_error *error);

/* Appends a file that a decoder gave, by that very pointer. Refuses one that is damaged. */
bool microtan_encoder_add_file(struct microtan_encoder *encoder, const struct microtan_file *file,
                               struct microtan_tape_error *error);

/* Sets the entry point of what was added last. With `run`, a turbo or Oric tape starts it. */
bool microtan_encoder_set_entry(struct microtan_encoder *encoder, uint32_t address, bool run,
                                struct microtan_tape_error *error);

/* What is on the tape, what to type to load it, and any warnings. It lasts as long as the encoder,
 * to which no more can then be added. */
const char *microtan_encoder_describe(struct microtan_encoder *encoder,
                                      struct microtan_tape_error *error);

/* Takes the next samples, from -1 to 1. `*count` is less than `capacity` only at the end. */
bool microtan_encoder_read(struct microtan_encoder *encoder, float *samples, size_t capacity,
                           size_t *count, struct microtan_tape_error *error);

/* Takes all the sound that is left, as a WAV file, or FLAC if `path` ends in ".flac"; or the whole
 * tape as an image, for ".uef", ".tap" or ".cas". The file
 * appears whole or not at all, and replaces one that exists. */
bool microtan_encoder_save(struct microtan_encoder *encoder, const char *path,
                           struct microtan_tape_error *error);

/* NULL is allowed. */
void microtan_encoder_free(struct microtan_encoder *encoder);

enum microtan_file_status {
    MICROTAN_FILE_OK,       /* read as recorded */
    MICROTAN_FILE_REPAIRED, /* the odds of any wrong byte are under 1 in 1000 */
    MICROTAN_FILE_DAMAGED
};

/* Belongs to the decoder. Later versions may add members at the end. */
struct microtan_file {
    const char *format;
    const char *name; /* printable ASCII, with \xHH for any other byte and \\ for a backslash */
    enum microtan_file_status status;
    bool has_address; /* false for a raw stream or a lost header */
    uint32_t start;
    const uint8_t *data;  /* whole, with the best guess in doubtful places */
    const bool *doubtful; /* for each byte; all false unless the file is damaged */
    size_t size;
    double seconds; /* where it starts in the first recording that has it */
    bool has_entry;
    uint32_t entry;
    bool is_basic; /* a Microtan BASIC program */
};

/* Writes a file that a decoder gave, by that very pointer, as the type of program file that the
 * extension names, such as ".hex" or ".bas". Replaces one that exists. Refuses a damaged file. */
bool microtan_file_save(const struct microtan_file *file, const char *path,
                        struct microtan_tape_error *error);

struct microtan_decoder;

/* A `format` of NULL finds every format. Takes of one file are merged, across
 * channels and recordings. After a failure, only microtan_decoder_free may be called. */
struct microtan_decoder *microtan_decoder_new(const char *format,
                                              struct microtan_tape_error *error);

/* Before any input: has `on_file` called soon after each file ends on tape, with all that is known
 * of it so far, and so again for a second take. The file lasts only for the call, which must not
 * use the decoder. */
typedef void microtan_file_callback(void *context, const struct microtan_file *file);
bool microtan_decoder_on_file(struct microtan_decoder *decoder, microtan_file_callback *on_file,
                              void *context, struct microtan_tape_error *error);

/* Reads an audio file or a tape image. */
bool microtan_decoder_add_recording(struct microtan_decoder *decoder, const char *path,
                                    struct microtan_tape_error *error);

/* Reads interleaved samples, with full scale at -1 and 1. Successive calls with the same rate and
 * channels continue one recording. */
bool microtan_decoder_add_samples(struct microtan_decoder *decoder, const float *samples,
                                  size_t frames, uint32_t rate, uint32_t channels,
                                  struct microtan_tape_error *error);

/* Ends the input, and makes the files available. */
bool microtan_decoder_finish(struct microtan_decoder *decoder, struct microtan_tape_error *error);

/* The files in tape order, from 0; NULL past the last. They last until the decoder is freed. */
const struct microtan_file *microtan_decoder_file(const struct microtan_decoder *decoder,
                                                  size_t index);

/* NULL is allowed. */
void microtan_decoder_free(struct microtan_decoder *decoder);

#ifdef __cplusplus
}
#endif
