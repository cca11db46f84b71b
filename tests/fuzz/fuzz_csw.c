#include "libtape/audio/image.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/image_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct image image = {.name = "fuzz"};
    csw_recognise(data, size);
    if (csw_read(&image, data, size, NULL))
        image_check(&image.pulses);
    image_free(&image);
    return 0;
}
