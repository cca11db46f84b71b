#include "tests/receiver/machine.h"

#include "libtape/audio/recording.h"
#include "tools/jobs/verify/verify.h"

static struct audio_source *open_recording(void *path, struct tape_error *error) {
    return recording_open(path, error);
}

/* The decoder's reading tells `verify` where to play from, so it must be of that recording alone.
 */
static void decode_first_recording(struct trial *trial) {
    size_t count = trial->recording_count;
    if (count > 1) {
        trial->recording_count = 1;
        trial_decode(trial);
        trial->recording_count = count;
    }
}

bool machine_loads(struct trial *trial) {
    static struct firmware firmware;
    static struct program program;
    const struct original *original = &trial->originals[0];
    struct tape_error error;
    assert_succeeds(firmware_find(&firmware, NULL, &error), &error);
    program = (struct program){0};
    assert_true(program_put(&program, original->start, original->data, original->size));
    const char *stem = support_scratch_path("tape");
    trial_keep(trial, stem);
    decode_first_recording(trial);

    struct verify_request request = {trial->tape,
                                     open_recording,
                                     &firmware,
                                     .context = (void *)support_format("%s.1.wav", stem),
                                     .expected = &program,
                                     .expected_count = 1};
    struct verdict *verdict = verify_tape(&request, &error);
    assert_succeeds(verdict != NULL, &error);
    bool loads = verdict_loaded(verdict);
    verdict_free(verdict);
    return loads;
}
