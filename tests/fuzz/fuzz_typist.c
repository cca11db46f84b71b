/* The escapes of --type. */
#include "tests/fuzz/fuzz.h"

#include "tools/jobs/machine/typist.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    if (!text)
        return 0;
    if (size > 0)
        memcpy(text, data, size);
    struct typist typist = {0};
    struct tape_error error = {""};
    const bool valid = typist_add_escaped(&typist, text, &error);
    if (valid == (error.message[0] != '\0') || typist.keys.size > strlen(text))
        abort();
    for (size_t i = 0; i < typist.keys.size; i++)
        if (typist.keys.data[i] > 0x7F)
            abort();
    typist_free(&typist);
    free(text);
    return 0;
}
