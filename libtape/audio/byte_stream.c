#include "libtape/audio/byte_stream.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_SPOOL_GIB = 4, COPY_SIZE = 32768 };

struct byte_stream *byte_stream_adopt(FILE *file, const char *name, struct tape_error *error) {
    struct byte_stream *input = calloc(1, sizeof *input);
    if (!input) {
        if (file != stdin)
            fclose(file);
        tape_fail_memory(error);
        return NULL;
    }
    snprintf(input->name, sizeof input->name, "%s", name);
    input->file = file;
    return input;
}

struct byte_stream *byte_stream_open(const char *path, struct tape_error *error) {
    const bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (!file) {
        tape_fail(error, "%s: cannot open: %s", path, strerror(errno));
        return NULL;
    }
    struct byte_stream *input = byte_stream_adopt(file, standard ? "standard input" : path, error);
    struct stat status;
    if (!input || fstat(fileno(file), &status) != 0)
        return input;
    if (S_ISDIR(status.st_mode)) {
        tape_fail(error, "%s: this is a folder; name a file in it", path);
        byte_stream_close(input);
        return NULL;
    }
    if (S_ISREG(status.st_mode) && ftello(file) == 0) {
        input->seekable = true;
        input->size = (uint64_t)status.st_size;
    }
    return input;
}

struct byte_stream *byte_stream_open_memory(const char *name, const uint8_t *data, size_t size,
                                            struct tape_error *error) {
    FILE *file = fmemopen(NULL, size + 1, "w+b"); /* it wants room for a closing NUL */
    if (!file) {
        tape_fail_memory(error);
        return NULL;
    }
    struct byte_stream *input = byte_stream_adopt(file, name, error);
    if (!input)
        return NULL;
    input->seekable = true;
    input->size = size;
    if ((size > 0 && fwrite(data, 1, size, file) != size) || !byte_stream_seek(input, 0))
        input->failure = ENOMEM;
    return input;
}

void byte_stream_close(struct byte_stream *input) {
    if (!input)
        return;
    if (input->file != stdin)
        fclose(input->file);
    free(input->ahead);
    free(input);
}

static size_t read_stream(struct byte_stream *input, void *buffer, size_t size) {
    const size_t count = fread(buffer, 1, size, input->file);
    if (count < size && ferror(input->file) && !input->failure)
        input->failure = errno ? errno : EIO;
    return count;
}

size_t byte_stream_read(struct byte_stream *input, void *buffer, size_t size) {
    const size_t waiting = input->ahead_end - input->ahead_start;
    size_t count = waiting < size ? waiting : size;
    if (count > 0) {
        memcpy(buffer, input->ahead + input->ahead_start, count);
        input->ahead_start += count;
    }
    if (count < size)
        count += read_stream(input, (uint8_t *)buffer + count, size - count);
    input->position += count;
    return count;
}

bool byte_stream_read_all(struct byte_stream *input, struct bytes *content, size_t limit,
                          struct tape_error *error) {
    uint8_t piece[COPY_SIZE];
    size_t count = sizeof piece;
    while (count == sizeof piece && content->size <= limit && !content->failed) {
        count = byte_stream_read(input, piece, sizeof piece);
        bytes_append(content, piece, count);
    }
    return content->failed ? tape_fail_memory(error) : byte_stream_check(input, error);
}

static void look_ahead(struct byte_stream *input, size_t wanted) {
    if (input->ahead_start == input->ahead_end)
        input->ahead_start = input->ahead_end = 0;
    const size_t end = input->ahead_start + wanted;
    if (end <= input->ahead_end)
        return;
    uint8_t *grown = realloc(input->ahead, end);
    if (!grown) {
        input->failure = ENOMEM;
        return;
    }
    input->ahead = grown;
    input->ahead_end += read_stream(input, grown + input->ahead_end, end - input->ahead_end);
}

size_t byte_stream_peek(struct byte_stream *input, uint64_t skip, void *buffer, size_t size) {
    if (input->seekable) {
        const uint64_t position = input->position;
        const size_t count =
            byte_stream_seek(input, position + skip) ? byte_stream_read(input, buffer, size) : 0;
        byte_stream_seek(input, position);
        return count;
    }
    if (skip + size > BYTE_STREAM_MAX_LOOK_AHEAD)
        return 0;
    look_ahead(input, (size_t)skip + size);
    const size_t start = input->ahead_start + (size_t)skip;
    if (start >= input->ahead_end)
        return 0;
    const size_t count = input->ahead_end - start < size ? input->ahead_end - start : size;
    memcpy(buffer, input->ahead + start, count);
    return count;
}

bool byte_stream_seek(struct byte_stream *input, uint64_t position) {
    if (input->seekable) {
        if (position > input->size || fseeko(input->file, (off_t)position, SEEK_SET) != 0)
            return false;
        input->position = position;
    }
    while (input->position < position) {
        uint8_t unused[COPY_SIZE];
        const uint64_t left = position - input->position;
        if (byte_stream_read(input, unused, left < sizeof unused ? (size_t)left : sizeof unused) ==
            0)
            break;
    }
    return input->position == position;
}

static bool spool_failed(const struct byte_stream *input, struct tape_error *error) {
    return tape_fail(error, "%s: cannot keep a temporary copy: %s; pipe WAV, or name a file",
                     input->name, strerror(errno));
}

static bool spool(struct byte_stream *input, FILE *copy, struct tape_error *error) {
    uint8_t buffer[COPY_SIZE];
    for (size_t count; (count = byte_stream_read(input, buffer, sizeof buffer)) > 0;) {
        if (input->position > (uint64_t)MAX_SPOOL_GIB << 30)
            return tape_fail(error, "%s: only WAV can be piped past %d GiB; name a file instead",
                             input->name, MAX_SPOOL_GIB);
        if (fwrite(buffer, 1, count, copy) != count)
            return spool_failed(input, error);
    }
    if (fseeko(copy, 0, SEEK_SET) != 0)
        return spool_failed(input, error);
    return byte_stream_check(input, error);
}

bool byte_stream_make_file(struct byte_stream *input, struct tape_error *error) {
    if (input->seekable && fileno(input->file) >= 0)
        return true;
    input->position = 0;
    FILE *copy = tmpfile();
    if (!copy)
        return spool_failed(input, error);
    const bool copied = spool(input, copy, error);
    if (input->file != stdin)
        fclose(input->file);
    input->file = copy;
    input->seekable = true;
    input->size = input->position;
    input->position = 0;
    return copied;
}

bool byte_stream_check(const struct byte_stream *input, struct tape_error *error) {
    return !input->failure ||
           tape_fail(error, "%s: cannot read: %s", input->name, strerror(input->failure));
}
