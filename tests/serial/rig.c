#include "tests/serial/rig.h"

#include <stdlib.h>
#include <string.h>

static const double step_seconds = 0.0005;

double rig_seconds(const struct rig *rig) {
    return machine_seconds(&rig->machine);
}

static bool has_passed(const struct rig *rig, double moment) {
    return moment > 0 && rig_seconds(rig) >= moment;
}

static bool happens(struct rig *rig, double chance) {
    return chance > 0 && support_random_uniform(&rig->random, 0, 1) < chance;
}

static void carry(struct rig *rig, enum rig_direction direction, uint8_t sent) {
    struct rig_lane *lane = &rig->lanes[direction];
    int byte = rig->tamper ? rig->tamper(rig, direction, sent) : sent;
    if (byte == RIG_DROP || has_passed(rig, rig->cut_at) || happens(rig, rig->noise.drop))
        return;
    if (happens(rig, rig->noise.corrupt))
        byte ^= happens(rig, 0.5) ? 1 << support_random_below(&rig->random, 8)
                                  : (int)support_random_below(&rig->random, 256);
    if (happens(rig, rig->noise.insert))
        bytes_push(&lane->queue, (uint8_t)support_random_below(&rig->random, 256));
    if (happens(rig, rig->noise.stall))
        lane->stalled_until = rig_seconds(rig) + support_random_uniform(&rig->random, 0, 3);
    bytes_push(&lane->queue, (uint8_t)byte);
}

static size_t ready(const struct rig *rig, const struct rig_lane *lane) {
    return rig_seconds(rig) < lane->stalled_until ? 0 : lane->queue.size - lane->next;
}

static void step(struct rig *rig) {
    struct acia *acia = &rig->machine.acia;
    struct rig_lane *lane = &rig->lanes[RIG_TO_MACHINE];
    while (ready(rig, lane) > 0 && acia_terminal_send(acia, lane->queue.data[lane->next]))
        lane->next++;
    machine_run_for(&rig->machine, step_seconds);
    for (uint8_t byte; acia_terminal_receive(acia, &byte);)
        carry(rig, RIG_TO_HOST, byte);
}

static ssize_t rig_read(void *context, uint8_t *data, size_t size, double seconds) {
    struct rig *rig = context;
    struct rig_lane *lane = &rig->lanes[RIG_TO_HOST];
    const double deadline = rig_seconds(rig) + seconds;
    do
        step(rig);
    while (ready(rig, lane) == 0 && rig_seconds(rig) < deadline);
    if (has_passed(rig, rig->hang_up_at))
        return -1;
    size_t count = 0;
    while (count < size && ready(rig, lane) > 0)
        data[count++] = lane->queue.data[lane->next++];
    return (ssize_t)count;
}

static ssize_t rig_write(void *context, const uint8_t *data, size_t size, double seconds) {
    struct rig *rig = context;
    (void)seconds;
    if (has_passed(rig, rig->hang_up_at))
        return -1;
    for (size_t i = 0; i < size; i++)
        carry(rig, RIG_TO_MACHINE, data[i]);
    return (ssize_t)size;
}

static bool rig_set_line(void *context, struct line line) {
    static const enum wire_parity parities[] = {WIRE_NO_PARITY, WIRE_ODD, WIRE_EVEN, WIRE_MARK,
                                                WIRE_SPACE};
    struct rig *rig = context;
    if (rig->admits_limits && (line.baud < rig->slowest_baud || line.framing.stop_bits == 2))
        return false;
    if (line.baud < rig->slowest_baud)
        line.baud = rig->slowest_baud;
    acia_set_terminal(&rig->machine.acia,
                      (struct acia_terminal){.baud = rig->ignores_rate ? 0 : line.baud,
                                             .data_bits = line.framing.data_bits,
                                             .parity = parities[line.framing.parity],
                                             .stop_bits = line.framing.stop_bits,
                                             .obeys_rts = rig->hardware_flow});
    return true;
}

static bool rig_is_held(void *context) {
    const struct rig *rig = context;
    const struct acia *acia = &rig->machine.acia;
    return rig->hardware_flow && (!acia_rts(acia) || acia_terminal_backlog(acia) > 0);
}

static double rig_now(void *context) {
    return rig_seconds(context);
}

void rig_reconnect(struct rig *rig) {
    rig->cut_at = rig->hang_up_at = 0;
    rig->link = (struct link){{rig, rig_read, rig_write, rig_set_line, rig_is_held, rig_now}};
    assert_true(link_set_line(
        &rig->link,
        (struct line){rig->admits_limits ? rig->slowest_baud : LINE_RESET_BAUD, line_8n1}, NULL));
}

static struct rig *power_up(const struct machine_setup *setup, bool connected) {
    struct rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    machine_init(&rig->machine, setup);
    if (connected)
        acia_connect(&rig->machine.acia);
    machine_run_for(&rig->machine, connected ? 3 : 0.2);
    rig_reconnect(rig);
    return rig;
}

struct rig *rig_new(const struct machine_setup *setup) {
    return power_up(setup, true);
}

struct rig *rig_new_with_real_rom(enum acia_variant variant) {
    struct bytes rom = support_read_file(support_rom_path("microtan.rom"));
    struct rig *rig =
        rig_new(&(struct machine_setup){.rom = rom.data, .rom_size = rom.size, .acia = variant});
    bytes_free(&rom);
    return rig;
}

struct rig *rig_new_without_console(const struct machine_setup *setup) {
    struct rig *rig = power_up(setup, false);
    acia_connect(&rig->machine.acia);
    return rig;
}

void rig_free(struct rig *rig) {
    bytes_free(&rig->lanes[RIG_TO_MACHINE].queue);
    bytes_free(&rig->lanes[RIG_TO_HOST].queue);
    free(rig);
}

struct program *rig_random_program(uint64_t seed, uint16_t address, size_t size) {
    static struct program program;
    uint8_t bytes[PROGRAM_ADDRESS_SPACE];
    support_random_fill(&(struct support_random){seed}, bytes, size);
    memset(&program, 0, sizeof program);
    assert_true(program_put(&program, address, bytes, size));
    return &program;
}

bool rig_holds(const struct rig *rig, const struct program *program) {
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);)
        for (size_t i = 0; i < segment.size; i++)
            if (machine_peek(&rig->machine, (uint16_t)(segment.start + i)) != segment.data[i])
                return false;
    return true;
}

static const struct session_options defaults = {0};

struct session_report rig_assert_sends(struct rig *rig, const struct program *program,
                                       const struct session_options *options) {
    struct session_report report;
    struct tape_error error;
    rig_reconnect(rig);
    assert_succeeds(
        session_send(&rig->link, program, options ? options : &defaults, &report, &error), &error);
    assert_true(rig_holds(rig, program));
    return report;
}

struct session_report rig_assert_receives(struct rig *rig, uint16_t first, uint16_t last,
                                          const struct session_options *options) {
    struct program program = {0};
    struct session_report report;
    struct tape_error error;
    rig_reconnect(rig);
    assert_succeeds(session_receive(&rig->link, first, last, &program,
                                    options ? options : &defaults, &report, &error),
                    &error);
    assert_int_equal(program_size(&program), last - first + 1);
    assert_true(rig_holds(rig, &program));
    return report;
}
