#include "tools/cli/sound/announcer.h"

#include "libtape/base/array.h"
#include "tools/cli/decode/catalogue.h"
#include "tools/cli/decode/save.h"
#include "tools/cli/messages.h"
#include "tools/host/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct announced_file {
    float start_seconds, end_seconds; /* of its first take */
    size_t number;
    struct saved_file saved;
};

static struct announced_file *find_earlier(const struct announcer *announcer,
                                           const struct recovered_take *take) {
    const float middle = (take->place.seconds + take->end_seconds) / 2;
    for (size_t i = 0; i < announcer->count; i++) {
        struct announced_file *file = &announcer->files[i];
        if (middle >= file->start_seconds && middle <= file->end_seconds)
            return file;
    }
    return NULL;
}

static struct announced_file *add(struct announcer *announcer, const struct recovered_take *take) {
    if (!array_reserve(&announcer->files, &announcer->capacity, announcer->count + 1,
                       sizeof *announcer->files))
        return NULL;
    struct announced_file *file = &announcer->files[announcer->count++];
    *file = (struct announced_file){
        .start_seconds = take->place.seconds,
        .end_seconds = take->end_seconds,
        .number = announcer->folder ? save_next_number(announcer->folder) : announcer->count};
    return file;
}

/* A file that is no longer damaged has a new name, so what was saved under the old one goes. */
static void remove_superseded(const struct saved_file *old, const struct saved_file *new) {
    for (enum saved_part part = 0; part < SAVED_PARTS; part++) {
        if (old->paths[part] &&
            (!new->paths[part] || strcmp(old->paths[part], new->paths[part]) != 0))
            unlink(old->paths[part]);
    }
}

static bool save(const char *folder, struct announced_file *announced,
                 const struct recovered_file *file, struct tape_error *error) {
    const struct output_policy policy = {.force = announced->saved.paths[SAVED_DATA] != NULL};
    struct saved_file saved;
    if (!save_plan(file, (struct file_naming){folder, announced->number}, &policy, &saved, error) ||
        !save_write(file, &saved, &policy, error)) {
        saved_file_free(&saved);
        return false;
    }
    remove_superseded(&announced->saved, &saved);
    saved_file_free(&announced->saved);
    announced->saved = saved;
    return true;
}

void announcer_on_file(void *context, const struct recovered_file *file) {
    struct announcer *announcer = context;
    struct catalogue catalogue = catalogue_on(announcer->out);
    catalogue.has_paths = announcer->folder != NULL;
    cli_erase_line();
    if (announcer->count == 0)
        catalogue_write_heading(&catalogue);

    struct announced_file *announced = find_earlier(announcer, &file->takes[0]);
    announced = announced ? announced : add(announcer, &file->takes[0]);
    struct tape_error error;
    const bool is_well =
        announced ? !announcer->folder || save(announcer->folder, announced, file, &error)
                  : tape_fail_memory(&error);
    if (announced)
        catalogue_write_file(&catalogue, announced->number, file,
                             is_well ? &announced->saved : NULL);
    fflush(announcer->out);
    if (!is_well) {
        cli_refuse(&error);
        announcer->failed = true;
    }
}

void announcer_free(struct announcer *announcer) {
    for (size_t i = 0; i < announcer->count; i++)
        saved_file_free(&announcer->files[i].saved);
    free(announcer->files);
}
