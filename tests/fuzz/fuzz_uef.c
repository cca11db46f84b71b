/* A UEF image, and its bytes on their way through the decoder to a new tape. */
#include "libtape/audio/image.h"
#include "libtape/recover/decoder.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/image_check.h"
#include "tools/jobs/decode/remaster.h"

static void decode(struct image *image) {
    struct decoder *decoder = decoder_new(NULL, NULL);
    if (!decoder || !decoder_begin_recording(decoder, SYNTH_DEFAULT_RATE, 1, NULL))
        abort();
    const struct recovered_tape *tape =
        decoder_feed_image(decoder, image, NULL) ? decoder_finish(decoder, NULL) : NULL;
    for (int is_copy = 0; tape && is_copy <= 1; is_copy++) {
        struct master master = {0};
        remaster(&master, tape, is_copy, "new.uef");
        if (tape->good_blocks > 0 && master.count == 0)
            abort();
        master_free(&master);
    }
    decoder_free(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct image image = {.name = "fuzz"};
    uef_recognise(data, size);
    if (uef_read(&image, data, size, NULL)) {
        image_check(&image.pulses);
        decode(&image);
    }
    image_free(&image);
    return 0;
}
