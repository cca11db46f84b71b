#include "tools/jobs/verify/cue_sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "6502/bootstrap.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/turbo.h"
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
        /* With no header, another machine's format is only the receiver's guess. */
        if (file->format->family != FAMILY_MICROTAN && !file->has_address)
            continue;
        for (size_t take = 0; take < file->take_count; take++) {
            if (describe_is_new_pass(file, take))
                passes[count++] = (struct pass){file, &file->takes[take]};
        }
    }
    qsort(passes, count, sizeof *passes, by_time);
    return count;
}

static bool is_turbo(const struct pass *pass) {
    return pass->file->format->listener == format_turbo.listener;
}

static bool is_bootstrap(const struct recovered_file *file) {
    return strcmp(file->format->name, format_xbug_fast.name) == 0 &&
           file->record.start == BOOTSTRAP_RECORD_START &&
           file->record.start + file->record.size - 1 == BOOTSTRAP_RECORD_END &&
           memcmp(file->record.name.bytes, "BOOT  .A", XBUG_NAME_LENGTH) == 0;
}

static struct cue next_cue(const struct pass *first, const struct pass *end) {
    const struct pass *turbo = is_turbo(first) ? first : first + 1;
    const struct pass *after = turbo;
    while (after < end && is_turbo(after))
        after++;
    const bool may_be_loader = after > turbo && first->file->status == RECOVERED_DAMAGED;
    if (!is_turbo(first) && !turbo_is_loader(&first->file->record) && !may_be_loader)
        return (struct cue){.first = first,
                            .is_bootstrap = is_bootstrap(first->file),
                            .payload = first,
                            .payload_count = 1};
    return (struct cue){.first = first,
                        .is_turbo = true,
                        .payload = turbo,
                        .payload_count = (size_t)(after - turbo)};
}

bool cue_sheet_make(struct cue_sheet *sheet, const struct recovered_tape *tape,
                    struct tape_error *error) {
    size_t most = 1;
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
        const double start = next->take->place.seconds;
        next = cue.payload + cue.payload_count;
        const double finish = next[-1].take->end_seconds;
        cue.from = fmax(fmin(previous_end, start), start - REACH_SECONDS);
        cue.to = finish + REACH_SECONDS;
        if (next < end)
            cue.to = fmin(cue.to, fmax(next->take->place.seconds, finish));
        previous_end = finish;
        sheet->cues[sheet->count++] = cue;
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

size_t cue_size(const struct cue *cue) {
    size_t size = 0;
    for (size_t i = 0; i < cue->payload_count; i++)
        size += cue->payload[i].file->record.size;
    return size;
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
