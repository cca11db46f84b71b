#include "tools/jobs/load/prepare.h"

#include "tools/jobs/analysis/entry.h"
#include "tools/jobs/snapshot/snapshot.h"

void prepare_for_loading(const char *name, struct program *program, const struct remarks *remarks) {
    if (!program->is_snapshot)
        return;
    struct snapshot_outcome outcome;
    struct tape_error error;
    if (!snapshot_make_loadable(program, &outcome, &error)) {
        program_crop(program, PROGRAM_USER_RAM, UINT16_MAX);
        program->has_entry = false;
        remarks_warn(remarks, "%s: %s. Only 0400-%04X is used, without the registers and 0000-03FF",
                     name, error.message, program_span(program).end);
    } else if (program->is_basic) {
        remarks_note(
            remarks,
            "%s: the snapshot holds a BASIC program, which is taken alone, to be RUN afresh", name);
    } else {
        remarks_note(
            remarks,
            "%s: the snapshot is packed; once started, it unpacks itself and goes on where it "
            "stopped",
            name);
    }
    if (outcome.lost_reserved_memory)
        remarks_warn(remarks,
                     "%s: the memory that was set aside above BASIC's is left out; if it holds "
                     "machine code, take that with `microtan convert --range`",
                     name);
}

void prepare_suggest_entry(const char *name, const struct program *program, uint16_t assumed,
                           const struct remarks *remarks) {
    struct entry_guesses guesses;
    if (program->has_entry || program->is_basic || !entry_guess(program, &guesses) ||
        guesses.count == 0 || guesses.addresses[0] == assumed)
        return;
    remarks_note(
        remarks,
        "%s names no entry point, so %04X is assumed. A better guess is %04X: to use it, add "
        "--entry %X",
        name, assumed, guesses.addresses[0], guesses.addresses[0]);
}
