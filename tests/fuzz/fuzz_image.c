/* The image of any format in the registry, and its bytes on their way through the decoder. */
#include "libtape/formats/registry.h"
#include "libtape/recover/decoder.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/image_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct image_type *type = registry_recognise_image(data, size);
    struct image image = {.name = "fuzz"};
    if (type && type->read(&image, data, size, NULL)) {
        image_check(&image.pulses);
        struct decoder *decoder = decoder_new(NULL, NULL);
        if (!decoder || !decoder_begin_recording(decoder, SYNTH_DEFAULT_RATE, 1, NULL))
            abort();
        if (decoder_feed_image(decoder, &image, NULL))
            decoder_finish(decoder, NULL);
        decoder_free(decoder);
    }
    image_free(&image);
    return 0;
}
