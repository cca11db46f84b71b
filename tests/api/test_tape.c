/* The public interface, microtan/tape.h. */
#include "tests/support/support.h"

#include <stdio.h>
#include <string.h>

#include "microtan/tape.h"

enum { RATE = 22050, SIZE = 200, CHUNK = 1000 };

static struct microtan_encoder *encode(const char *format, uint8_t *data) {
    support_random_fill(&(struct support_random){1}, data, SIZE);
    struct microtan_encoder *encoder = microtan_encoder_new(format, RATE, NULL);
    assert_non_null(encoder);
    assert_true(microtan_encoder_add(encoder, "DEMO", 0x0C80, data, SIZE, NULL));
    return encoder;
}

/* Silences five chunks on their way, from the one numbered `silenced`. */
static const struct microtan_file *pipe_samples(struct microtan_encoder *encoder,
                                                struct microtan_decoder *decoder, size_t silenced) {
    float samples[CHUNK];
    for (size_t count = CHUNK, number = 0; count == CHUNK; number++) {
        assert_true(microtan_encoder_read(encoder, samples, CHUNK, &count, NULL));
        if (number >= silenced && number < silenced + 5)
            memset(samples, 0, sizeof samples);
        assert_true(microtan_decoder_add_samples(decoder, samples, count, RATE, 1, NULL));
    }
    assert_true(microtan_decoder_finish(decoder, NULL));
    assert_non_null(microtan_decoder_file(decoder, 0));
    assert_null(microtan_decoder_file(decoder, 1));
    return microtan_decoder_file(decoder, 0);
}

static void samples_come_back_as_the_file(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"loadc0", ""}, {"xbug-fast", "DEMO  .A"}, {"bbc-1200", "DEMO"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint8_t data[SIZE];
        struct microtan_encoder *encoder = encode(cases[i][0], data);
        struct microtan_decoder *decoder = microtan_decoder_new(NULL, NULL);
        const struct microtan_file *file = pipe_samples(encoder, decoder, SIZE_MAX);
        assert_string_equal(file->format, cases[i][0]);
        assert_string_equal(file->name, cases[i][1]);
        assert_int_equal(file->status, MICROTAN_FILE_OK);
        assert_int_equal(file->start, 0x0C80);
        assert_int_equal(file->size, SIZE);
        assert_memory_equal(file->data, data, SIZE);
        microtan_decoder_free(decoder);
        microtan_encoder_free(encoder);
    }
}

static void every_wrong_byte_is_marked_doubtful(void **state) {
    (void)state;
    uint8_t data[SIZE];
    struct microtan_encoder *encoder = encode("loadc0", data);
    struct microtan_decoder *decoder = microtan_decoder_new("loadc0", NULL);
    const struct microtan_file *file = pipe_samples(encoder, decoder, 9 * RATE / CHUNK);
    assert_int_equal(file->status, MICROTAN_FILE_DAMAGED);
    assert_int_equal(file->size, SIZE);
    assert_false(file->doubtful[0]);
    for (size_t i = 0; i < SIZE; i++)
        assert_true(file->data[i] == data[i] || file->doubtful[i]);
    struct microtan_encoder *copy = microtan_encoder_new("loadc0", RATE, NULL);
    assert_false(microtan_encoder_add_file(copy, file, NULL));
    assert_false(microtan_file_save(file, support_scratch_path("damaged.hex"), NULL));
    microtan_encoder_free(copy);
    microtan_decoder_free(decoder);
    microtan_encoder_free(encoder);
}

/* Frees the encoder. */
static struct microtan_decoder *play(struct microtan_encoder *encoder) {
    struct microtan_decoder *decoder = microtan_decoder_new(NULL, NULL);
    pipe_samples(encoder, decoder, SIZE_MAX);
    microtan_encoder_free(encoder);
    return decoder;
}

static void every_format_that_is_listed_is_written_and_found(void **state) {
    (void)state;
    static const char text[] = "A LINE OF TEXT SUITS THEM ALL\r";
    size_t count = 0;
    for (const char *format; (format = microtan_format_name(count)); count++) {
        struct microtan_encoder *encoder = microtan_encoder_new(format, RATE, NULL);
        assert_true(
            microtan_encoder_add(encoder, "A", 0x1000, (const uint8_t *)text, strlen(text), NULL));
        struct microtan_decoder *decoder = play(encoder);
        const struct microtan_file *file = microtan_decoder_file(decoder, 0);
        assert_string_equal(file->format, format);
        assert_int_equal(file->status, MICROTAN_FILE_OK);
        assert_int_equal(file->size, strlen(text));
        assert_memory_equal(file->data, text, file->size);
        microtan_decoder_free(decoder);
    }
    assert_true(count >= 6);
}

static void entry_points_go_on_tape_and_come_back(void **state) {
    (void)state;
    uint8_t data[SIZE] = {0};
    struct microtan_encoder *turbo = microtan_encoder_new("turbo", RATE, NULL);
    assert_true(microtan_encoder_set_via(turbo, "xbug-fast", NULL));
    assert_true(microtan_encoder_add(turbo, "GAME", 0x0C80, data, SIZE, NULL));
    assert_true(microtan_encoder_set_entry(turbo, 0x0C90, true, NULL));
    assert_contains(microtan_encoder_describe(turbo, NULL), "Type F,GAME");
    struct microtan_encoder *bbc = encode("bbc-1200", data);
    assert_false(microtan_encoder_set_entry(bbc, 0x0C90, true, NULL));
    assert_true(microtan_encoder_set_entry(bbc, 0x0C90, false, NULL));
    struct microtan_decoder *decoders[] = {play(turbo), play(bbc)};
    for (size_t i = 0; i < 2; i++) {
        assert_true(microtan_decoder_file(decoders[i], 0)->has_entry);
        assert_int_equal(microtan_decoder_file(decoders[i], 0)->entry, 0x0C90);
        microtan_decoder_free(decoders[i]);
    }
}

static void a_basic_tape_that_was_just_read_is_written_back(void **state) {
    (void)state;
    static const char listing[] = "10 PRINT \"HI\"\n";
    FILE *source = fopen(support_scratch_path("hi.bas"), "w");
    fputs(listing, source);
    fclose(source);
    struct microtan_encoder *encoder = microtan_encoder_new("xbug-fast", RATE, NULL);
    assert_true(microtan_encoder_add_program(encoder, support_scratch_path("hi.bas"), NULL));
    struct microtan_decoder *first = play(encoder);

    static const char *const formats[] = {"xbug-fast", "xbug-cuts"};
    for (size_t i = 0; i < 2; i++) {
        encoder = microtan_encoder_new(formats[i], RATE, NULL);
        assert_true(microtan_encoder_add_file(encoder, microtan_decoder_file(first, 0), NULL));
        assert_contains(microtan_encoder_describe(encoder, NULL), "type LOAD");
        struct microtan_decoder *second = play(encoder);
        const struct microtan_file *file = microtan_decoder_file(second, 0);
        assert_string_equal(file->name, "HI    .B");
        assert_true(file->is_basic);
        assert_true(microtan_file_save(file, support_scratch_path("back.bas"), NULL));
        microtan_decoder_free(second);

        char text[64] = "";
        FILE *saved = fopen(support_scratch_path("back.bas"), "r");
        assert_int_equal(fread(text, 1, sizeof text - 1, saved), strlen(listing));
        fclose(saved);
        assert_string_equal(text, listing);
    }
    microtan_decoder_free(first);
}

static void note_name(void *context, const struct microtan_file *file) {
    char *names = context;
    names[strlen(names)] = file->name[0];
}

static void each_file_is_announced_while_the_tape_still_plays(void **state) {
    (void)state;
    uint8_t data[SIZE];
    struct microtan_encoder *encoder = encode("xbug-fast", data);
    assert_true(microtan_encoder_add(encoder, "NEXT", 0x0400, data, 20, NULL));
    char names[8] = "";
    struct microtan_decoder *decoder = microtan_decoder_new(NULL, NULL);
    assert_true(microtan_decoder_on_file(decoder, note_name, names, NULL));
    float samples[CHUNK];
    for (size_t count = CHUNK; count == CHUNK;) {
        assert_true(microtan_encoder_read(encoder, samples, CHUNK, &count, NULL));
        assert_true(microtan_decoder_add_samples(decoder, samples, count, RATE, 1, NULL));
    }
    assert_int_equal(names[0], 'D');
    assert_true(microtan_decoder_finish(decoder, NULL));
    assert_string_equal(names, "DN");
    microtan_decoder_free(decoder);
    microtan_encoder_free(encoder);
}

static void misuse_is_an_error_with_a_message(void **state) {
    (void)state;
    struct microtan_tape_error error;
    assert_null(microtan_encoder_new("cassette", RATE, &error));
    assert_contains(error.message, "xbug-fast");
    assert_null(microtan_encoder_new("loadc0", 100, &error));
    assert_contains(error.message, "sample rate");

    uint8_t data[SIZE];
    struct microtan_encoder *encoder = encode("loadc0", data);
    assert_false(microtan_encoder_add(encoder, NULL, 0xFFFF, data, 2, &error));
    assert_contains(error.message, "FFFF");
    assert_true(microtan_encoder_save(encoder, support_scratch_path("tape.wav"), &error));
    assert_false(microtan_encoder_add(encoder, NULL, 0x400, data, 2, &error));
    microtan_encoder_free(encoder);

    struct microtan_decoder *decoder = microtan_decoder_new(NULL, &error);
    assert_true(microtan_decoder_finish(decoder, &error));
    assert_null(microtan_decoder_file(decoder, 0));
    assert_false(microtan_decoder_add_recording(decoder, support_scratch_path("tape.wav"), &error));
    assert_contains(error.message, "has finished");
    microtan_decoder_free(decoder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_come_back_as_the_file),
        cmocka_unit_test(every_wrong_byte_is_marked_doubtful),
        cmocka_unit_test(every_format_that_is_listed_is_written_and_found),
        cmocka_unit_test(entry_points_go_on_tape_and_come_back),
        cmocka_unit_test(a_basic_tape_that_was_just_read_is_written_back),
        cmocka_unit_test(each_file_is_announced_while_the_tape_still_plays),
        cmocka_unit_test(misuse_is_an_error_with_a_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
