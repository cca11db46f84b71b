#include "tools/cli/verify/judge.h"

#include "tools/cli/decode/scan.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"
#include "tools/host/threads.h"

struct reading {
    struct scan scan;
    struct cli_progress progress;
};

static struct audio_source *reopen(void *context, struct tape_error *error) {
    return scan_reopen(&((struct reading *)context)->scan, 0, error);
}

static void show_progress(void *context, double done, double total) {
    cli_progress_update(&((struct reading *)context)->progress, done, total);
}

static enum cli_status print_verdict(const struct verdict *verdict, struct judgement judgement) {
    const enum cli_status status = verdict_loaded(verdict) ? CLI_OK : CLI_FAILED;
    if (judgement.json)
        return cli_print_json(verdict_json(verdict)) ? status : CLI_BAD_INPUT;
    struct bytes text = {0};
    verdict_write(verdict, &text);
    const bool is_whole = !text.failed;
    if (is_whole)
        cli_print_text(judgement.out, (const char *)text.data);
    bytes_free(&text);
    return is_whole ? status : cli_error(CLI_BAD_INPUT, "out of memory");
}

enum cli_status judge_tape(struct judgement judgement, struct verify_request request) {
    const struct scan_options options = {.keep_signal = true, .keep_loaders = true};
    const struct parallel threads = threads_parallel();
    struct firmware firmware;
    struct reading reading = {0};
    struct tape_error error;
    struct verdict *verdict = NULL;
    if (firmware_find(&firmware, judgement.firmware_path, &error) &&
        scan_recordings(&reading.scan, &judgement.tape_path, 1, &options, &error)) {
        request.tape = reading.scan.tape;
        request.open = reopen;
        request.firmware = &firmware;
        request.progress = show_progress;
        request.context = &reading;
        request.parallel = &threads;
        if (!request.tape_name)
            request.tape_name = scan_name(&reading.scan, 0);
        reading.progress = cli_progress_start("Loading");
        verdict = verify_tape(&request, &error);
        cli_progress_finish(&reading.progress);
    }
    const enum cli_status status = verdict ? print_verdict(verdict, judgement) : cli_refuse(&error);
    verdict_free(verdict);
    scan_free(&reading.scan);
    return status;
}
