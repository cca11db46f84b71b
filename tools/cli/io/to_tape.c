#include "tools/cli/io/to_tape.h"

#include "libtape/audio/recording.h"
#include "libtape/audio/writer.h"
#include "libtape/formats/acorn/bbc.h"
#include "tools/cli/decode/remaster.h"
#include "tools/cli/decode/scan.h"
#include "tools/cli/encode/instructions.h"
#include "tools/cli/messages.h"

static enum cli_status encode_program(const struct cli_call *call, struct input *input,
                                      const struct tape_request *request) {
    struct encode_options options = request->tape;
    if (master_is_image_path(request->path) && !options.format.name[0])
        options.format = format_bbc_1200;

    struct tape_error error;
    struct encoding encoding;
    enum cli_status status = encoding_read(&encoding, &options, call, &input->options, input);
    if (status == CLI_OK &&
        !master_save(&encoding.master, request->path, &request->sound, &request->policy, &error))
        status = cli_refuse(&error);
    if (status == CLI_OK)
        instructions_print(stdout, &encoding, request->path, false);
    encoding_free(&encoding);
    return status;
}

static enum cli_status play_into_file(struct input *input, const struct tape_request *request) {
    const struct sound_options *sound = &request->sound;
    const struct synth_options synth = wave_synth_options(&sound->wave, sound->file.stereo ? 2 : 1);
    struct tape_error error;
    struct audio_source *source = recording_open_stream(input->stream, &synth, &error);
    const bool saved =
        source && audio_save(source, request->path, sound->file.bits, &request->policy, &error);
    if (saved && source->note[0])
        cli_warning("%s: %s", request->policy.inputs[0], source->note);
    audio_source_close(source);
    return saved ? CLI_OK : cli_refuse(&error);
}

static enum cli_status save_image(const struct scan *scan, const struct tape_request *request) {
    const struct recovered_tape *tape = scan->tape;
    struct tape_error error;
    if (tape->file_count == 0)
        return cli_error(CLI_FAILED,
                         "%s: no file was found on this recording; `microtan decode` "
                         "may say why",
                         scan_name(scan, 0));
    if (!remaster_save(tape, request->path, &request->policy, &error))
        return cli_refuse(&error);
    for (size_t i = 0; i < tape->file_count; i++)
        if (tape->files[i].status == RECOVERED_DAMAGED)
            return CLI_FAILED;
    cli_note("%s: UEF, %zu file%s", request->path, tape->file_count,
             tape->file_count == 1 ? "" : "s");
    return CLI_OK;
}

static enum cli_status decode_into_image(struct input *input, const struct tape_request *request) {
    struct tape_error error;
    struct scan scan;
    const struct scan_options options = {.format = request->tape.format};
    const enum cli_status status = scan_stream(&scan, input->stream, &options, &error)
                                       ? save_image(&scan, request)
                                       : cli_refuse(&error);
    scan_free(&scan);
    return status;
}

enum cli_status to_tape(const struct cli_call *call, struct input *input,
                        const struct tape_request *request) {
    if (!input->is_recording)
        return encode_program(call, input, request);
    return master_is_image_path(request->path) ? decode_into_image(input, request)
                                               : play_into_file(input, request);
}
