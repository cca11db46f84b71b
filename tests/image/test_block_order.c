/* Which BBC blocks make a file, from UEF images of odd and awkward tapes. */
#include "libtape/audio/recording.h"
#include "libtape/base/array.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/acorn/uef_writer.h"
#include "libtape/recover/decoder.h"
#include "tests/support/support.h"
#include "tools/jobs/decode/remaster.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 256, LOCKED = 1 };
enum route { AS_BYTES, AS_SOUND };

static bool has_mark(const char *marks, char mark) {
    return memchr(marks, mark, strcspn(marks, " ")) != NULL;
}

/* A script is a word for each block: the letter that fills it, its number in hex, and marks.
 *
 *     .  the last block     @  another address     !  another entry point     '  another name
 *     ~  at 300 baud        =  two stop bits       +  even parity             ?  a wrong CRC
 *     _  after a long pause                        -  odd parity
 *     >  after a pause that could hold a block */
static void add_block(struct uef_writer *writer, const char *word, double leader_seconds) {
    char *marks = NULL;
    uint8_t data[BLOCK];
    for (size_t i = 0; i < BLOCK; i++)
        data[i] = (uint8_t)((size_t)word[0] + i * i);
    const unsigned number = (unsigned)strtoul(word + 1, &marks, 16);
    const struct block_header header = {.name = {{has_mark(marks, '\'') ? 'B' : 'A'}, 1},
                                        .start = has_mark(marks, '@') ? 0x3000 : 0x1900,
                                        .exec = has_mark(marks, '!') ? 0x8023 : 0x1900,
                                        .data_size = BLOCK,
                                        .number = number,
                                        .is_last = has_mark(marks, '.'),
                                        .attributes = LOCKED};
    struct format format = has_mark(marks, '~') ? format_bbc_300 : format_bbc_1200;
    format.frame.stop_bits = has_mark(marks, '=') ? 2 : 1;
    format.frame.parity = has_mark(marks, '+')   ? PARITY_EVEN
                          : has_mark(marks, '-') ? PARITY_ODD
                                                 : PARITY_NONE;
    const double pause = has_mark(marks, '_') ? 20 : has_mark(marks, '>') ? 3.5 : 0;
    const struct record record = {.data = data, .size = BLOCK, .block = &header};
    const struct tape_timing timing = {leader_seconds + pause, 0.1, 1};
    assert_true(uef_writer_add_record(writer, &format, &record, &timing, NULL));
    if (has_mark(marks, '?'))
        writer->image.data[writer->image.size - 100] ^= 1;
}

static struct bytes make_image(const char *script) {
    struct uef_writer writer = uef_writer_start();
    for (const char *word = script; word; word = strchr(word, ' ')) {
        word += *word == ' ';
        add_block(&writer, word, word == script ? 1.5 : 0.5);
    }
    return writer.image;
}

/* Frees the image. */
static struct decoder *decode(struct bytes image, enum route route) {
    enum { FRAMES = 4096 };
    struct tape_error error;
    struct decoder *decoder = decoder_new(NULL, &error);
    struct audio_source *source = recording_open_memory("a.uef", image.data, image.size, &error);
    assert_non_null(source);
    assert_true(decoder_begin_recording(decoder, source->rate, 1, &error));
    assert_true(route == AS_SOUND || decoder_feed_image(decoder, source->image, &error));
    for (size_t count = FRAMES; count == FRAMES;) {
        float samples[FRAMES];
        assert_true(audio_source_read(source, samples, FRAMES, &count, &error) &&
                    decoder_feed(decoder, samples, count, &error));
        assert_true(route == AS_SOUND || count == 0);
    }
    audio_source_close(source);
    bytes_free(&image);
    return decoder;
}

/* Each file as the letters of its blocks, with - for a missing one, and its status. */
static const char *outcome(const char *script, enum route route) {
    struct decoder *decoder = decode(make_image(script), route);
    const struct recovered_tape *tape = decoder_finish(decoder, NULL);
    const char *text = "";
    for (const struct recovered_file *file = tape->files; file < tape->files + tape->file_count;
         file++) {
        for (size_t at = 0; at < file->record.size; at += BLOCK)
            text = support_format("%s%c", text,
                                  islower(file->record.data[at]) ? file->record.data[at] : '-');
        text = support_format("%s %s%s; ", text, recovered_status_name(file->status),
                              file->is_oddly_numbered ? " odd" : "");
    }
    decoder_free(decoder);
    return text;
}

static void blocks_join_only_if_addresses_order_and_time_agree(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"p0 q1 r2.", "pqr ok; "},
        {"p0 q1 r2@ s3@.", "pq- damaged; --rs damaged; "},
        {"p0 q1 r2! s3!.", "pq- damaged; --rs damaged; "},
        {"p0 q1 r2' s3'.", "pq- damaged; --rs damaged; "},
        {"p0 q1 r2_ s3.", "pqrs repaired; "},
        {"p0 q1 s3.", "pq-s damaged; "},
        {"r2 s3. p0 q1", "pqrs repaired; "},
        {"p0 q1? r2. p0 q1 r2?.", "pqr repaired; "},
        {"p0 q1? r2. p0 q1 r2.", "pqr ok; "},
        {"p0 q1 r2 q1 r2 s3.", "pqrs repaired; "},    /* wound back */
        {"p0 q1 x0 y1 z2.", "pq- damaged; xyz ok; "}, /* saved again */
    };
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++)
        assert_string_equal(outcome(cases[i][0], AS_BYTES), cases[i][1]);
}

static void odd_numbering_is_no_fault_but_hides_no_loss(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"pFF qFE rFD sFC.", "pqrs ok odd; "}, {"p2 q1 r0.", "pqr ok odd; "},
        {"p0 q0 r0.", "pqr ok odd; "},         {"p7 q3 r9 s1.", "pqrs ok odd; "},
        {"p100 q101' r102.", "pqr ok odd; "},  {"pFF rFD> sFC.", "p-rs damaged odd; "},
        {"pFF qFE rFD", "pqr- damaged odd; "}, {"p0 r2 q1 s3.", "pqrs repaired; "},
    };
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++)
        assert_string_equal(outcome(cases[i][0], AS_BYTES), cases[i][1]);
}

static void framing_and_rate_are_no_fault_in_an_image_or_its_sound(void **state) {
    (void)state;
    static const char *const scripts[] = {"p0 q1~ r2.",   "p0= q1= r2=.", "p0+ q1+ r2+.",
                                          "p0- q1- r2-.", "p0 q1+ r2-.",  "p0~+ q1~- r2~+=."};
    for (size_t i = 0; i < ARRAY_COUNT(scripts); i++) {
        assert_string_equal(outcome(scripts[i], AS_BYTES), "pqr ok; ");
        assert_string_equal(outcome(scripts[i], AS_SOUND), "pqr ok; ");
    }
}

static const char *remastered(const char *script, bool is_copy) {
    struct decoder *decoder = decode(make_image(script), AS_BYTES);
    struct master master = {0};
    struct bytes image = {0};
    remaster(&master, decoder_finish(decoder, NULL), is_copy, "new.uef");
    assert_true(master_write_image(&master, format_bbc_1200.image, &image, NULL));
    master_free(&master);
    decoder_free(decoder);

    /* A block is a star, a name of one letter, its zero and the fields. */
    const char *text = "";
    for (size_t at = 12; at < image.size; at += 6 + bytes_read_le(image.data + at + 2, 4)) {
        const uint8_t *block = image.data + at + 6;
        if (bytes_read_le(image.data + at, 2) != 0x100)
            continue;
        assert_int_equal(block[15] & LOCKED, LOCKED);
        text = support_format("%s%c%X%s ", text, block[22], block[11], block[15] >> 7 ? "." : "");
    }
    bytes_free(&image);
    return text;
}

static void a_new_tape_keeps_every_good_block_in_order(void **state) {
    (void)state;
    assert_string_equal(remastered("p0 x0' q1. y1'.", true), "p0 x0 q1. y1. ");
    assert_string_equal(remastered("p0 q1. p0 q1.", true), "p0 q1. p0 q1. ");
    assert_string_equal(remastered("p0 q1. p0 q1.", false), "p0 q1. ");
    assert_string_equal(remastered("q1. p0", true), "p0 q1. ");
    assert_string_equal(remastered("r2 s3. p0 r2", false), "p0 r2 s3. ");
    for (int is_copy = 0; is_copy <= 1; is_copy++) {
        assert_string_equal(remastered("p0 q1? r2. x5@", is_copy), "p0 r2. x5 ");
        assert_string_equal(remastered("pFF qFE rFD.", is_copy), "pFF qFE rFD. ");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_join_only_if_addresses_order_and_time_agree),
        cmocka_unit_test(odd_numbering_is_no_fault_but_hides_no_loss),
        cmocka_unit_test(framing_and_rate_are_no_fault_in_an_image_or_its_sound),
        cmocka_unit_test(a_new_tape_keeps_every_good_block_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
