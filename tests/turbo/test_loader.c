/* The 6502 loader and unpacker, in the emulator, which hears the tape as sound. */
#include "emu/builtin.h"
#include "libtape/base/array.h"
#include "tests/turbo/tapes.h"
#include "tools/jobs/machine/typist.h"

#include "6502/turbo_loader.h"

#include <stdlib.h>
#include <string.h>

enum ending { STILL_RUNNING, AT_PROMPT, AT_ENTRY, REFUSED };

enum { UNTOUCHED = 0x5A };

struct bench {
    struct machine machine;
    struct sound sound;
    size_t played;
    char printed[32];
    size_t printed_count;
};

/* Zero means the default. */
struct attempt {
    double typed_at; /* on the tape; by default just into the pause */
    size_t ram_size;
};

static size_t play(void *context, float *samples, size_t capacity) {
    struct bench *bench = context;
    size_t left = bench->sound.count - bench->played, count = left < capacity ? left : capacity;
    memcpy(samples, bench->sound.samples + bench->played, count * sizeof *samples);
    bench->played += count;
    return count;
}

static bool watch(void *context, struct machine *machine) {
    struct bench *bench = context;
    if (machine->cpu.pc == BUILTIN_OPCHR && bench->printed_count + 1 < sizeof bench->printed)
        bench->printed[bench->printed_count++] = (char)machine->cpu.a;
    return machine->cpu.pc != BUILTIN_OPCHR;
}

static void assert_holds_only(const struct machine *machine, const struct program *program,
                              size_t first, size_t end) {
    for (size_t address = first; address < end; address++) {
        bool is_loaded = program_has(program, (uint16_t)address);
        assert_int_equal(machine->ram[address], is_loaded ? program->memory[address] : UNTOUCHED);
    }
}

/* Starts the loader as G146 would. Any ending that claims success is checked against the
 * program. */
static enum ending load(struct sound sound, const struct program *program, struct attempt attempt) {
    struct bench *bench = calloc(1, sizeof *bench);
    struct machine *machine = &bench->machine;
    machine_init(machine, &(struct machine_setup){.ram_size = attempt.ram_size});
    assert_true(machine_await_key_wait(machine, 1));
    memset(machine->ram + BUILTIN_LOAD, UNTOUCHED, TURBO_ENTRY - BUILTIN_LOAD);
    memset(machine->ram + PROGRAM_USER_RAM, UNTOUCHED, machine->ram_size - PROGRAM_USER_RAM);
    machine_load(machine, TURBO_ENTRY, turbo_loader_image, sizeof turbo_loader_image);

    bench->sound = sound;
    double typed_at = attempt.typed_at > 0 ? attempt.typed_at : PAUSE_END - 0.6;
    bench->played = (size_t)(typed_at * 44100);
    machine_insert_tape(machine, &(struct cassette_signal){sound.rate, play, bench});
    machine_play_tape(machine);
    machine->watcher = (struct machine_watcher){watch, bench};
    machine->watched[BUILTIN_OPCHR] = machine->watched[BUILTIN_PROMPT] = true;
    machine->watched[program->entry] = program->has_entry;
    machine->cpu.s = 0xFF;
    machine_jump(machine, TURBO_ENTRY);

    enum ending ending = STILL_RUNNING;
    double tape_left = (double)(sound.count - bench->played) / sound.rate;
    if (machine_run_for(machine, tape_left + 1 + (double)program_size(program) / 3000)) {
        ending = machine->cpu.pc == BUILTIN_PROMPT ? AT_PROMPT : AT_ENTRY;
        assert_int_equal(machine->cpu.s, 0xFF);
        if (bench->printed_count > 0) {
            assert_string_equal(bench->printed, "\r" TURBO_FAILURE_MESSAGE);
            ending = REFUSED;
        } else {
            assert_holds_only(machine, program, BUILTIN_LOAD, TURBO_ENTRY);
            assert_holds_only(machine, program, PROGRAM_USER_RAM, machine->ram_size);
        }
    }
    free(bench);
    return ending;
}

/* Frees the program. */
static void assert_loads(struct program *program) {
    struct sound sound = turbo_sound(program, 44100);
    assert_int_equal(load(sound, program, (struct attempt){0}),
                     program->has_entry ? AT_ENTRY : AT_PROMPT);
    free(sound.samples);
    free(program);
}

static void test_loads_any_size_at_any_alignment(void **state) {
    (void)state;
    static const uint16_t places[][2] = {{0x0400, 1},   {0x04FF, 2},   {0x0400, 256}, {0x0401, 255},
                                         {0x04F0, 257}, {0xBB00, 256}, {0x0050, 246}};
    for (size_t i = 0; i < ARRAY_COUNT(places); i++)
        assert_loads(program_of_noise(places[i][0], places[i][1], i));
}

static void test_loads_segments_and_starts_the_program(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 700, 1);
    add_noise(program, 0x0060, 3, 2);
    add_noise(program, 0x1000, 900, 3);
    add_noise(program, 0x1400, 40, 4);
    program->has_entry = true;
    program->entry = 0x1002;
    assert_loads(program);
}

static void test_unpacks_in_place(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 4; seed++) {
        struct program *program = program_of_noise(0x0500, 20, seed);
        add_text(program, 0x0600, 1500, seed);
        add_text(program, (uint16_t)(0x1000 + seed), 3000, seed + 10);
        add_noise(program, (uint16_t)(0x1000 + seed + 3000), 100 * (seed % 2), seed);
        program->has_entry = seed > 2;
        program->entry = 0x0600;
        assert_loads(program);
    }
}

static void test_fills_all_ram_from_one_match(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, MACHINE_RAM_47K - 0x0400, 1);
    memset(program->memory + 0x0400, 0xEA, MACHINE_RAM_47K - 0x0400);
    assert_loads(program);
}

static void test_loads_inverted_off_speed_and_filtered(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 1024, 5);
    add_noise(program, 0x1000, 1000, 6);
    struct sound sound = turbo_sound(program, 44100);
    sound_low_pass(&sound, 7000);
    static const double speeds[] = {0.9, 0.97, 1.03, 1.1};
    for (size_t i = 0; i < 2 * ARRAY_COUNT(speeds); i++) {
        sound.rate = 44100 * speeds[i / 2];
        sound_scale(&sound, 0, 100, -1);
        assert_int_equal(load(sound, program, (struct attempt){0}), AT_PROMPT);
    }
    free(sound.samples);
    free(program);
}

/* Each block is a new search for the pilot, and each page's end is the loader's longest path. */
static void test_loads_many_blocks_and_pages_from_coarse_samples(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x1000, 4096, 14);
    for (uint16_t i = 0; i < 40; i++)
        add_noise(program, (uint16_t)(0x0400 + 16 * i), 3, i);
    struct pulses pulses = turbo_pulses(program, NULL);
    for (int percent = -3; percent <= 3; percent++) {
        struct sound sound = sound_of_pulses(&pulses, (uint32_t)(4410000 / (100 + percent)));
        sound.rate = 44100;
        sound_scale(&sound, 0, 100, percent % 2 ? -1 : 1);
        sound_coarsen(&sound);
        assert_int_equal(load(sound, program, (struct attempt){.typed_at = 2}), AT_PROMPT);
        free(sound.samples);
    }
    pulses_free(&pulses);
    free(program);
}

static void test_may_be_started_at_any_moment_before_the_program(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 16, 7);
    struct sound sound = turbo_sound(program, 44100);
    for (int step = 0; step < 40; step++) {
        /* Over the whole tape so far, and then in steps shorter than a cycle, very late. */
        double typed_at = step < 10 ? 0.1 + 0.7 * step : PAUSE_END - 0.15 + 0.0001 * step;
        sound_scale(&sound, 0, 100, -1);
        assert_int_equal(load(sound, program, (struct attempt){.typed_at = typed_at}), AT_PROMPT);
    }
    free(sound.samples);
    free(program);
}

static void test_waits_while_the_tape_is_paused(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 16, 15);
    struct sound sound = turbo_sound(program, 44100);
    sound_scale(&sound, 0, PAUSE_END - 0.3, 0);
    assert_int_equal(load(sound, program, (struct attempt){.typed_at = 0.1}), AT_PROMPT);
    free(sound.samples);
    free(program);
}

static void test_refuses_when_started_too_late(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 300, 8);
    add_noise(program, 0x1000, 400, 9);
    struct sound sound = turbo_sound(program, 44100);
    for (int step = 0; step < 6; step++) {
        struct attempt late = {.typed_at = PAUSE_END + 0.05 + 0.2 * step};
        assert_int_equal(load(sound, program, late), REFUSED);
    }
    free(sound.samples);
    free(program);
}

/* Damage to the pilot between blocks may do no harm; `load` checks every success. */
static void test_damage_anywhere_is_refused(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 60, 10);
    add_noise(program, 0x1000, 100, 11);
    struct sound clean = turbo_sound(program, 44100);
    struct sound sound = turbo_sound(program, 44100);
    int refusals = 0;
    for (int step = 0; step < 100; step++) {
        memcpy(sound.samples, clean.samples, clean.count * sizeof(float));
        sound_scale(&sound, PAUSE_END - 0.02 + 0.005 * step, step % 3 ? 0.001 : 0.15,
                    step % 2 ? 0 : -1);
        enum ending ending = load(sound, program, (struct attempt){.typed_at = PAUSE_END - 0.2});
        assert_int_not_equal(ending, STILL_RUNNING);
        refusals += ending == REFUSED;
    }
    assert_in_range(refusals, 55, 100);
    free(clean.samples);
    free(sound.samples);
    free(program);
}

static void test_refuses_a_tape_that_stops(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 7168, 12);
    struct sound sound = turbo_sound(program, 44100);
    sound.count = (size_t)((PAUSE_END + 0.5) * sound.rate);
    assert_int_equal(load(sound, program, (struct attempt){0}), REFUSED);
    free(sound.samples);
    free(program);
}

static void test_refuses_when_ram_is_missing(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x1F00, 300, 13);
    struct sound sound = turbo_sound(program, 44100);
    assert_int_equal(load(sound, program, (struct attempt){.ram_size = MACHINE_RAM_8K}), REFUSED);
    free(sound.samples);
    free(program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_loads_any_size_at_any_alignment),
        cmocka_unit_test(test_loads_segments_and_starts_the_program),
        cmocka_unit_test(test_unpacks_in_place),
        cmocka_unit_test(test_fills_all_ram_from_one_match),
        cmocka_unit_test(test_loads_inverted_off_speed_and_filtered),
        cmocka_unit_test(test_loads_many_blocks_and_pages_from_coarse_samples),
        cmocka_unit_test(test_may_be_started_at_any_moment_before_the_program),
        cmocka_unit_test(test_waits_while_the_tape_is_paused),
        cmocka_unit_test(test_refuses_when_started_too_late),
        cmocka_unit_test(test_damage_anywhere_is_refused),
        cmocka_unit_test(test_refuses_a_tape_that_stops),
        cmocka_unit_test(test_refuses_when_ram_is_missing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
