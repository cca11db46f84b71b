/* A program that was written for release 1.0, and is built against the frozen headers beside it. It
 * calls every function that they declare. Never update either: they stand for users' programs. */
#include "microtan/emu.h"
#include "microtan/tape.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RATE = 22050, CHUNK = 1000 };

static const uint8_t star[] = {0xA9, 0x2A, 0x8D, 0x00, 0x02, 0x4C, 0x05, 0x04};

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(1);
    }
}

static struct microtan_encoder *make_tape(const char *format, uint32_t start) {
    struct microtan_encoder *encoder = microtan_encoder_new(format, RATE, NULL);
    require(encoder && microtan_encoder_add(encoder, "ONE", start, star, sizeof star, NULL) &&
                microtan_encoder_add(encoder, "TWO", start + 0x100, star, 5, NULL),
            format);
    return encoder;
}

static void list_and_free(struct microtan_decoder *decoder) {
    require(microtan_decoder_finish(decoder, NULL), "finish");
    const struct microtan_file *file;
    for (size_t i = 0; (file = microtan_decoder_file(decoder, i)); i++) {
        const struct microtan_file copy = *file; /* of the old size */
        require(memcmp(copy.data, star, copy.size) == 0 && !copy.doubtful[0] && copy.seconds > 4,
                "bytes");
        printf("%s|%s|%d|%d|%X|%zu\n", copy.format, copy.name, copy.status == MICROTAN_FILE_OK,
               copy.has_address, (unsigned)copy.start, copy.size);
    }
    microtan_decoder_free(decoder);
}

static void use_tapes(void) {
    struct microtan_encoder *encoder = make_tape("xbug-fast", 0x400);
    struct microtan_decoder *decoder = microtan_decoder_new(NULL, NULL);
    require(microtan_encoder_save(encoder, "old.wav", NULL) &&
                microtan_decoder_add_recording(decoder, "old.wav", NULL),
            "a file");
    microtan_encoder_free(encoder);
    list_and_free(decoder);

    encoder = make_tape("bbc-1200", 0xFFFF1900);
    decoder = microtan_decoder_new("bbc-1200", NULL);
    float samples[CHUNK];
    for (size_t count = CHUNK; count == CHUNK;)
        require(microtan_encoder_read(encoder, samples, CHUNK, &count, NULL) &&
                    microtan_decoder_add_samples(decoder, samples, count, RATE, 1, NULL),
                "samples");
    microtan_encoder_free(encoder);
    list_and_free(decoder);

    /* An error that had grown would spill into the guard. */
    struct {
        struct microtan_tape_error error;
        char guard[8];
    } room = {.guard = "intact"};
    char name[2000] = "";
    memset(name, 'x', sizeof name - 1);
    require(!microtan_encoder_new(name, RATE, &room.error) && room.error.message[0], "an error");
    puts(room.guard);
}

static size_t read_silence(void *context, float *samples, size_t capacity) {
    *(bool *)context = true;
    memset(samples, 0, capacity * sizeof *samples);
    return capacity;
}

static void count_edge(void *context, uint64_t clock, bool level) {
    (void)clock;
    (void)level;
    ++*(unsigned *)context;
}

static void use_emulator(void) {
    /* Timer 1 runs free on the cassette output. */
    static const uint8_t tone[] = {0xA9, 0xC0, 0x8D, 0xC2, 0xBF, 0x8D, 0xCB, 0xBF, 0x8D, 0xC4,
                                   0xBF, 0xA9, 0x00, 0x8D, 0xC5, 0xBF, 0x4C, 0x00, 0x04};
    struct microtan_emu *emu = microtan_emu_new(NULL, 0, 0, 0);
    bool was_played = false;
    unsigned edges = 0;
    require(emu && microtan_emu_run(emu, 0.2) >= 150000, "run");
    microtan_emu_press_key(emu, 'Q');
    microtan_emu_run(emu, 0.1);
    require(strchr(microtan_emu_screen(emu), 'Q') != NULL, "a key");
    require(microtan_emu_load(emu, 0x400, star, sizeof star) &&
                microtan_emu_load(emu, 0x500, tone, sizeof tone) &&
                microtan_emu_play_tape(emu, RATE, read_silence, &was_played),
            "load");
    microtan_emu_record_tape(emu, count_edge, &edges);
    microtan_emu_jump(emu, 0x500);
    microtan_emu_run(emu, 0.1);
    require(was_played && edges > 300, "the cassette");
    printf("%c\n", microtan_emu_peek(emu, 0x200));
    microtan_emu_reset(emu);
    microtan_emu_free(emu);
}

int main(void) {
    use_tapes();
    use_emulator();
    return 0;
}
