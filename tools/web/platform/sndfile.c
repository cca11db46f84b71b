/* The part of libsndfile that turns the samples of a WAV file into numbers. The header, and any
 * damage to it, are libtape's business. */
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/bytes.h"

enum { BLOCK_SIZE = 16384 * 8 };

struct sf_private_tag {
    sf_vio_read read;
    void *context;
    int encoding;
    size_t channels, sample_size;
    uint8_t block[BLOCK_SIZE];
};

static size_t sample_size_of(int encoding) {
    switch (encoding) {
    case SF_FORMAT_PCM_16:
        return 2;
    case SF_FORMAT_PCM_24:
        return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
        return 4;
    case SF_FORMAT_DOUBLE:
        return 8;
    default:
        return 1;
    }
}

/* ITU-T G.711, on the scale of 16 bits. */

static int expand_mu_law(uint8_t stored) {
    const int code = ~stored;
    const int size = (((code & 0x0F) << 3) + 0x84) << (code >> 4 & 7);
    return code & 0x80 ? 0x84 - size : size - 0x84;
}

static int expand_a_law(uint8_t stored) {
    const int code = stored ^ 0x55;
    const int segment = code >> 4 & 7;
    const int step = (code & 0x0F) << 4;
    const int size = segment == 0 ? step + 8 : (step + 0x108) << (segment - 1);
    return code & 0x80 ? size : -size;
}

static float sample_at(const SNDFILE *file, const uint8_t *bytes) {
    float single;
    double twice;
    switch (file->encoding) {
    case SF_FORMAT_PCM_U8:
        return (float)(bytes[0] - 128) / 128;
    case SF_FORMAT_ULAW:
        return (float)expand_mu_law(bytes[0]) / 32768;
    case SF_FORMAT_ALAW:
        return (float)expand_a_law(bytes[0]) / 32768;
    case SF_FORMAT_FLOAT:
        memcpy(&single, bytes, sizeof single);
        return single;
    case SF_FORMAT_DOUBLE:
        memcpy(&twice, bytes, sizeof twice);
        return (float)twice;
    default:
        return (float)(int32_t)(bytes_read_le(bytes, file->sample_size)
                                << (32 - 8 * file->sample_size)) /
               2147483648.0F;
    }
}

SNDFILE *sf_open_virtual(SF_VIRTUAL_IO *io, int mode, SF_INFO *info, void *context) {
    if (mode != SFM_READ || (info->format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RAW)
        return NULL;
    SNDFILE *file = malloc(sizeof *file);
    if (!file)
        return NULL;
    file->read = io->read;
    file->context = context;
    file->encoding = info->format & SF_FORMAT_SUBMASK;
    file->channels = (size_t)info->channels;
    file->sample_size = sample_size_of(file->encoding);
    return file;
}

const char *sf_strerror(SNDFILE *file) {
    (void)file;
    return "it is not uncompressed WAV";
}

/* Only for 16-bit samples, which are little-endian in WebAssembly as in the file. */
sf_count_t sf_readf_short(SNDFILE *file, short *samples, sf_count_t frames) {
    const sf_count_t frame_size = (sf_count_t)(file->channels * sizeof *samples);
    return file->read(samples, frames * frame_size, file->context) / frame_size;
}

sf_count_t sf_readf_float(SNDFILE *file, float *samples, sf_count_t frames) {
    const sf_count_t frame_size = (sf_count_t)(file->channels * file->sample_size);
    if (frames > BLOCK_SIZE / frame_size)
        frames = BLOCK_SIZE / frame_size;
    frames = file->read(file->block, frames * frame_size, file->context) / frame_size;
    for (size_t i = 0; i < (size_t)frames * file->channels; i++)
        samples[i] = sample_at(file, file->block + i * file->sample_size);
    return frames;
}

int sf_close(SNDFILE *file) {
    free(file);
    return 0;
}
