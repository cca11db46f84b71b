/* The unpacker on any bytes, and the packer's round trip. */
#include "libtape/formats/turbo/packing.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { ROOM = 3000 };

/* Returns memory of `size` bytes that ends with the packed ones, and has been unpacked. */
static uint8_t *unpack(const uint8_t *packed, size_t packed_size, size_t size, bool *is_whole) {
    uint8_t *memory = calloc(size, 1);
    if (memory == NULL)
        abort();
    memcpy(memory + size - packed_size, packed, packed_size);
    if (packing_unpack(memory, size, size - packed_size, size, is_whole) > size)
        abort();
    return memory;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0 || size > 0x8000)
        return 0;
    bool is_whole;
    free(unpack(data, size, size + ROOM, &is_whole));

    struct bytes packed = {0};
    if (packing_pack(data, size, 0x0400, &packed) && packed.size < size) {
        uint8_t *memory = unpack(packed.data, packed.size, size, &is_whole);
        if (!is_whole || memcmp(memory, data, size) != 0)
            abort();
        free(memory);
    }
    bytes_free(&packed);
    return 0;
}
