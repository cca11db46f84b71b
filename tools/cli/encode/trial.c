#include "tools/cli/encode/trial.h"

#include "tools/cli/messages.h"
#include "tools/cli/verify/judge.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static enum cli_status judge(const struct encoding *encoding, struct trial trial,
                             const char *name) {
    const struct verify_request request = {.tape_name = name,
                                           .expected = encoding->programs,
                                           .expected_count = encoding->count,
                                           .expected_name = encoding->name,
                                           .clock_hz = encoding->options->clock_hz,
                                           .ram_size = encoding->options->ram_size,
                                           .try_boards = true};
    fputc('\n', trial.out);
    return judge_tape((struct judgement){trial.path, trial.firmware_path, .out = trial.out},
                      request);
}

static enum cli_status judge_a_copy(struct encoding *encoding, struct trial trial) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/microtan-XXXXXX", folder && *folder ? folder : "/tmp");
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return cli_error(CLI_BAD_INPUT, "%s: cannot make a copy to verify: %s; set TMPDIR", path,
                         strerror(errno));
    close(descriptor);
    trial.path = path;
    struct tape_error error;
    const struct output_policy replace = {.force = true};
    const enum cli_status status =
        master_save(&encoding->master, path, trial.sound, &replace, &error)
            ? judge(encoding, trial, "the tape")
            : cli_refuse(&error);
    unlink(path);
    return status;
}

enum cli_status trial_run(struct encoding *encoding, struct trial trial) {
    struct stat status;
    const bool can_read_back = trial.path && strcmp(trial.path, "-") != 0 &&
                               stat(trial.path, &status) == 0 && S_ISREG(status.st_mode);
    return can_read_back ? judge(encoding, trial, trial.path) : judge_a_copy(encoding, trial);
}
