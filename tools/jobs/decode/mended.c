#include "tools/jobs/decode/mended.h"

#include <inttypes.h>
#include <string.h>

#include "libtape/recover/catalogue.h"
#include "libtape/recover/check.h"

void mended_explain(size_t number, const struct recovered_file *file,
                    const struct mend_outcome *outcome, const struct remarks *remarks) {
    if (outcome->overruled > 0)
        remarks_warn(remarks,
                     "file %zu: the tape clearly says otherwise at %04" PRIX32
                     "; clear bytes overruled: %zu",
                     number, outcome->first_overruled, outcome->overruled);
    if (outcome->settled > 0)
        remarks_warn(remarks,
                     "file %zu: the check was used to settle %04" PRIX32
                     ", so it is little or no test of the bytes that you gave",
                     number, outcome->first_settled);
    if (outcome->unplaced > 0)
        remarks_warn(remarks,
                     "file %zu: only the check confirms the place of %zu bytes between dropouts",
                     number, outcome->unplaced);

    if (file->status == RECOVERED_MENDED)
        remarks_note(remarks, "File %zu passes its check with your bytes.", number);
    else if (!outcome->has_check)
        remarks_note(remarks,
                     "File %zu has your bytes, but no check was heard that could confirm them.",
                     number);
    else if (outcome->check_fails)
        remarks_note(remarks,
                     "File %zu fails its check with your bytes, so one of them is probably wrong.",
                     number);
    else
        remarks_note(
            remarks,
            "File %zu has your bytes, but too much is still doubtful for its check to settle.",
            number);
}

struct backup_walk {
    struct bytes *backup;
    bool restores;
    size_t at;
};

static void transfer(struct backup_walk *walk, void *part, size_t size) {
    if (size == 0)
        return;
    if (walk->restores)
        memcpy(part, walk->backup->data + walk->at, size);
    else
        bytes_append(walk->backup, part, size);
    walk->at += size;
}

bool mended_start_afresh(struct recovered_file *file, struct bytes *backup) {
    if (backup->failed)
        return false;
    struct backup_walk walk = {backup, .restores = backup->size > 0};
    transfer(&walk, &file->status, sizeof file->status);
    transfer(&walk, (uint8_t *)file->record.data, file->record.size);
    transfer(&walk, file->bytes, file->record.size * sizeof *file->bytes);
    for (size_t i = 0; i < file->unsure_block_count; i++) {
        struct unsure_block *block = &file->unsure_blocks[i];
        transfer(&walk, block, sizeof *block);
        transfer(&walk, block->slots,
                 (block->size + check_width(block->check)) * sizeof(struct slot));
    }
    return walk.restores ? catalogue_list_doubtful(file) : !backup->failed;
}
