#include "tools/host/firmware/from_tape.h"

#include <stdlib.h>

#include "tools/cli/decode/scan.h"
#include "tools/jobs/firmware/contents.h"

/* A damaged file is as good as any, since the hash has the last word. */
static bool recognise_files(const struct recovered_tape *tape, const char *path,
                            struct firmware *found, struct tape_error *error) {
    struct program *memory = calloc(1, sizeof *memory);
    if (!memory)
        return tape_fail_memory(error);
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct record *record = &tape->files[i].record;
        if (program_put(memory, record->start, record->data, record->size))
            contents_recognise_program(memory, path, found);
    }
    free(memory);
    return !firmware_is_empty(found) ||
           tape_fail(error,
                     "%s: no firmware that we know is on this tape (LOADC0 and DUMPC0 must both be "
                     "there, 0050-01E8); `microtan decode` lists what is",
                     path);
}

bool firmware_from_tape(const char *path, struct firmware *found, struct tape_error *error) {
    struct scan scan;
    bool read = scan_recordings(&scan, &path, 1, &(struct scan_options){0}, error) &&
                recognise_files(scan.tape, path, found, error);
    scan_free(&scan);
    return read;
}
