#include "tools/host/recording_list.h"

#include "libtape/audio/recording.h"
#include "libtape/base/array.h"
#include "libtape/formats/registry.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool append(struct recording_list *list, const char *path, struct tape_error *error) {
    char *copy = strdup(path);
    if (!copy ||
        !array_reserve((void *)&list->paths, &list->capacity, list->count + 1, sizeof copy)) {
        free(copy);
        return tape_fail_memory(error);
    }
    list->paths[list->count++] = copy;
    return true;
}

static bool add_recording(struct recording_list *list, const char *path, struct tape_error *error) {
    if (list->count == MOST_RECORDINGS)
        return tape_fail(error, "at most %d recordings can be decoded together; take them in parts",
                         MOST_RECORDINGS);
    return append(list, path, error);
}

static bool has_extension(const char *path, const char *const *extensions) {
    const char *dot = strrchr(path, '.');
    for (; dot && *extensions; extensions++)
        if (strcasecmp(dot + 1, *extensions) == 0)
            return true;
    return false;
}

/* The name counts as well as the content, so that a broken recording is reported and not skipped.
 */
static bool is_recording(const char *path) {
    static const char *const sound[] = {"wav", "flac", "mp3", "ogg", "oga", "opus", "aif", "aiff",
                                        "m4a", "aac",  "mp4", "mov", "wma", "csw",  NULL};
    static const char *const photos[] = {"heic", "heif", "avif",
                                         NULL}; /* which start as MP4 does */
    if (has_extension(path, sound) || registry_for_image_path(path))
        return true;
    struct byte_stream *input = has_extension(path, photos) ? NULL : byte_stream_open(path, NULL);
    uint8_t start[RECORDING_SIGNATURE_SIZE];
    const bool is_known =
        input && recording_recognise(start, byte_stream_read(input, start, sizeof start));
    byte_stream_close(input);
    return is_known;
}

/* What a name sorts by next: a letter in either case, or a whole number. Steps past it. */
static double take_sort_key(const char **name) {
    if (**name < '0' || **name > '9')
        return tolower((unsigned char)*(*name)++);
    const double number = (double)strtoull(*name, NULL, 10);
    *name += strspn(*name, "0123456789");
    return UCHAR_MAX + 1 + number;
}

static int by_name(const void *a, const void *b) {
    const char *first = *(char *const *)a;
    const char *second = *(char *const *)b;
    while (*first && *second) {
        const double difference = take_sort_key(&first) - take_sort_key(&second);
        if (difference != 0)
            return difference < 0 ? -1 : 1;
    }
    return *first || *second ? strcmp(first, second) : strcmp(*(char *const *)a, *(char *const *)b);
}

/* Hidden files are passed over, and so are links to folders, which may form a loop. A folder that
 * cannot be opened is listed as a recording, so that it is reported like any that is unreadable. */
static bool search_folder(struct recording_list *list, struct recording_list *folders,
                          const char *folder, struct tape_error *error) {
    DIR *entries = opendir(folder);
    if (!entries)
        return add_recording(list, folder, error);
    bool well = true;
    for (const struct dirent *entry; well && (entry = readdir(entries));) {
        if (entry->d_name[0] == '.')
            continue;
        struct bytes text = {0};
        bytes_printf(&text, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                     entry->d_name);
        const char *path = (const char *)text.data;
        struct stat status;
        if (text.failed)
            well = tape_fail_memory(error);
        else if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            well = append(folders, path, error);
        else if ((stat(path, &status) != 0 || S_ISREG(status.st_mode)) && is_recording(path))
            well = add_recording(list, path, error);
        bytes_free(&text);
    }
    closedir(entries);
    return well;
}

static bool add_folder(struct recording_list *list, const char *folder, struct tape_error *error) {
    const size_t first = list->count;
    struct recording_list folders = {0};
    bool well = append(&folders, folder, error);
    for (size_t i = 0; well && i < folders.count; i++)
        well = search_folder(list, &folders, folders.paths[i], error);
    recording_list_free(&folders);
    list->has_folder = true;
    if (well && list->count == first)
        return tape_fail(error, "%s: there is no recording or tape image in this folder", folder);
    if (well)
        qsort((void *)(list->paths + first), list->count - first, sizeof *list->paths, by_name);
    return well;
}

bool recording_list_make(struct recording_list *list, const char *const *names, size_t count,
                         struct tape_error *error) {
    *list = (struct recording_list){0};
    for (size_t i = 0; i < count; i++) {
        struct stat status;
        const bool is_folder =
            strcmp(names[i], "-") != 0 && stat(names[i], &status) == 0 && S_ISDIR(status.st_mode);
        if (!(is_folder ? add_folder : add_recording)(list, names[i], error))
            return false;
    }
    return true;
}

void recording_list_free(struct recording_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->paths[i]);
    free((void *)list->paths);
    *list = (struct recording_list){0};
}
