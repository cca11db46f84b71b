/* The header of an uncompressed WAV file.
 *
 * libsndfile believes the length in a header, and will not write one to a pipe. Recorders that
 * were interrupted, or wrote to a pipe, or passed 4 GiB, leave a wrong length. So we handle the
 * header here, and give libsndfile only the samples.
 */
#pragma once

#include "libtape/audio/byte_stream.h"

enum { WAV_HEADER_SIZE = 44 };

/* What streaming programs write in place of a length. */
#define WAV_UNKNOWN_SIZE UINT32_MAX

struct wav_header {
    uint32_t rate, channels;
    uint32_t sample_size; /* in bytes */
    int encoding;         /* libsndfile's SF_FORMAT_ subtype */
    uint64_t data_offset;
    uint64_t data_size; /* as the header claims, or WAV_UNKNOWN_SIZE */
};

/* Peeks at the start of `input`. False if it is anything but an uncompressed WAV file. */
bool wav_header_find(struct byte_stream *input, struct wav_header *header);

/* Whether the samples can really end `skip` bytes past the input's position: what follows is
 * nothing, another chunk, a tag or another WAV file. */
bool wav_data_can_end(struct byte_stream *input, uint64_t skip);

/* From the end of the samples, moves past any chunks to the end of the input or to another file. */
void wav_skip_trailing_chunks(struct byte_stream *input);

/* Lays out a header for whole-number samples; `encoding` and `data_offset` are not used. A size
 * too large for the format is written as unknown. */
void wav_header_format(const struct wav_header *header, uint8_t bytes[WAV_HEADER_SIZE]);
