#include "tools/cli/decode/remaster.h"

#include "tools/cli/encode/encoding.h"
#include "tools/cli/messages.h"

/* A turbo program with gaps comes back as a file for each piece. Only a new program has a loader
 * before it, and that takes several seconds. */
static bool continues_previous(const struct recovered_tape *tape, size_t index) {
    const double longest_gap = 2;
    if (index == 0 || index >= tape->file_count)
        return false;
    const struct recovered_file *before = &tape->files[index - 1];
    const struct recovered_file *file = &tape->files[index];
    return file->format->joins_pieces && file->format == before->format &&
           file->takes[0].place.recording == before->takes[0].place.recording &&
           file->takes[0].place.seconds < before->takes[0].end_seconds + longest_gap;
}

/* Adds the program that starts at file `first`, if it is whole, and returns the file after it. */
static size_t add_program(struct master *master, const struct recovered_tape *tape, size_t first,
                          const char *path) {
    size_t end = first + 1;
    while (continues_previous(tape, end))
        end++;
    for (size_t i = first; i < end; i++) {
        if (tape->files[i].status == RECOVERED_DAMAGED) {
            cli_warning("file %zu is damaged, so %s is left out of %s", i + 1,
                        end - first > 1 ? "its whole program" : "it", path);
            return end;
        }
    }
    for (size_t i = first; i < end; i++) {
        const struct recovered_file *file = &tape->files[i];
        master_add(master,
                   (struct tape_entry){.format = file->format,
                                       .record = file->record,
                                       .starts_itself = file->has_exec && file->format->can_start,
                                       .continues = i > first});
    }
    return end;
}

bool remaster_save(const struct recovered_tape *tape, const char *path,
                   const struct output_policy *policy, struct tape_error *error) {
    struct master master = {0};
    for (size_t next = 0; next < tape->file_count;)
        next = add_program(&master, tape, next, path);

    bool well = true;
    if (master.count > 0 || master.failed)
        well = master_save(&master, path, NULL, policy, error);
    else
        cli_warning("%s was not written, as no file was recovered whole", path);
    master_free(&master);
    return well;
}
