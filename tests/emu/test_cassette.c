/* The filter and the comparator, and the tape's way into and out of the machine. */
#include "tests/emu/rig.h"

#include <math.h>
#include <string.h>

enum { MOST_EDGES = 8192, JMP = 0x4C };

struct tone {
    double rate, hertz, level, offset;
    size_t sent, length;
    enum tanex_board board; /* with full scale at 1 V */
};

struct edges {
    uint64_t clocks[MOST_EDGES];
    size_t count;
};

static size_t read_tone(void *context, float *samples, size_t capacity) {
    struct tone *tone = context;
    size_t count = 0;
    for (; count < capacity && tone->sent < tone->length; count++) {
        const double phase = 2 * M_PI * tone->hertz * (double)tone->sent++ / tone->rate;
        samples[count] = (float)(tone->offset + tone->level * sin(phase));
    }
    return count;
}

static void add_edge(void *context, uint64_t clock, bool level) {
    (void)level;
    struct edges *edges = context;
    assert_true(edges->count < MOST_EDGES);
    edges->clocks[edges->count++] = clock;
}

/* The edges in half a second. */
static const struct edges *hear(struct tone tone) {
    static struct edges edges;
    struct cassette cassette = {0};
    tone.length = (size_t)(tone.rate / 2);
    cassette_insert(&cassette,
                    &(struct cassette_signal){tone.rate, read_tone, &tone, tone.board, 1}, 750000);
    cassette_play(&cassette, 0);
    for (edges.count = 0; cassette.playing;) {
        const uint64_t now = cassette_next_event(&cassette);
        const bool before = cassette.level;
        cassette_step(&cassette);
        if (cassette.level != before)
            add_edge(&edges, now, cassette.level);
    }
    return &edges;
}

static void test_edges_fall_between_samples_to_the_clock(void **state) {
    (void)state;
    static const double rates[] = {22050, 44100, 48000, 192000};
    for (size_t r = 0; r < 4; r++) {
        const struct edges *edges = hear((struct tone){rates[r], 750000.0 / 316, 0.8});
        assert_in_range(edges->count, 2373, 2374);
        for (size_t i = 100; i < edges->count; i++)
            assert_near((double)(edges->clocks[i] - edges->clocks[99]), 158.0 * (double)(i - 99),
                        1.5);
    }
}

static void test_a_signal_inside_the_hysteresis_is_not_heard(void **state) {
    (void)state;
    assert_int_equal(hear((struct tone){44100, 1200, 0.045})->count, 0);
    assert_in_range(hear((struct tone){44100, 1200, 0.06})->count, 1199, 1200);
}

static void test_dc_and_ultrasound_are_filtered_out(void **state) {
    (void)state;
    assert_in_range(hear((struct tone){44100, 1200, 0.2, 0.7})->count, 1180, 1200);
    assert_int_equal(hear((struct tone){192000, 60000, 0.12})->count, 0);
}

/* The trigger's wider threshold is 21 mV, and the gain is that of the parts at 2400 Hz. */
static void test_each_board_needs_the_volts_that_its_parts_imply(void **state) {
    (void)state;
    static const double gains[] = {[TANEX_A] = 0.99, [TANEX_B] = 5.7, [TANEX_C] = 100};
    for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
        const double least = 0.021 / gains[board];
        const size_t loud = hear((struct tone){44100, 2400, 3 * least, .board = board})->count;
        assert_in_range(loud, 2396, 2400);
        /* Board C hears the sound card's own noise now and then. */
        const size_t quiet = hear((struct tone){44100, 2400, 0.3 * least, .board = board})->count;
        assert_in_range(quiet, 0, board == TANEX_C ? 240 : 0);
    }
}

static void test_a_board_keeps_time_at_any_rate(void **state) {
    (void)state;
    static const double rates[] = {8000, 22050, 44100, 192000};
    for (size_t r = 0; r < 4; r++) {
        for (enum tanex_board board = TANEX_A; board < TANEX_BOARD_END; board++) {
            const struct edges *edges =
                hear((struct tone){rates[r], 750000.0 / 316, 0.2, .board = board});
            for (size_t i = 1000; i < edges->count; i++)
                assert_near((double)(edges->clocks[i] - edges->clocks[i - 2]), 316, 4);
            assert_in_range(edges->count, 2360, 2380);
        }
    }
}

/* Stepping never skips a pass of the loop, and running does. */
static void test_skipping_an_idle_loop_changes_nothing(void **state) {
    (void)state;
    enum { TIMES = 0x0400, CLOCKS = 50001 };
    uint8_t times[2][256];
    struct cpu cpus[2];
    for (size_t stepping = 0; stepping < 2; stepping++) {
        struct machine *machine = rig_start(NULL, RIG_BYTES(0xAD, 0xCD, 0xBF, /* wait: LDA IFR */
                                                            0x29, 0x08,       /* AND #CB2 */
                                                            0xF0, 0xF9,       /* BEQ wait */
                                                            0x8D, 0xCD, 0xBF, /* STA IFR */
                                                            0xAD, 0xC8, 0xBF, /* LDA T2_LOW */
                                                            0x9D, 0x00, 0x04, /* STA TIMES,X */
                                                            0xE8,             /* INX */
                                                            JMP, RIG_CODE, 0));
        struct tone tone = {44100, 1234, 0.5, .length = 44100};
        machine_insert_tape(machine, &(struct cassette_signal){44100, read_tone, &tone});
        machine_play_tape(machine);
        while (stepping && machine->cpu.clock < CLOCKS)
            machine_step(machine);
        machine_run(machine, CLOCKS);
        memcpy(times[stepping], &machine->ram[TIMES], sizeof times[0]);
        cpus[stepping] = machine->cpu;
    }
    assert_int_equal(cpus[0].x, 82);
    assert_int_equal(cpus[0].clock, cpus[1].clock);
    assert_int_equal(cpus[0].pc, cpus[1].pc);
    assert_memory_equal(times[0], times[1], sizeof times[0]);
}

static bool cb2_rose(struct machine *machine, double seconds) {
    machine_write(machine, MACHINE_FIRST_VIA + VIA_PCR, 0x40);
    machine_write(machine, MACHINE_FIRST_VIA + VIA_IFR, VIA_IRQ_CB2);
    machine_run_for(machine, seconds);
    return machine_read(machine, MACHINE_FIRST_VIA + VIA_IFR) & VIA_IRQ_CB2;
}

static void test_the_deck_reaches_cb2_only_while_it_plays(void **state) {
    (void)state;
    for (uint32_t hertz = MACHINE_CLOCK_HZ; hertz <= MACHINE_FAST_CLOCK_HZ; hertz *= 2) {
        struct machine *machine =
            rig_start(&(struct machine_setup){.clock_hz = hertz}, RIG_BYTES(JMP, RIG_CODE, 0));
        struct tone tone = {44100, 1200, 0.5, .length = 4410};
        machine_insert_tape(machine, &(struct cassette_signal){44100, read_tone, &tone});
        assert_false(cb2_rose(machine, 0.2));
        machine_play_tape(machine);
        assert_true(cb2_rose(machine, 0.04));
        machine_pause_tape(machine);
        assert_false(cb2_rose(machine, 0.2));
        assert_near(machine_tape_seconds(machine), 0.04, 1e-5);
        machine_play_tape(machine);
        assert_true(cb2_rose(machine, 0.2));
        assert_false(machine->cassette.playing);
        assert_near(machine_tape_seconds(machine), 0.1, 1e-5);
    }
}

static void test_pb7_is_reported_to_the_clock(void **state) {
    (void)state;
    static struct edges edges;
    struct machine *machine = rig_start(NULL, RIG_BYTES(JMP, RIG_CODE, 0));
    const uint64_t start = machine->cpu.clock;
    machine->tape_output = (struct machine_tape_output){add_edge, &edges};
    machine_write(machine, MACHINE_FIRST_VIA + VIA_ACR, 0xC0);
    machine_write(machine, MACHINE_FIRST_VIA + VIA_T1_LOW, 0x9C);
    machine_write(machine, MACHINE_FIRST_VIA + VIA_T1_HIGH, 0);
    machine_run(machine, start + 158 * 100);
    assert_int_equal(edges.count, 101);
    for (size_t i = 0; i < edges.count; i++)
        assert_int_equal(edges.clocks[i], start + 158 * i);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_edges_fall_between_samples_to_the_clock),
        cmocka_unit_test(test_a_signal_inside_the_hysteresis_is_not_heard),
        cmocka_unit_test(test_dc_and_ultrasound_are_filtered_out),
        cmocka_unit_test(test_each_board_needs_the_volts_that_its_parts_imply),
        cmocka_unit_test(test_a_board_keeps_time_at_any_rate),
        cmocka_unit_test(test_skipping_an_idle_loop_changes_nothing),
        cmocka_unit_test(test_the_deck_reaches_cb2_only_while_it_plays),
        cmocka_unit_test(test_pb7_is_reported_to_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
