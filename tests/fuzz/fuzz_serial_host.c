/* The host's end of the serial protocols, against a far end that says whatever the input does.
 *
 * The first byte picks the job. The rest is a series of replies, one for each write by the host:
 * a length and that many bytes, or one of a few codes for replies that chance would never find.
 * Every job must end, and a read must return nothing but the data of a packet with a good CRC. */
#include <stdlib.h>
#include <string.h>

#include "libtape/base/crc.h"
#include "tests/fuzz/fuzz.h"
#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/install.h"
#include "tools/jobs/serial/send_text.h"
#include "tools/jobs/serial/session.h"
#include "tools/jobs/serial/xmodem.h"

enum { HANG_UP = 0xFF, ECHO = 0xFE, PACKET = 0xFD, MONITOR = 0xFC, FILLER = 0x5A };

/* Far beyond the time that any job's retries add up to for one reply. */
static const double longest_unanswered_seconds = 600;

struct far_end {
    const uint8_t *script, *end;
    struct bytes output;
    size_t next;
    double now, last_reply_at;
    bool hung_up;
    bool spelled_a_packet; /* so it may have sent good packets of its own making */
    unsigned address, monitor_keys;
    bool location_open;
};

static uint8_t take(struct far_end *far) {
    return far->script < far->end ? *far->script++ : 0;
}

static void say_packet(struct far_end *far, uint8_t number) {
    uint8_t block[XMODEM_BLOCK_SIZE];
    memset(block, FILLER, sizeof block);
    const uint16_t crc = crc16_update(0, block, sizeof block);
    bytes_append(&far->output, (const uint8_t[]){ASCII_SOH, number, (uint8_t)~number}, 3);
    bytes_append(&far->output, block, sizeof block);
    bytes_append(&far->output, (const uint8_t[]){(uint8_t)(crc >> 8), (uint8_t)crc}, 2);
}

/* Just enough of the M command to lead the host on. Everywhere holds 1E, a good control byte. */
static void say_as_monitor(struct far_end *far, uint8_t key) {
    static const char digits[] = "0123456789ABCDEF";
    const char *digit = key ? strchr(digits, key) : NULL;
    if (key == '\n') {
        bytes_printf(&far->output, "\r\nM%04X,1E,", ++far->address & 0xFFFF);
    } else if (key < ' ') {
        const bool opens = far->address != 0 && !far->location_open;
        bytes_printf(&far->output, "%s", opens ? ",1E," : far->location_open ? "\r\n" : "?\r\n");
        far->location_open = opens;
        far->address = opens ? far->address : 0;
    } else {
        bytes_push(&far->output, key);
        if (!far->location_open)
            far->address = digit ? far->address << 4 | (unsigned)(digit - digits) : 0;
    }
}

static ssize_t far_write(void *context, const uint8_t *data, size_t size, double seconds) {
    struct far_end *far = context;
    (void)seconds;
    if (far->script < far->end || far->monitor_keys > 0)
        far->last_reply_at = far->now;
    if (far->monitor_keys > 0) {
        far->monitor_keys--;
        say_as_monitor(far, data[0]);
        return (ssize_t)size;
    }
    const uint8_t code = take(far);
    if (code == HANG_UP) {
        far->hung_up = true;
    } else if (code == ECHO) {
        bytes_append(&far->output, data, size);
    } else if (code == PACKET) {
        say_packet(far, take(far));
    } else if (code == MONITOR) {
        far->monitor_keys = take(far);
        say_as_monitor(far, data[0]);
    } else {
        far->spelled_a_packet |= code >= XMODEM_BLOCK_SIZE;
        for (size_t i = 0; i < code; i++)
            bytes_push(&far->output, take(far));
    }
    return (ssize_t)size;
}

static ssize_t far_read(void *context, uint8_t *data, size_t size, double seconds) {
    struct far_end *far = context;
    size_t count = 0;
    while (count < size && far->next < far->output.size)
        data[count++] = far->output.data[far->next++];
    far->now += count > 0 ? 0.001 : seconds + 1e-6;
    if (far->now - far->last_reply_at > longest_unanswered_seconds)
        abort();
    return far->hung_up ? -1 : (ssize_t)count;
}

static bool far_set_line(void *context, struct line line) {
    (void)context;
    return line.baud != 0;
}

static double far_now(void *context) {
    return ((const struct far_end *)context)->now;
}

static bool read_blocks(struct link *link, const struct far_end *far, struct tape_error *error) {
    uint8_t data[300] = {0};
    if (!xmodem_read(link, 0xFED4, data, sizeof data, NULL, error))
        return false;
    for (size_t i = 0; i < sizeof data; i++)
        if (data[i] != FILLER && !far->spelled_a_packet)
            abort();
    return true;
}

static bool type_text(struct link *link, uint8_t variety, struct tape_error *error) {
    const struct keying_pace paces[] = {keying_microtan_pace, {0}, {.prompt = ">"}, {0, 0.01, 0.1}};
    struct bytes keys = {0};
    struct send_text_report report;
    bytes_printf(&keys, "10 A=1\r\rM400\rA9\n\x7F"
                        "B");
    const bool typed = send_text(&(struct keying){link, paces[variety % 4]},
                                 &(struct send_text_script){keys}, &report, error);
    bytes_free(&keys);
    return typed;
}

static bool do_job(uint8_t job, struct link *link, const struct far_end *far,
                   struct tape_error *error) {
    static struct program program;
    uint8_t data[200];
    memset(data, FILLER, sizeof data);
    const struct session_options options = {.run = job & 0x10, .verify = job & 0x20};
    struct session_report report;
    switch (job % 8) {
    case 0:
        return read_blocks(link, far, error);
    case 1:
        return xmodem_write(link, 0x400, data, sizeof data, NULL, error);
    case 2:
        return install_loader(link, 750000, error);
    case 3:
        return type_text(link, job >> 4, error);
    case 4:
        return session_receive(link, job & 0x10 ? 0x1E8 : 0xFFF0, job & 0x10 ? 0x210 : 0xFFFF,
                               &program, &options, &report, error);
    case 6:
        return basic_console_leave(link, &(struct basic_state){0}, error) &&
               basic_console_start(link, NULL, error);
    default:
        memset(&program, 0, sizeof program);
        program_put(&program, job & 0x40 ? 0x50 : 0x400, data, 2);
        return session_send(link, &program, &options, &report, error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct far_end far = {data, data + size};
    struct link link = {{&far, far_read, far_write, far_set_line, NULL, far_now}};
    struct tape_error error = {""};
    link_set_line(&link, (struct line){LINE_DEFAULT_BAUD, line_8n1}, NULL);
    if (!do_job(take(&far), &link, &far, &error) && error.message[0] == '\0')
        abort();
    bytes_free(&far.output);
    return 0;
}
