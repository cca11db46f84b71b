#include "tests/verify/tapes.h"

#include "libtape/audio/synth.h"
#include "libtape/audio/writer.h"
#include "tools/cli/decode/scan.h"

struct record tapes_record(const struct format *format, uint16_t start, const uint8_t *data,
                           size_t size) {
    struct record record = {.start = start, .data = data, .size = size};
    struct tape_error error;
    if (format->make_name)
        assert_succeeds(format->make_name("TEST", false, &record.name, &error), &error);
    return record;
}

static void add_faulty_byte(struct pulses *pulses, const struct frame *frame, uint8_t byte,
                            enum fault fault) {
    unsigned payload = frame_payload(frame, fault == FAULT_TWO_BITS ? byte ^ 0x03 : byte);
    if (fault == FAULT_PARITY)
        payload ^= 1U << frame->data_bits;
    if (fault == FAULT_FRAMING) {
        pulses_add(pulses, frame->long_seconds, 4);
        pulses_add(pulses, frame->short_seconds, 8);
    } else {
        frame_write_bit(frame, 0, pulses);
    }
    for (unsigned bit = 0; bit < frame_payload_bits(frame); bit++)
        frame_write_bit(frame, payload >> bit & 1, pulses);
    for (unsigned bit = 0; bit < frame->stop_bits; bit++)
        frame_write_bit(frame, 1, pulses);
    pulses_add(pulses, frame->short_seconds, frame->extra_shorts);
}

double tapes_add(struct pulses *pulses, const struct tape_design *design) {
    const struct frame *frame = &design->format->frame;
    struct bytes block = {0};
    const size_t header = format_block_bytes(design->format, &design->record, 0, &block);
    const size_t chosen = header + design->fault_offset;

    pulses_add_tone(pulses, frame->short_seconds,
                    design->leader_seconds > 0 ? design->leader_seconds : 2);
    frame_write(frame, block.data, header, pulses);
    pulses_add(pulses, frame->short_seconds, design->format->layout.pause_shorts);
    frame_write(frame, block.data + header, design->fault_offset, pulses);
    const double seconds = pulses_seconds(pulses);
    if (design->fault != FAULT_CUT) {
        add_faulty_byte(pulses, frame, block.data[chosen], design->fault);
        frame_write(frame, block.data + chosen + 1, block.size - chosen - 1, pulses);
        pulses_add_tone(pulses, frame->short_seconds, 0.2);
    }
    pulses_add_silence(pulses, 0.2);
    bytes_free(&block);
    return seconds;
}

const char *tapes_save(struct pulses *pulses) {
    const char *path = support_scratch_path("tape.wav");
    struct tape_error error;
    struct audio_source *source =
        synth_adopt(pulses, &(struct synth_options){.rate = 22050}, &error);
    assert_succeeds(source != NULL, &error);
    assert_succeeds(audio_save(source, path, 16, &(struct output_policy){.force = true}, &error),
                    &error);
    audio_source_close(source);
    return path;
}

static struct audio_source *reopen(void *scan, struct tape_error *error) {
    return scan_reopen(scan, 0, error);
}

struct verify_request tapes_request(const char *path, const char *firmware) {
    static const char *paths[1];
    static struct scan scan;
    static struct firmware found;
    const struct scan_options options = {.keep_signal = true, .keep_loaders = true};
    struct tape_error error;
    scan_free(&scan);
    paths[0] = path;
    assert_succeeds(firmware_find(&found, firmware, &error), &error);
    assert_succeeds(scan_recordings(&scan, paths, 1, &options, &error), &error);
    return (struct verify_request){scan.tape, reopen, &found, .context = &scan};
}

struct verdict *tapes_judge(const struct verify_request *request) {
    struct tape_error error;
    struct verdict *verdict = verify_tape(request, &error);
    assert_succeeds(verdict != NULL, &error);
    return verdict;
}

struct verdict *tapes_verify(const char *path, const char *firmware,
                             const struct record *expected) {
    static struct program program;
    program = (struct program){0};
    if (expected)
        assert_true(program_put(&program, expected->start, expected->data, expected->size));
    struct verify_request request = tapes_request(path, firmware);
    request.expected = &program;
    request.expected_count = expected ? 1 : 0;
    return tapes_judge(&request);
}

const char *tapes_original_loadc0(void) {
    return support_shared_path("firmware/tanex-cassette.bin");
}

const char *tapes_real_roms(void) {
    return support_rom_path("microtan.rom");
}
