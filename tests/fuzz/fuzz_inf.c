#include "libtape/formats/acorn/inf.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct record record = {0};
    if (inf_read("fuzz", data, size, &record, NULL) && record.name.length > RECORD_NAME_MAX)
        abort();
    return 0;
}
