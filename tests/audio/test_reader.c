#include "libtape/audio/pcm.h"
#include "libtape/audio/recording.h"
#include "libtape/audio/wav_header.h"
#include "libtape/base/array.h"
#include "tests/audio/samples.h"
#include "tests/support/support.h"

#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FRAMES = 20000, CHANNELS = 2, RATE = 48000, AT_DATA_SIZE = 40, DATA_SIZE = FRAMES * 4 };

enum route { BY_NAME, BY_PIPE, IN_MEMORY, ROUTES };

static double signal_at(size_t frame, size_t channel) {
    return 0.5 * sin(2 * M_PI * 1200 * (double)(frame * (channel + 1)) / RATE);
}

/* Made by libsndfile, and not by our writer. */
static struct bytes make_file(int format) {
    static float values[FRAMES * CHANNELS];
    for (size_t i = 0; i < ARRAY_COUNT(values); i++)
        values[i] = (float)signal_at(i / CHANNELS, i % CHANNELS);
    const char *path = support_scratch_path("made");
    SF_INFO info = {.samplerate = RATE, .channels = CHANNELS, .format = format};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    assert_non_null(file);
    assert_int_equal(sf_writef_float(file, values, FRAMES), FRAMES);
    sf_close(file);
    return support_read_file(path);
}

static struct audio_source *open_pipe(const struct bytes *file, struct tape_error *error) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    if (fork() == 0) {
        close(ends[0]);
        _exit(write(ends[1], file->data, file->size) < 0);
    }
    close(ends[1]);
    struct audio_source *source = recording_open(support_format("/dev/fd/%d", ends[0]), error);
    close(ends[0]);
    return source;
}

static struct audio_source *open_by(enum route route, const struct bytes *file,
                                    struct tape_error *error) {
    if (route == BY_PIPE)
        return open_pipe(file, error);
    if (route == IN_MEMORY)
        return recording_open_memory("tape", file->data, file->size, error);
    return recording_open(support_write_file("tape.bin", file->data, file->size), error);
}

/* Checks the signal, and returns the note. */
static const char *assert_reads(enum route route, const struct bytes *file, size_t frames,
                                double tolerance) {
    struct tape_error error;
    struct samples samples = samples_read(open_by(route, file, &error), 3001, &error);
    assert_int_equal(samples.source.rate, RATE);
    assert_int_equal(samples.source.channels, CHANNELS);
    assert_int_equal(samples.frames, frames);
    for (size_t i = 2000; i + 2000 < frames * CHANNELS; i++) /* lossy formats blur the ends */
        assert_near(samples.values[i], signal_at(i / CHANNELS, i % CHANNELS), tolerance);
    free(samples.values);
    if (route == BY_PIPE)
        wait(NULL);
    return support_format("%s", samples.source.note);
}

static void every_kind_is_read_by_content_from_anywhere(void **state) {
    (void)state;
    const struct {
        int format;
        double tolerance;
    } kinds[] = {
        {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, 0.01},
        {SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, 1e-6},
        {SF_FORMAT_WAV | SF_FORMAT_PCM_32, 1e-6},
        {SF_FORMAT_WAVEX | SF_FORMAT_FLOAT, 1e-6},
        {SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 1e-6},
        {SF_FORMAT_WAV | SF_FORMAT_ULAW, 0.02},
        {SF_FORMAT_WAV | SF_FORMAT_ALAW, 0.02},
        {SF_FORMAT_RF64 | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_W64 | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_AIFF | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_AU | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_CAF | SF_FORMAT_ALAC_16, 1e-4},
        {SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 1e-4},
        {SF_FORMAT_OGG | SF_FORMAT_VORBIS, 0.1},
        {SF_FORMAT_OGG | SF_FORMAT_OPUS, 0.1},
        {SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, 0.1},
        {SF_FORMAT_WAV | SF_FORMAT_PCM_16 | SF_ENDIAN_BIG, 1e-4},
    };
    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        struct bytes file = make_file(kinds[i].format);
        assert_true(recording_recognise(file.data, file.size));
        for (enum route route = 0; route < ROUTES; route++)
            assert_string_equal(assert_reads(route, &file, FRAMES, kinds[i].tolerance), "");
        bytes_free(&file);
    }
}

static void a_wrong_length_in_a_wav_header_is_repaired(void **state) {
    (void)state;
    const struct {
        uint32_t claimed;
        const char *note;
    } cases[] = {{0, "too short"},
                 {4000, "too short"},
                 {50 * DATA_SIZE, "claims more"},
                 {0x7ffff000, ""},
                 {0xffffffff, ""}};
    struct bytes file = make_file(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        pcm_store(file.data + 4, 4, cases[i].claimed);
        pcm_store(file.data + AT_DATA_SIZE, 4, cases[i].claimed);
        const char *note = assert_reads(BY_NAME, &file, FRAMES, 1e-4);
        assert_contains(note, cases[i].note);
        assert_int_equal(!*note, !*cases[i].note);
        assert_reads(BY_PIPE, &file, FRAMES, 1e-4);
    }
    bytes_free(&file);
}

static void tags_after_the_samples_are_not_sound(void **state) {
    (void)state;
    const char tags[][12] = {"LIST\x20\0\0\0INFO", "ID3\x03\0\0\0\0\0\x20", "TAGSide one"};
    for (size_t i = 0; i < ARRAY_COUNT(tags); i++) {
        struct bytes file = make_file(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
        bytes_append(&file, tags[i], sizeof tags[i]);
        bytes_fill(&file, 'x', 28);
        for (enum route route = 0; route < ROUTES; route++)
            assert_string_equal(assert_reads(route, &file, FRAMES, 1e-4), "");
        bytes_free(&file);
    }
}

static void a_cut_file_gives_what_it_has_and_says_so(void **state) {
    (void)state;
    struct bytes file = make_file(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    file.size = WAV_HEADER_SIZE + DATA_SIZE / 2 + 3; /* in the middle of a sample */
    assert_contains(assert_reads(BY_NAME, &file, FRAMES / 2, 1e-4), "claims more");
    assert_contains(assert_reads(BY_PIPE, &file, FRAMES / 2, 1e-4), "cut or damaged");
    bytes_free(&file);

    file = make_file(SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
    file.size /= 2;
    assert_contains(assert_reads(BY_NAME, &file, 8192, 1e-4),
                    "cut or damaged after 0.2 s of 0.4 s");
    bytes_free(&file);
}

static void samples_that_are_not_numbers_become_silence(void **state) {
    (void)state;
    const float poison[] = {NAN, INFINITY, -1e30F, 0.25F};
    struct bytes file = make_file(SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    for (size_t i = 0; i < ARRAY_COUNT(poison); i++) {
        uint32_t bits = 0;
        memcpy(&bits, &poison[i], sizeof bits);
        pcm_store(file.data + file.size - sizeof poison + 4 * i, 4, bits);
    }
    struct tape_error error;
    struct samples samples = samples_read(open_by(IN_MEMORY, &file, &error), 1000, &error);
    const float expected[] = {0, 0, 0, 0.25F};
    assert_memory_equal(samples.values + FRAMES * CHANNELS - 4, expected, sizeof expected);
    free(samples.values);
    bytes_free(&file);
}

static void assert_refused(const void *data, size_t size, const char *message) {
    struct bytes file = {0};
    bytes_append(&file, data, size);
    for (enum route route = 0; route < ROUTES; route++) {
        struct tape_error error;
        assert_null(open_by(route, &file, &error));
        assert_contains(error.message, message);
    }
    bytes_free(&file);
}

static void what_cannot_be_read_is_named_with_a_cure(void **state) {
    (void)state;
    assert_refused("", 0, "empty");
    assert_refused("10 PRINT \"HELLO\"\n", 17, "not a recording");
    assert_refused("\0\0\0\x20"
                   "ftypM4A ",
                   12, "ffmpeg"); /* which finds it damaged, or is not installed */
    assert_refused("PK\3\4....", 8, "unpack it first");
    assert_refused("RIFF\0\0\0\0WAVEfmt ", 16, "WAV file is damaged");
    uint8_t header[WAV_HEADER_SIZE];
    wav_header_format(&(struct wav_header){.rate = 1, .channels = 1, .sample_size = 2}, header);
    assert_refused(header, sizeof header, "rate of 1 Hz");
    wav_header_format(&(struct wav_header){.rate = RATE, .channels = 99, .sample_size = 2}, header);
    assert_refused(header, sizeof header, "99 channels");

    struct tape_error error;
    assert_null(recording_open(support_scratch_path(""), &error));
    assert_contains(error.message, "folder");
    assert_null(recording_open("no-such.wav", &error));
    assert_contains(error.message, "no-such.wav: cannot open");
}

static void a_program_is_not_taken_for_a_recording(void **state) {
    (void)state;
    uint8_t program[RECORDING_SIGNATURE_SIZE];
    support_random_fill(&(struct support_random){7}, program, sizeof program);
    const uint8_t starts[][4] = {{0xff, 0xfb, 0x90, 0},
                                 {0xff, 0xfe, ':', 0},
                                 {0xff, 0xf1, 0x50, 0x80},
                                 {0x1f, 0x8b, 8, 0},
                                 {'I', 'D', '3', '='}};
    for (size_t i = 0; i < ARRAY_COUNT(starts); i++) {
        memcpy(program, starts[i], sizeof starts[i]);
        assert_false(recording_recognise(program, sizeof program));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_is_read_by_content_from_anywhere),
        cmocka_unit_test(a_wrong_length_in_a_wav_header_is_repaired),
        cmocka_unit_test(tags_after_the_samples_are_not_sound),
        cmocka_unit_test(a_cut_file_gives_what_it_has_and_says_so),
        cmocka_unit_test(samples_that_are_not_numbers_become_silence),
        cmocka_unit_test(what_cannot_be_read_is_named_with_a_cure),
        cmocka_unit_test(a_program_is_not_taken_for_a_recording),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
