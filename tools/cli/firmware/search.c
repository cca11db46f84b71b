/* The search for firmware: the path that was given, MICROTAN_FIRMWARE, then the data folder. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/cli/firmware/files.h"
#include "tools/jobs/firmware/firmware.h"

struct survey {
    const struct firmware_visitor *visitor;
    unsigned place;
    size_t files_found;
    struct firmware contents;
};

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void report(struct survey *survey) {
    survey->visitor->visit(survey->visitor->context, &survey->contents, survey->place);
    survey->files_found++;
}

static void survey_file(struct survey *survey, const char *path) {
    survey->contents = (struct firmware){0};
    if (firmware_read_stored(path, &survey->contents))
        report(survey);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static void survey_place(struct survey *survey, const char *place) {
    struct dirent **entries = NULL;
    int count = scandir(place, &entries, is_visible, alphasort);
    if (count < 0 && errno == ENOTDIR)
        survey_file(survey, place);
    for (int i = 0; i < count; i++) {
        char path[FIRMWARE_PATH_SIZE];
        if (snprintf(path, sizeof path, "%s/%s", place, entries[i]->d_name) < (int)sizeof path)
            survey_file(survey, path);
        free(entries[i]);
    }
    free(entries);
    survey->place++;
}

/* What the user named must be there; what the environment names may be stale. */
static bool survey_named(struct survey *survey, const char *path, struct tape_error *error) {
    if (is_folder(path)) {
        survey_place(survey, path);
        return survey->files_found > 0 ||
               tape_fail(error, "%s: no file in this folder holds firmware that we know", path);
    }
    if (!firmware_read_file(path, NULL, &survey->contents, error))
        return false;
    report(survey);
    survey->place++;
    return true;
}

static void survey_list(struct survey *survey, const char *list) {
    while (*list != '\0') {
        size_t length = strcspn(list, ":");
        char place[FIRMWARE_PATH_SIZE];
        if (length > 0 && length < sizeof place) {
            snprintf(place, sizeof place, "%.*s", (int)length, list);
            survey_place(survey, place);
        }
        list += length + (list[length] == ':');
    }
}

bool firmware_survey(const char *path, const struct firmware_visitor *visitor,
                     struct tape_error *error) {
    if (path && strcmp(path, FIRMWARE_BUILT_IN) == 0)
        return true;
    struct survey survey = {.visitor = visitor};
    if (path && !survey_named(&survey, path, error))
        return false;

    const char *list = getenv("MICROTAN_FIRMWARE");
    survey_list(&survey, list ? list : "");

    char folder[FIRMWARE_PATH_SIZE];
    if (firmware_data_folder(folder, NULL))
        survey_place(&survey, folder);
    return true;
}

struct choice {
    struct firmware *firmware;
    unsigned places[FIRMWARE_SLOT_COUNT];
};

static void choose(void *context, const struct firmware *contents, unsigned place) {
    struct choice *choice = context;
    for (enum firmware_slot slot = 0; slot < FIRMWARE_SLOT_COUNT; slot++) {
        const struct firmware_part *offered = &contents->parts[slot];
        struct firmware_part *held = &choice->firmware->parts[slot];
        if (!offered->identity)
            continue;
        if (!held->identity || (place == choice->places[slot] &&
                                firmware_preferred(offered->identity, held->identity))) {
            *held = *offered;
            choice->places[slot] = place;
        }
    }
}

bool firmware_find(struct firmware *firmware, const char *path, struct tape_error *error) {
    *firmware = (struct firmware){0};
    struct choice choice = {.firmware = firmware};
    return firmware_survey(path, &(struct firmware_visitor){choose, &choice}, error);
}
