#include "tools/host/sound/capture_file.h"

#include "libtape/audio/pcm.h"
#include "libtape/base/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SAMPLE_SIZE = 2 };

static bool cannot(const char *verb, const struct capture_file *file, struct tape_error *error) {
    return tape_fail(error, "%s: cannot %s: %s", file->name, verb, strerror(errno));
}

static bool write_all(int descriptor, const uint8_t *data, size_t size) {
    while (size > 0) {
        const ssize_t count = write(descriptor, data, size);
        if (count < 0)
            return false;
        data += count;
        size -= (size_t)count;
    }
    return true;
}

static bool write_header(const struct capture_file *file) {
    uint8_t bytes[WAV_HEADER_SIZE];
    wav_header_format(&file->header, bytes);
    return pwrite(file->descriptor, bytes, sizeof bytes, 0) == (ssize_t)sizeof bytes;
}

static bool open_stream(struct capture_file *file, int stream, struct tape_error *error) {
    struct wav_header endless = file->header;
    endless.data_size = WAV_UNKNOWN_SIZE;
    uint8_t bytes[WAV_HEADER_SIZE];
    wav_header_format(&endless, bytes);
    file->stream = stream;
    if (stream < 0 || !write_all(stream, bytes, sizeof bytes))
        return cannot("write", file, error);
    FILE *temporary = tmpfile();
    if (temporary) {
        file->descriptor = dup(fileno(temporary));
        fclose(temporary);
    }
    return file->descriptor >= 0 || cannot("keep a temporary copy", file, error);
}

static bool open_target(struct capture_file *file, const char *path, bool force,
                        struct tape_error *error) {
    if (strcmp(path, "-") == 0) {
        file->name = "standard output";
        if (isatty(STDOUT_FILENO))
            return tape_fail(error, "standard output is a terminal; pipe it, or name a file");
        return open_stream(file, dup(STDOUT_FILENO), error);
    }
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return open_stream(file, open(path, O_WRONLY), error);
    file->descriptor = open(path, O_RDWR | O_CREAT | (force ? O_TRUNC : O_EXCL), 0666);
    if (file->descriptor < 0 && errno == EEXIST)
        return tape_fail(error, "%s already exists; give --force to replace it", path);
    return file->descriptor >= 0 || cannot("create", file, error);
}

bool capture_file_create(struct capture_file *file, const char *path, bool force, uint32_t rate,
                         uint32_t channels, struct tape_error *error) {
    *file = (struct capture_file){
        .name = path,
        .header = {.rate = rate, .channels = channels, .sample_size = SAMPLE_SIZE},
        .descriptor = -1,
        .stream = -1};
    if (open_target(file, path, force, error)) {
        uint8_t bytes[WAV_HEADER_SIZE];
        wav_header_format(&file->header, bytes);
        if (write_all(file->descriptor, bytes, sizeof bytes))
            return true;
        cannot("write", file, error);
        if (file->stream < 0)
            unlink(path);
    }
    capture_file_close(file, &(struct tape_error){0});
    return false;
}

bool capture_file_append(struct capture_file *file, const int16_t *samples, size_t count,
                         struct tape_error *error) {
    uint8_t bytes[CAPTURE_BLOCK_SAMPLES * SAMPLE_SIZE];
    const size_t size = count * SAMPLE_SIZE;
    for (size_t i = 0; i < count; i++)
        pcm_store(bytes + i * SAMPLE_SIZE, SAMPLE_SIZE, (uint16_t)samples[i]);
    /* The samples go first, so that the header never claims more than the file holds. */
    if (!write_all(file->descriptor, bytes, size)) {
        cannot("write", file, error);
        if (ftruncate(file->descriptor, (off_t)(WAV_HEADER_SIZE + file->header.data_size)) != 0)
            cannot("remove a part-written block", file, error);
        return false;
    }
    file->header.data_size += size;
    return (write_header(file) && (file->stream < 0 || write_all(file->stream, bytes, size))) ||
           cannot("write", file, error);
}

bool capture_file_read(const struct capture_file *file, uint64_t first, float *samples,
                       size_t count, struct tape_error *error) {
    uint8_t bytes[CAPTURE_BLOCK_SAMPLES * SAMPLE_SIZE];
    const size_t size = count * SAMPLE_SIZE;
    const off_t offset = (off_t)(WAV_HEADER_SIZE + first * SAMPLE_SIZE);
    if (pread(file->descriptor, bytes, size, offset) != (ssize_t)size)
        return tape_fail(error, "%s: cannot read back what was recorded", file->name);
    for (size_t i = 0; i < count; i++)
        samples[i] = (int16_t)bytes_read_le(bytes + i * SAMPLE_SIZE, SAMPLE_SIZE) / 32768.0F;
    return true;
}

bool capture_file_close(struct capture_file *file, struct tape_error *error) {
    bool closed = true;
    if (file->stream >= 0)
        close(file->stream);
    else if (file->descriptor >= 0 && fsync(file->descriptor) != 0)
        closed = cannot("write", file, error);
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = file->stream = -1;
    return closed;
}
