/* Loads a recording into the emulated Microtan, as `microtan verify` does. */
#include "tools/jobs/verify/verify.h"
#include "tools/jobs/load/prepare.h"
#include "tools/jobs/verify/wording.h"
#include "tools/web/bridge/program.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/modules/main/firmware.h"

static struct audio_source *reopen(void *context, struct tape_error *error) {
    struct call *call = context;
    struct audio_source *source = call_recording(call, "item", NULL);
    if (!source)
        tape_fail(error, "%s", call->error.message);
    return source;
}

static void report_progress(void *context, double done, double total) {
    struct call *call = context;
    cJSON *message = cJSON_CreateObject();
    json_add_number(&call->json, message, "loaded", total > 0 ? done / total : 0, 4);
    call_report(message);
}

static bool read_expected(struct call *call, const char *name, struct program *program) {
    if (!call_program(call, "against", program))
        return false;
    program->has_entry |= call_has("entry");
    program->entry = (uint16_t)call_number("entry", program->entry);
    prepare_for_loading(name, program, &call->remarks);
    return true;
}

static bool judge(struct call *call, const struct verify_request *request) {
    struct verdict *verdict = verify_tape(request, &call->error);
    if (!verdict)
        return false;
    json_add(&call->json, call->result, "verdict", verdict_json(verdict));
    cJSON *boards = json_add(&call->json, call->result, "boards", cJSON_CreateObject());
    for (enum tanex_board board = TANEX_A; verdict->boards_were_tried && board < TANEX_BOARD_END;
         board++)
        json_add(&call->json, boards, wording_board(board),
                 cJSON_CreateBool(!verdict->fails_on[board]));
    verdict_free(verdict);
    return true;
}

/* Gives the command's JSON as `verdict`; and with `try_boards`, whether each of `boards` loads it.
 * Reports the decoder's progress, and then { loaded }, from 0 to 1. */
WEB_FUNCTION(verify) {
    static struct program expected;
    char tape_name[256], expected_name[256];
    struct verify_request request = {
        .open = reopen,
        .firmware = firmware_of_call(),
        .progress = report_progress,
        .context = call,
        .tape_name = call_text("item.name", tape_name, sizeof tape_name),
        .clock_hz = (uint32_t)call_number("clock_hz", 0),
        .ram_size = (size_t)call_number("ram_size", 0),
        .channel = (unsigned)call_number("channel", 0),
        .margins = call_flag("margins"),
        .try_boards = call_flag("try_boards"),
    };
    if (call_has("against")) {
        request.expected = &expected;
        request.expected_count = 1;
        request.expected_name = call_text("against.name", expected_name, sizeof expected_name);
        if (!read_expected(call, expected_name, &expected))
            return false;
    }
    struct decoder *decoder =
        decoder_new(&(struct decoder_options){.keep_loaders = true}, &call->error);
    if (!decoder)
        return false;
    request.tape =
        call_decode(call, "item", decoder) ? decoder_finish(decoder, &call->error) : NULL;
    const bool is_judged = request.tape && judge(call, &request);
    decoder_free(decoder);
    return is_judged;
}
