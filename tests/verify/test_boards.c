/* The default wave through the three TANEX inputs. */
#include "tests/verify/tapes.h"

#include <math.h>
#include <stdlib.h>

#include "libtape/audio/synth.h"
#include "libtape/base/array.h"

enum { CYCLES = 400, SETTLING_CYCLES = 60, MOST_SAMPLES = 60000 };

struct wave {
    double clocks[CYCLES]; /* of each cycle */
    float samples[MOST_SAMPLES];
    size_t count;
};

/* Half-cycles in clocks, of which each cycle has a pair. */
struct code {
    double halves[4][2];
    double tolerance; /* of its loader, in the length of a cycle */
};

static const struct code FAST = {{{158, 158}, {158, 314}, {158, 158}, {158, 314}}, 74};
static const struct code TURBO = {{{63, 63}, {111, 111}, {165, 165}, {228, 228}}, 36};

static const struct wave *make_wave(const struct code *code, struct synth_options options) {
    static struct wave wave;
    struct support_random random = {1};
    struct pulses pulses = {0};
    for (size_t i = 0; i < CYCLES; i++) {
        const double *halves = code->halves[support_random_below(&random, 4)];
        pulses_add(&pulses, halves[0] / MACHINE_CLOCK_HZ, 1);
        pulses_add(&pulses, halves[1] / MACHINE_CLOCK_HZ, 1);
        wave.clocks[i] = halves[0] + halves[1];
    }
    struct audio_source *source = synth_adopt(&pulses, &options, NULL);
    assert_true(audio_source_read(source, wave.samples, MOST_SAMPLES, &wave.count, NULL));
    audio_source_close(source);
    return &wave;
}

/* The worst error, in clocks, in the time from the start of one cycle to the next. */
static double worst_error(const struct wave *wave, uint32_t rate, enum tanex_board board,
                          double volts) {
    static struct tanex_input input;
    const double clocks_per_sample = (double)MACHINE_CLOCK_HZ / rate;
    size_t cycle = 0;
    double first = (TANEX_TAPS / 2.0 + 1) * clocks_per_sample;
    for (; cycle < SETTLING_CYCLES; cycle++)
        first += wave->clocks[cycle];

    double last = 0;
    double worst = 0;
    bool level = false;
    tanex_input_init(&input, board, volts, rate, level);
    for (size_t start = 0; start + TANEX_BLOCK <= wave->count; start += TANEX_BLOCK) {
        float edges[TANEX_MOST_EDGES];
        const size_t count = tanex_input_run(&input, wave->samples + start, TANEX_BLOCK, edges);
        for (size_t i = 0; i < count && cycle + 1 < CYCLES; i++) {
            const double clock = ((double)start + edges[i]) * clocks_per_sample;
            level = !level;
            if (level != (volts > 0) || clock < first - 110)
                continue;
            if (last > 0)
                worst = fmax(worst, fabs(clock - last - wave->clocks[cycle++]));
            last = clock;
        }
    }
    return cycle > CYCLES * 3 / 4 ? worst : INFINITY;
}

static void assert_suits(const struct code *code, uint32_t rate, enum tanex_board last_board) {
    const struct wave *wave = make_wave(code, (struct synth_options){.rate = rate});
    for (enum tanex_board board = TANEX_A; board <= last_board; board++) {
        for (int dbv = -20; dbv <= 0; dbv += 2) {
            assert_near(worst_error(wave, rate, board, pow(10, dbv / 20.0)), 0, code->tolerance);
            assert_near(worst_error(wave, rate, board, -pow(10, dbv / 20.0)), 0, code->tolerance);
        }
    }
}

static void the_default_wave_keeps_its_timing_on_every_board(void **state) {
    (void)state;
    static const uint32_t RATES[] = {8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000, 192000};
    for (size_t i = 0; i < ARRAY_COUNT(RATES); i++) {
        assert_suits(&FAST, RATES[i], TANEX_C);
        if (RATES[i] >= 16000)
            assert_suits(&TURBO, RATES[i], RATES[i] >= 32000 ? TANEX_B : TANEX_A);
    }
}

static void a_flat_top_makes_false_edges_on_boards_b_and_c(void **state) {
    (void)state;
    const struct wave *wave = make_wave(&FAST, (struct synth_options){.shape = SYNTH_ROUNDED});
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        const double error = fmax(worst_error(wave, SYNTH_DEFAULT_RATE, board, 0.3),
                                  worst_error(wave, SYNTH_DEFAULT_RATE, board, -0.3));
        assert_int_equal(error > FAST.tolerance, board != TANEX_A);
    }
}

static void each_standard_format_loads_on_every_board(void **state) {
    (void)state;
    static const uint8_t DATA[] = {0x00, 0xFF, 0x55, 0xAA, 0x0F, 0x81, 0x33, 0x7E};
    static const double VOLTS[] = {0.1, 0.3, 1};
    const struct format *const formats[] = {&format_loadc0, &format_xbug_cuts, &format_xbug_fast};
    struct pulses pulses = {0};
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        tapes_add(&pulses,
                  &(struct tape_design){formats[i], tapes_record(formats[i], 0x400, DATA, 8)});
    struct verify_request request = tapes_request(tapes_save(&pulses), FIRMWARE_BUILT_IN);
    for (request.board = TANEX_A; request.board < TANEX_BOARD_END; request.board++) {
        for (size_t i = 0; i < ARRAY_COUNT(VOLTS); i++) {
            request.volts = VOLTS[i];
            struct verdict *verdict = tapes_judge(&request);
            assert_true(verdict_loaded(verdict));
            assert_int_equal(verdict->count, ARRAY_COUNT(formats));
            verdict_free(verdict);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_wave_keeps_its_timing_on_every_board),
        cmocka_unit_test(a_flat_top_makes_false_edges_on_boards_b_and_c),
        cmocka_unit_test(each_standard_format_loads_on_every_board),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
