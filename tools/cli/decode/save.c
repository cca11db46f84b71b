#include "tools/cli/decode/save.h"

#include <dirent.h>
#include <stdlib.h>

#include "tools/cli/messages.h"

bool save_plan(const struct recovered_file *file, struct file_naming naming,
               const struct output_policy *policy, struct saved_file *saved,
               struct tape_error *error) {
    if (!saved_file_name(saved, file, naming))
        return tape_fail_memory(error);
    for (enum saved_part part = 0; part < SAVED_PARTS; part++)
        if (saved->paths[part] && !output_file_check(saved->paths[part], policy, error))
            return false;
    return true;
}

static bool write_part(const struct recovered_file *file, const struct saved_file *saved,
                       enum saved_part part, const struct output_policy *policy,
                       struct tape_error *error) {
    const char *path = saved->paths[part];
    struct bytes content = {0};
    struct tape_error caveat;
    if (!saved_file_content(saved, file, part, &content, &caveat) && !content.failed)
        cli_warning("%s: %s", path, caveat.message);
    const bool written = content.failed
                             ? tape_fail_memory(error)
                             : output_file_save(path, policy, content.data, content.size, error);
    bytes_free(&content);
    return written;
}

bool save_write(const struct recovered_file *file, const struct saved_file *saved,
                const struct output_policy *policy, struct tape_error *error) {
    for (enum saved_part part = 0; part < SAVED_PARTS; part++)
        if (saved->paths[part] && !write_part(file, saved, part, policy, error))
            return false;
    return true;
}

size_t save_next_number(const char *folder) {
    enum { HIGHEST_NUMBER = 999999 }; /* anything longer is a date or the like, not one of ours */
    DIR *entries = opendir(folder);
    if (!entries)
        return 1;
    size_t highest = 0;
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        char *end = NULL;
        const unsigned long number = strtoul(entry->d_name, &end, 10);
        if (*end == '-' && number > highest && number <= HIGHEST_NUMBER)
            highest = number;
    }
    closedir(entries);
    return highest + 1;
}
