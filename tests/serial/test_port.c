/* The real libserialport and the termios transport, on the emulator's own pty.
 *
 * The machine runs only while the host waits for input, so the load on the computer changes
 * nothing. libserialport wants a device that sysfs knows and that has modem lines; the functions
 * below stand in front of the C library's, and make a pty look like one. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#include "tests/serial/rig.h"
#include "tools/host/serial/port.h"
#include "tools/host/serial/pty_bridge.h"
#include "tools/jobs/serial/send_text.h"

static struct {
    bool on;
    const char *sysfs_entry; /* any symbolic link will do, so sysfs need not be mounted */
    int modem_lines;
} disguise;

static const char *disguised(const char *path) {
    static const char prefix[] = "/sys/class/tty/pts/";
    return disguise.on && strncmp(path, prefix, strlen(prefix)) == 0 ? disguise.sysfs_entry : path;
}

int disguised_lstat(const char *path, struct stat *file) __asm__("lstat");
int disguised_lstat(const char *path, struct stat *file) {
    return fstatat(AT_FDCWD, disguised(path), file, AT_SYMLINK_NOFOLLOW);
}

int disguised_lxstat(int version, const char *path, struct stat *file) __asm__("__lxstat");
int disguised_lxstat(int version, const char *path, struct stat *file) {
    (void)version;
    return disguised_lstat(path, file);
}

ssize_t disguised_readlink(const char *path, char *target, size_t size) __asm__("readlink");
ssize_t disguised_readlink(const char *path, char *target, size_t size) {
    return readlinkat(AT_FDCWD, disguised(path), target, size);
}

int disguised_ioctl(int descriptor, unsigned long request, int *argument) __asm__("ioctl");
int disguised_ioctl(int descriptor, unsigned long request, int *argument) {
    if (disguise.on && request == TIOCMGET)
        *argument = disguise.modem_lines;
    else if (disguise.on && request == TIOCMBIS)
        disguise.modem_lines |= *argument;
    else if (disguise.on && request == TIOCMBIC)
        disguise.modem_lines &= ~*argument;
    else
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    return 0;
}

struct bench {
    struct rig *rig;
    const char *path;
    struct pty_bridge *bridge;
    struct port *port;
    struct transport real;
    struct link link;
};

static ssize_t read_while_running(void *context, uint8_t *data, size_t size, double seconds) {
    struct bench *bench = context;
    const double deadline = rig_seconds(bench->rig) + seconds;
    ssize_t count = 0;
    do {
        pty_bridge_pump(bench->bridge);
        machine_run_for(&bench->rig->machine, 0.001);
        pty_bridge_pump(bench->bridge);
        count = bench->real.read(bench->real.context, data, size, 0);
    } while (count == 0 && rig_seconds(bench->rig) < deadline);
    return count;
}

static ssize_t pass_write(void *context, const uint8_t *data, size_t size, double seconds) {
    const struct bench *bench = context;
    return bench->real.write(bench->real.context, data, size, seconds);
}

static bool pass_set_line(void *context, struct line line) {
    const struct bench *bench = context;
    return bench->real.set_line(bench->real.context, line);
}

static double machine_time(void *context) {
    const struct bench *bench = context;
    return rig_seconds(bench->rig);
}

static void bench_open(struct bench *bench, enum acia_variant chip, bool by_libserialport,
                       struct port_settings settings) {
    struct tape_error error;
    disguise.on = by_libserialport;
    disguise.modem_lines = 0;
    bench->rig = rig_new(&(struct machine_setup){.acia = chip});
    bench->path = support_scratch_path("port");
    disguise.sysfs_entry = bench->path;
    bench->bridge = pty_bridge_open(bench->path, &bench->rig->machine.acia, &error);
    assert_succeeds(bench->bridge, &error);
    bench->port = port_open(bench->path, &settings, &error);
    assert_succeeds(bench->port, &error);
    bench->real = port_transport(bench->port);
    bench->link =
        (struct link){{bench, read_while_running, pass_write, pass_set_line, NULL, machine_time}};
}

static void bench_close(struct bench *bench) {
    port_close(bench->port);
    pty_bridge_close(bench->bridge);
    rig_free(bench->rig);
    assert_int_equal(access(bench->path, F_OK), -1);
}

static void assert_round_trip(enum acia_variant chip, uint32_t baud, bool by_libserialport) {
    struct bench bench;
    bench_open(&bench, chip, by_libserialport, (struct port_settings){0});
    /* Only libserialport touches the modem lines. */
    assert_int_equal(disguise.modem_lines, by_libserialport ? TIOCM_DTR | TIOCM_RTS : 0);

    const struct program *program = rig_random_program(baud, 0x400, 7168);
    const double started = rig_seconds(bench.rig);
    struct session_report report;
    struct tape_error error;
    assert_succeeds(
        session_send(&bench.link, program, &(struct session_options){{baud}}, &report, &error),
        &error);
    assert_true(rig_holds(bench.rig, program));
    assert_true(rig_seconds(bench.rig) - started <= 30);
    assert_true(session_line_share(&report) >= 0.8);

    struct program back = {0};
    assert_succeeds(session_receive(&bench.link, 0x400, 0x1FFF, &back, &(struct session_options){0},
                                    &report, &error),
                    &error);
    assert_memory_equal(back.memory, program->memory, sizeof back.memory);
    assert_int_equal(report.line.baud, baud);
    assert_true(session_line_share(&report) >= 0.8);
    bench_close(&bench);
}

static void test_7k_goes_through_libserialport_at_both_rates_on_both_chips(void **state) {
    (void)state;
    for (enum acia_variant chip = ACIA_6551; chip <= ACIA_W65C51N; chip++) {
        assert_round_trip(chip, 9600, true);
        assert_round_trip(chip, 19200, true);
    }
}

static void test_7k_goes_through_termios(void **state) {
    (void)state;
    assert_round_trip(ACIA_6551, 19200, false);
}

static const char *answer_to_return(struct bench *bench, uint32_t baud) {
    char answer[16] = "";
    assert_true(link_set_line(&bench->link, (struct line){baud, line_8n1}, NULL));
    link_drain(&bench->link, 0.5);
    link_put(&bench->link, '\r');
    link_gather(&bench->link, 0.5, (uint8_t *)answer, sizeof answer - 1);
    return support_format("%s", answer);
}

static void test_a_wrong_rate_on_the_pty_garbles(void **state) {
    (void)state;
    struct bench bench;
    bench_open(&bench, ACIA_6551, false, (struct port_settings){0});
    assert_contains(answer_to_return(&bench, 110), "\r\n");
    assert_string_equal(answer_to_return(&bench, 9600), "");
    const char *garbage = answer_to_return(&bench, 150);
    assert_true(strlen(garbage) > 0);
    assert_null(strstr(garbage, "\r\n"));
    assert_contains(answer_to_return(&bench, 38400), "\r\n");
    bench_close(&bench);
}

static void test_flow_control_and_modem_lines_reach_the_port(void **state) {
    (void)state;
    struct bench bench;
    bench_open(&bench, ACIA_6551, true, (struct port_settings){.dtr = PORT_SIGNAL_OFF});
    assert_int_equal(disguise.modem_lines, TIOCM_RTS);
    assert_false(bench.real.is_held(bench.real.context));
    bench_close(&bench);

    bench_open(&bench, ACIA_6551, true, (struct port_settings){.flow = PORT_HARDWARE_FLOW});
    struct termios settings;
    const int descriptor = open(bench.path, O_RDONLY | O_NOCTTY);
    assert_int_equal(tcgetattr(descriptor, &settings), 0);
    close(descriptor);
    assert_true(settings.c_cflag & CRTSCTS);
    assert_false(settings.c_iflag & (IXON | IXOFF));
    assert_true(bench.real.is_held(bench.real.context));
    disguise.modem_lines |= TIOCM_CTS;
    assert_false(bench.real.is_held(bench.real.context));
    bench_close(&bench);
}

static void test_a_busy_port_and_a_hang_up_are_seen_by_both_transports(void **state) {
    (void)state;
    for (int by_libserialport = 0; by_libserialport < 2; by_libserialport++) {
        struct bench bench;
        struct tape_error error;
        bench_open(&bench, ACIA_6551, by_libserialport, (struct port_settings){0});
        assert_null(port_open(bench.path, &(struct port_settings){0}, &error));
        assert_contains(error.message, "is busy");

        pty_bridge_close(bench.bridge);
        bench.bridge = NULL;
        uint8_t byte = 0;
        assert_int_equal(bench.real.read(bench.real.context, &byte, 1, 60), -1);
        assert_int_equal(bench.real.write(bench.real.context, &byte, 1, 60), -1);
        bench_close(&bench);
    }
}

/* Closes the port, and leaves it as another program might. Returns a descriptor for it. */
static int leave_port_dirty(struct bench *bench, struct termios *settings) {
    port_close(bench->port);
    bench->port = NULL;
    const int descriptor = open(bench->path, O_RDWR | O_NOCTTY);
    assert_int_equal(tcgetattr(descriptor, settings), 0);
    settings->c_cflag |= CRTSCTS | CSTOPB;
    settings->c_iflag |= IXON | IXOFF | ICRNL | ISTRIP;
    settings->c_lflag |= ICANON;
    cfsetspeed(settings, B2400);
    assert_int_equal(tcsetattr(descriptor, TCSANOW, settings), 0);
    disguise.modem_lines = TIOCM_CTS | TIOCM_RTS;
    return descriptor;
}

static void assert_unchanged(int descriptor, const struct termios *before) {
    struct termios after;
    assert_int_equal(tcgetattr(descriptor, &after), 0);
    assert_int_equal(after.c_iflag, before->c_iflag);
    assert_int_equal(after.c_cflag, before->c_cflag);
    assert_int_equal(after.c_lflag, before->c_lflag);
    assert_int_equal(cfgetospeed(&after), cfgetospeed(before));
    assert_int_equal(disguise.modem_lines, TIOCM_CTS | TIOCM_RTS);
}

static void test_the_bbc_preset_works_again_and_again_and_leaves_the_port_as_found(void **state) {
    (void)state;
    struct bench bench;
    struct termios before;
    bench_open(&bench, ACIA_6551, true, (struct port_settings){0});
    rig_assert_sends(bench.rig, rig_random_program(0, 0x400, 1), NULL); /* for 9600 baud */
    acia_set_terminal(&bench.rig->machine.acia, (struct acia_terminal){0});
    const int descriptor = leave_port_dirty(&bench, &before);
    for (int turn = 0; turn < 4; turn++) {
        struct tape_error error;
        const struct port_settings settings = {turn < 2 ? PORT_HARDWARE_FLOW : PORT_NO_FLOW};
        bench.port = port_open(bench.path, &settings, &error);
        assert_succeeds(bench.port, &error);
        assert_true(disguise.modem_lines & TIOCM_DTR);
        bench.real = port_transport(bench.port);
        assert_true(link_set_line(&bench.link, (struct line){9600, line_8n1}, NULL));

        struct send_text_script script = {0};
        struct send_text_report report;
        bytes_printf(&script.keys, "R\r");
        assert_true(
            send_text(&(struct keying){&bench.link, keying_bbc_pace}, &script, &report, NULL));
        assert_true(report.checked);
        assert_int_equal(report.losses.count, 0);
        bytes_free(&script.keys);
        port_close(bench.port);
        bench.port = NULL;
        assert_unchanged(descriptor, &before);
    }
    close(descriptor);
    bench_close(&bench);
}

static void assert_is_busy(const struct bench *bench, const struct port_settings *settings) {
    struct tape_error error;
    assert_null(port_open(bench->path, settings, &error));
    assert_contains(error.message, "is busy");
}

static void test_a_port_that_is_locked_in_any_way_is_not_touched(void **state) {
    (void)state;
    struct bench bench;
    struct termios before;
    bench_open(&bench, ACIA_6551, true, (struct port_settings){0});
    const int descriptor = leave_port_dirty(&bench, &before);
    const struct port_settings settings = {.lock_folder = support_scratch_path(".")};

    assert_int_equal(flock(descriptor, LOCK_EX), 0);
    assert_is_busy(&bench, &settings);
    assert_int_equal(flock(descriptor, LOCK_UN), 0);

    assert_int_equal(ioctl(descriptor, TIOCEXCL, NULL), 0);
    assert_is_busy(&bench, &settings);
    assert_int_equal(ioctl(descriptor, TIOCNXCL, NULL), 0);

    const char *name = support_format("LCK..%s", strrchr(ttyname(descriptor), '/') + 1);
    support_write_file(name, support_format("%10d\n", (int)getpid()), 11);
    assert_is_busy(&bench, &settings);
    assert_unchanged(descriptor, &before);

    support_write_file(name, "2147483647\n", 11); /* its owner has gone */
    bench.port = port_open(bench.path, &settings, NULL);
    assert_non_null(bench.port);
    close(descriptor);
    bench_close(&bench);
}

static void test_a_port_without_permission_says_so(void **state) {
    (void)state;
    struct bench bench;
    struct tape_error error;
    bench_open(&bench, ACIA_6551, false, (struct port_settings){0});
    char *device = realpath(bench.path, NULL);
    assert_non_null(device);
    assert_int_equal(chmod(device, 0), 0);
    const uid_t user = geteuid();
    assert_int_equal(seteuid(user == 0 ? 65534 : user), 0); /* nothing is refused to root */
    const struct port *port = port_open(device, &(struct port_settings){0}, &error);
    assert_int_equal(seteuid(user), 0);
    assert_null(port);
    assert_contains(error.message, "no permission");
    free(device);
    bench_close(&bench);
}

static void test_the_bridge_replaces_only_a_dangling_link(void **state) {
    (void)state;
    struct acia acia;
    struct tape_error error;
    acia_init(&acia, ACIA_6551, MACHINE_CLOCK_HZ);
    const char *path = support_write_file("taken", "mine", 4);
    assert_null(pty_bridge_open(path, &acia, &error));
    assert_contains(error.message, strerror(EEXIST));
    assert_int_equal(unlink(path), 0);

    assert_int_equal(symlink("nowhere", path), 0);
    struct pty_bridge *bridge = pty_bridge_open(path, &acia, &error);
    assert_succeeds(bridge, &error);
    pty_bridge_close(bridge);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_7k_goes_through_libserialport_at_both_rates_on_both_chips),
        cmocka_unit_test(test_7k_goes_through_termios),
        cmocka_unit_test(test_a_wrong_rate_on_the_pty_garbles),
        cmocka_unit_test(test_flow_control_and_modem_lines_reach_the_port),
        cmocka_unit_test(test_a_busy_port_and_a_hang_up_are_seen_by_both_transports),
        cmocka_unit_test(test_the_bbc_preset_works_again_and_again_and_leaves_the_port_as_found),
        cmocka_unit_test(test_a_port_that_is_locked_in_any_way_is_not_touched),
        cmocka_unit_test(test_a_port_without_permission_says_so),
        cmocka_unit_test(test_the_bridge_replaces_only_a_dangling_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
