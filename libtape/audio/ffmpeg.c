#include "libtape/audio/ffmpeg.h"

#include "libtape/audio/reader.h"
#include "libtape/base/safe_text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { COMPLAINT_SIZE = 80 };

struct conversion {
    struct audio_source source;
    struct audio_source *wav; /* what ffmpeg writes */
    FILE *messages;           /* and what it says */
    pid_t process;            /* 0 once it has ended */
    uint64_t frames_read;
};

/* ffmpeg gets an open file and never a name, so no name can pass for an option or an address. It is
 * told the container, so no file can pass for a playlist that leads to others. Returns an errno. */
static int spawn(struct conversion *conversion, const char *demuxer, int input, int output) {
    // clang-format off
    const char *const arguments[] = {
        "ffmpeg", "-nostdin", "-loglevel", "error",
        "-protocol_whitelist", "file", "-f", demuxer, "-i", "file:/dev/stdin",
        "-map", "0:a:0", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1", NULL};
    // clang-format on
    const int streams[] = {input, output, fileno(conversion->messages)};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    for (int i = 0; !failure && i <= STDERR_FILENO; i++)
        failure = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    pid_t process = 0;
    if (!failure)
        failure =
            posix_spawnp(&process, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    conversion->process = failure ? 0 : process;
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* Returns the pipe that the WAV comes through, or NULL and sets errno. */
static FILE *start(struct conversion *conversion, const char *demuxer, FILE *input) {
    int ends[2];
    conversion->messages = tmpfile();
    if (!conversion->messages || lseek(fileno(input), 0, SEEK_SET) != 0 || pipe(ends) != 0)
        return NULL;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    const int failure = spawn(conversion, demuxer, fileno(input), ends[1]);
    close(ends[1]);
    FILE *output = failure ? NULL : fdopen(ends[0], "rb");
    if (!output) {
        close(ends[0]);
        errno = failure ? failure : ENOMEM;
    }
    return output;
}

/* Waits for ffmpeg to end. Returns false, with its first complaint, unless all went well. */
static bool finish(struct conversion *conversion, char complaint[COMPLAINT_SIZE]) {
    int status = 0;
    while (waitpid(conversion->process, &status, 0) < 0 && errno == EINTR) {
    }
    conversion->process = 0;
    char line[256] = "";
    if (fseek(conversion->messages, 0, SEEK_SET) != 0 ||
        !fgets(line, sizeof line, conversion->messages))
        snprintf(line, sizeof line, "%s", status != 0 ? "it stopped early" : "");
    const char *origin_end = line[0] == '[' ? strstr(line, "] ") : NULL; /* "[aac @ 0x55d0] " */
    const char *text = origin_end ? origin_end + 2 : line;
    safe_text_escape(complaint, COMPLAINT_SIZE, (const uint8_t *)text, strcspn(text, "\n"));
    return !complaint[0];
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    struct conversion *conversion = (struct conversion *)source;
    if (!audio_source_read(conversion->wav, samples, capacity, count, error))
        return false;
    conversion->frames_read += *count;
    char complaint[COMPLAINT_SIZE];
    if (*count < capacity && conversion->process && !finish(conversion, complaint))
        snprintf(source->note, sizeof source->note,
                 "the audio is cut or damaged (ffmpeg: %s); read %.1f s", complaint,
                 (double)conversion->frames_read / source->rate);
    return true;
}

static void close_conversion(struct audio_source *source) {
    struct conversion *conversion = (struct conversion *)source;
    audio_source_close(conversion->wav);
    if (conversion->process) {
        char complaint[COMPLAINT_SIZE];
        kill(conversion->process, SIGKILL);
        finish(conversion, complaint);
    }
    if (conversion->messages)
        fclose(conversion->messages);
    free(conversion);
}

static bool convert(struct conversion *conversion, const struct byte_stream *input,
                    const struct signature *signature, struct tape_error *error) {
    FILE *output = start(conversion, signature->demuxer, input->file);
    if (!output && errno == ENOENT)
        return tape_fail(error,
                         "%s: %s is read through ffmpeg, which is not installed; install it "
                         "(`sudo apt install ffmpeg`), or export WAV from Audacity",
                         input->name, signature->name);
    if (!output)
        return tape_fail(error, "%s: cannot start ffmpeg to read it: %s", input->name,
                         strerror(errno));
    struct byte_stream *wav = byte_stream_adopt(output, input->name, error);
    if (!wav)
        return false;
    uint8_t first = 0;
    if (byte_stream_peek(wav, 0, &first, 1) == 1) {
        conversion->wav = audio_reader_open(wav, error);
        return conversion->wav != NULL;
    }
    byte_stream_close(wav);
    char complaint[COMPLAINT_SIZE];
    finish(conversion, complaint);
    return tape_fail(error, "%s: this %s file is damaged or has no sound (ffmpeg: %s)", input->name,
                     signature->name, complaint);
}

struct audio_source *ffmpeg_open(struct byte_stream *input, const struct signature *signature,
                                 struct tape_error *error) {
    /* An MP4 file often has its index at the end, so a pipe will not do. */
    if (!byte_stream_make_file(input, error))
        return NULL;
    struct conversion *conversion = calloc(1, sizeof *conversion);
    if (!conversion) {
        tape_fail_memory(error);
        return NULL;
    }
    if (!convert(conversion, input, signature, error) || !conversion->wav) {
        close_conversion(&conversion->source);
        return NULL;
    }
    conversion->source = (struct audio_source){.rate = conversion->wav->rate,
                                               .channels = conversion->wav->channels,
                                               .read = read_frames,
                                               .close = close_conversion};
    return &conversion->source;
}
