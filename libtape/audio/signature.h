/* Tells kinds of audio file apart by their first bytes. */
#pragma once

#include "libtape/audio/byte_stream.h"

enum { SIGNATURE_SIZE = 4096 };

enum signature_reader { READ_BY_SNDFILE, READ_BY_MPG123, READ_BY_FFMPEG };

struct signature {
    const char *name;
    enum signature_reader reader;
    const char *demuxer; /* ffmpeg's name for the container, if ffmpeg reads it */
};

/* `start` holds the first SIGNATURE_SIZE bytes, or all of a shorter file. NULL means that it is
 * no audio that we know. */
const struct signature *signature_identify(const uint8_t *start, size_t size);

/* The same for what a stream holds next. It also looks behind an ID3 tag, however long. */
const struct signature *signature_of_stream(struct byte_stream *input);
