#include "tools/jobs/verify/cue_sheet.h"

#include <math.h>
#include <stdlib.h>

#include "libtape/formats/registry.h"
#include "libtape/formats/turbo/bootstrap.h"
#include "tools/jobs/decode/describe.h"

/* How far from a record its stretch of tape may reach, if no other record is nearer. */
static const double REACH_SECONDS = 10;
static const float MUCH_LOUDER_DB = 6;

static int by_time(const void *left, const void *right) {
    const struct pass *a = left;
    const struct pass *b = right;
    if (a->take->place.seconds != b->take->place.seconds)
        return a->take->place.seconds < b->take->place.seconds ? -1 : 1;
    return (a->file > b->file) - (a->file < b->file);
}

static size_t list_passes(const struct recovered_tape *tape, struct pass *passes) {
    size_t count = 0;
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        for (size_t take = 0; take < file->take_count; take++) {
            if (describe_is_new_pass(file, take))
                passes[count++] = (struct pass){file, &file->takes[take]};
        }
    }
    qsort(passes, count, sizeof *passes, by_time);
    return count;
}

static bool needs_loader(const struct pass *pass) {
    return pass->file->format->via != NULL;
}

static struct cue next_cue(const struct pass *first, const struct pass *end) {
    const struct recovered_file *file = first->file;
    const struct signal_quality *quality = &first->take->quality;
    struct cue cue = {.format = file->format,
                      .second_stage = registry_loaded_by(&file->record),
                      .name = file->record.name,
                      .is_bootstrap = bootstrap_is_record(file->format, &file->record),
                      .seconds = first->take->place.seconds,
                      .speed = quality->speed > 0 ? quality->speed : 1,
                      .level_db = quality->level_db,
                      .file = file,
                      .payload = first,
                      .payload_count = 1};
    /* With no header, a format that cannot be tried is only the decoder's guess. */
    const bool is_guess =
        file->format->address_bits > 0 ? !file->has_address : file->status == RECOVERED_DAMAGED;
    if (!file->format->routines && (is_guess || !file->format->machine))
        cue.format = NULL;

    const struct pass *pieces = needs_loader(first) ? first : first + 1;
    const struct pass *after = pieces;
    while (after < end && needs_loader(after))
        after++;
    if (after > pieces && (pieces == first || file->status == RECOVERED_DAMAGED))
        cue.second_stage = pieces->file->format;
    if (cue.second_stage) {
        cue.payload = pieces;
        cue.payload_count = (size_t)(after - pieces);
    }
    return cue;
}

bool cue_sheet_make(struct cue_sheet *sheet, const struct recovered_tape *tape,
                    struct tape_error *error) {
    size_t most = 1 + tape->unread_count;
    for (size_t i = 0; i < tape->file_count; i++)
        most += tape->files[i].take_count;
    *sheet = (struct cue_sheet){.passes = calloc(most, sizeof *sheet->passes),
                                .cues = calloc(most, sizeof *sheet->cues)};
    if (!sheet->passes || !sheet->cues)
        return tape_fail_memory(error);

    const struct pass *end = sheet->passes + list_passes(tape, sheet->passes);
    double previous_end = 0;
    for (const struct pass *next = sheet->passes; next < end;) {
        struct cue cue = next_cue(next, end);
        const double start = cue.seconds;
        next = cue.payload + cue.payload_count;
        const double finish = next[-1].take->end_seconds;
        cue.end_seconds = finish;
        cue.from = fmax(fmin(previous_end, start), start - REACH_SECONDS);
        cue.to = finish + REACH_SECONDS;
        if (next < end)
            cue.to = fmin(cue.to, fmax(next->take->place.seconds, finish));
        previous_end = finish;
        sheet->cues[sheet->count++] = cue;
    }
    for (size_t i = 0; i < tape->unread_count; i++) {
        const struct unread_span *span = &tape->unread[i];
        sheet->cues[sheet->count++] = (struct cue){.seconds = span->place.seconds,
                                                   .end_seconds = span->end_seconds,
                                                   .from = span->place.seconds,
                                                   .to = span->end_seconds};
    }
    return true;
}

void cue_sheet_free(struct cue_sheet *sheet) {
    free(sheet->passes);
    free(sheet->cues);
    *sheet = (struct cue_sheet){0};
}

unsigned cue_sheet_channel(const struct recovered_tape *tape) {
    unsigned channel = 0;
    float loudest = -INFINITY;
    for (size_t i = 0; i < tape->file_count; i++) {
        for (size_t j = 0; j < tape->files[i].take_count; j++) {
            const struct recovered_take *take = &tape->files[i].takes[j];
            const float level =
                take->quality.level_db + (take->place.channel == 0 ? MUCH_LOUDER_DB : 0);
            if (level > loudest) {
                loudest = level;
                channel = take->place.channel;
            }
        }
    }
    return channel;
}

enum recovered_status cue_status(const struct cue *cue) {
    enum recovered_status status = cue->payload_count > 0 ? RECOVERED_OK : RECOVERED_DAMAGED;
    for (size_t i = 0; i < cue->payload_count && status != RECOVERED_DAMAGED; i++) {
        if (cue->payload[i].file->status != RECOVERED_OK)
            status = cue->payload[i].file->status;
    }
    return status;
}

bool cue_touches(const struct cue *cue, uint32_t first, uint32_t last) {
    for (size_t i = 0; i < cue->payload_count; i++) {
        const struct recovered_file *file = cue->payload[i].file;
        if (file->has_address && file->record.start <= last &&
            file->record.start + file->record.size > first)
            return true;
    }
    return false;
}
