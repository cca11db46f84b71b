#include "tools/jobs/serial/xmodem.h"

#include <string.h>

#include "6502/serial_loader.h"
#include "libtape/base/crc.h"
#include "tools/jobs/serial/ascii.h"

enum {
    HEADER_SIZE = 3,
    PACKET_SIZE = HEADER_SIZE + XMODEM_BLOCK_SIZE + 2,
    COMMAND_SIZE = 8,
    CRC_REQUEST = 'C',
    TRIES = 8,         /* for one packet */
    CALLS = 3,         /* for the loader's attention */
    FRUITLESS_RUNS = 3 /* commands in a row that move nothing */
};

/* The loader's own times, with a margin: it repeats its request this often, and waits this long
 * for the line to clear before it refuses a packet. */
static const double loader_request_seconds = 4;
static const double loader_purge_seconds = 0.4;
/* More than a USB adapter holds bytes back. */
static const double gap_seconds = 0.04;

enum outcome { ACCEPTED, REFUSED, SILENT };

bool xmodem_is_request(int byte) {
    return byte == CRC_REQUEST || byte == ASCII_NAK;
}

static size_t block_size(size_t left) {
    return left < XMODEM_BLOCK_SIZE ? left : XMODEM_BLOCK_SIZE;
}

static void append_crc(uint8_t *data, size_t size) {
    const uint16_t crc = crc16_update(0, data, size);
    data[size] = (uint8_t)(crc >> 8);
    data[size + 1] = (uint8_t)crc;
}

static void report(const struct link *link, const struct xmodem_progress *progress, size_t more) {
    if (progress)
        link_progress(link, progress->done + more, progress->total);
}

/* A request that crossed our packet is followed by the true answer, so it counts only if no ACK
 * has come by the time the packet is through. */
static enum outcome await_answer(struct link *link, double seconds) {
    enum outcome outcome = SILENT;
    double deadline = link_deadline(link, seconds);
    for (int i = 0, byte; i < PACKET_SIZE && (byte = link_get_by(link, deadline)) >= 0; i++) {
        if (byte == ASCII_ACK)
            return ACCEPTED;
        if (xmodem_is_request(byte)) {
            outcome = REFUSED;
            deadline = link_deadline(link, gap_seconds);
        }
    }
    return outcome;
}

bool xmodem_attention(struct link *link) {
    for (int call = 0; call < CALLS; call++) {
        uint8_t heard[4 * PACKET_SIZE];
        link_discard(link);
        link_put(link, ASCII_ESC);
        const double deadline = link_deadline(link, LINK_PATIENCE + loader_purge_seconds);
        for (int bursts = 0, byte; bursts < TRIES && (byte = link_get_by(link, deadline)) >= 0;
             bursts++) {
            const size_t more = link_gather(link, gap_seconds, heard, sizeof heard);
            /* A longer burst is the rest of a packet, whose bytes may be anything. */
            if (more < HEADER_SIZE && xmodem_is_request(more > 0 ? heard[more - 1] : byte))
                return true;
        }
    }
    return false;
}

/* Sends a packet until the loader accepts it. */
static enum outcome deliver(struct link *link, const uint8_t *packet, size_t size) {
    for (int try = 0; try < TRIES; try++) {
        link_discard(link);
        link_write(link, packet, size);
        const enum outcome outcome = await_answer(link, LINK_PATIENCE);
        if (outcome == ACCEPTED)
            return ACCEPTED;
        link->retries++;
        if (outcome == SILENT && !xmodem_attention(link))
            return SILENT;
    }
    return REFUSED;
}

static void make_command(uint8_t *packet, uint8_t action, uint16_t first, size_t size) {
    const uint16_t last = (uint16_t)(first + size - 1);
    const uint8_t fields[] = {SERIAL_LOADER_COMMAND, action,
                              (uint8_t)(last >> 8),  (uint8_t)last,
                              (uint8_t)(first >> 8), (uint8_t)first};
    memcpy(packet, fields, sizeof fields);
    append_crc(packet + 1, sizeof fields - 1);
}

static enum outcome command(struct link *link, uint8_t action, uint16_t first, size_t size) {
    uint8_t packet[COMMAND_SIZE];
    make_command(packet, action, first, size);
    return deliver(link, packet, sizeof packet);
}

static bool fail_silent(const struct link *link, uint16_t address, struct tape_error *error) {
    return link_fail(link, error,
                     "the machine stopped answering at %04X; was it reset, or the cable pulled? "
                     "Check E1 pins 3, 7 and 12",
                     address);
}

static bool fail_noisy(const struct link *link, uint16_t address, struct tape_error *error) {
    return link_fail(link, error,
                     "the block at %04X was garbled every time; check the ground wire (E1 pin 7), "
                     "and try a lower --baud. A 1.5 MHz machine with a W65C51N needs --clock 1.5",
                     address);
}

static enum outcome get_packet(struct link *link, uint8_t *packet) {
    const int first = link_get(link, LINK_PATIENCE);
    if (first == LINK_TIMEOUT)
        return SILENT;
    packet[0] = (uint8_t)first;
    const size_t rest = link_gather(link, loader_purge_seconds, packet + 1, PACKET_SIZE - 1);
    if (rest == PACKET_SIZE - 1 && packet[0] == ASCII_SOH && (packet[1] ^ packet[2]) == 0xFF &&
        crc16_update(0, packet + HEADER_SIZE, PACKET_SIZE - HEADER_SIZE) == 0)
        return ACCEPTED;
    link_drain(link, gap_seconds);
    return REFUSED;
}

/* One command's worth of reading. Returns how many bytes came. */
static size_t read_run(struct link *link, uint16_t address, uint8_t *data, size_t size,
                       const struct xmodem_progress *progress) {
    if (command(link, SERIAL_LOADER_DO_SEND, address, size) != ACCEPTED)
        return 0;
    size_t done = 0;
    uint8_t reply = CRC_REQUEST;
    for (int failures = 0, silences = 0; done < size && failures < TRIES && silences < 2;) {
        uint8_t packet[PACKET_SIZE];
        const uint8_t number = (uint8_t)(done / XMODEM_BLOCK_SIZE + 1);
        link_put(link, reply);
        const enum outcome outcome = get_packet(link, packet);
        silences = outcome == SILENT ? silences + 1 : 0;
        reply = outcome == ACCEPTED ? ASCII_ACK : ASCII_NAK;
        if (outcome == ACCEPTED && packet[1] == number) {
            const size_t count = block_size(size - done);
            memcpy(data + done, packet + HEADER_SIZE, count);
            done += count;
            failures = 0;
            report(link, progress, done);
            continue;
        }
        link->retries++;
        failures++;
        if (outcome == ACCEPTED && packet[1] != (uint8_t)(number - 1))
            break; /* the loader took noise for an ACK, and has gone past this block */
    }
    return done;
}

bool xmodem_read(struct link *link, uint16_t address, uint8_t *data, size_t size,
                 struct xmodem_progress *progress, struct tape_error *error) {
    for (int fruitless = 0; size > 0;) {
        const size_t count = read_run(link, address, data, size, progress);
        address = (uint16_t)(address + count);
        data += count;
        size -= count;
        if (progress)
            progress->done += count;
        if (!xmodem_attention(link))
            return fail_silent(link, address, error);
        fruitless = count > 0 ? 0 : fruitless + 1;
        if (fruitless == FRUITLESS_RUNS)
            return fail_noisy(link, address, error);
    }
    return true;
}

/* One command's worth of writing. `*acknowledged` is how many bytes seem to have gone. */
static enum outcome write_run(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                              const struct xmodem_progress *progress, size_t *acknowledged) {
    *acknowledged = 0;
    enum outcome outcome = command(link, SERIAL_LOADER_DO_RECEIVE, address, size);
    /* The request shows that the ACK was not noise, and so that blocks will go where we mean. */
    if (outcome == ACCEPTED && link_get(link, LINK_PATIENCE) != CRC_REQUEST)
        return xmodem_attention(link) ? REFUSED : SILENT;
    while (outcome == ACCEPTED && *acknowledged < size) {
        const size_t count = block_size(size - *acknowledged);
        const uint8_t number = (uint8_t)(*acknowledged / XMODEM_BLOCK_SIZE + 1);
        uint8_t packet[PACKET_SIZE] = {ASCII_SOH, number, (uint8_t)~number};
        memset(packet + HEADER_SIZE, ASCII_SUB, XMODEM_BLOCK_SIZE);
        memcpy(packet + HEADER_SIZE, data + *acknowledged, count);
        append_crc(packet + HEADER_SIZE, XMODEM_BLOCK_SIZE);
        outcome = deliver(link, packet, sizeof packet);
        if (outcome == ACCEPTED) {
            *acknowledged += count;
            report(link, progress, *acknowledged);
        }
    }
    return outcome;
}

/* Reads a block back. `*matching` is how many of its first bytes are right. */
static bool compare_block(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                          size_t *matching, struct tape_error *error) {
    uint8_t held[XMODEM_BLOCK_SIZE];
    if (!xmodem_read(link, address, held, size, NULL, error))
        return false;
    for (*matching = 0; *matching < size && held[*matching] == data[*matching];)
        ++*matching;
    return true;
}

/* An ACK has no check of its own. But the loader takes blocks only in order, so if the last one
 * that it acknowledged is in its place, all are. If not, `*acknowledged` becomes 0. */
static bool confirm(struct link *link, uint16_t address, const uint8_t *data, size_t *acknowledged,
                    struct tape_error *error) {
    const size_t offset = (*acknowledged - 1) / XMODEM_BLOCK_SIZE * XMODEM_BLOCK_SIZE;
    size_t matching = 0;
    if (!compare_block(link, (uint16_t)(address + offset), data + offset, *acknowledged - offset,
                       &matching, error))
        return false;
    if (offset + matching < *acknowledged)
        *acknowledged = 0;
    return true;
}

bool xmodem_write(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                  struct xmodem_progress *progress, struct tape_error *error) {
    size_t last_wrong = SIZE_MAX;
    for (int fruitless = 0; size > 0;) {
        size_t count = 0;
        if (write_run(link, address, data, size, progress, &count) == SILENT)
            return fail_silent(link, (uint16_t)(address + count), error);
        if (count > 0 && !confirm(link, address, data, &count, error))
            return false;
        address = (uint16_t)(address + count);
        data += count;
        size -= count;
        if (progress)
            progress->done += count;
        fruitless = count > 0 ? 0 : fruitless + 1;
        if (size == 0)
            break;

        /* Noise spoils a different byte each time; missing RAM, always the same one. */
        size_t matching = 0;
        if (!compare_block(link, address, data, block_size(size), &matching, error))
            return false;
        if (matching < block_size(size) && address + matching == last_wrong)
            return link_fail(link, error,
                             "%04zX does not keep what is written to it; the machine has no RAM "
                             "there, or a faulty chip",
                             last_wrong);
        last_wrong = address + matching;
        if (fruitless == FRUITLESS_RUNS)
            return fail_noisy(link, address, error);
    }
    return true;
}

bool xmodem_run(struct link *link, uint16_t address) {
    uint8_t packet[COMMAND_SIZE];
    make_command(packet, SERIAL_LOADER_DO_RUN, address, 1);
    /* ESC would break the program, so silence is left for the loader to end, if it is still there.
     */
    enum outcome outcome = REFUSED;
    for (int try = 0; try < TRIES && outcome == REFUSED; try++) {
        link_discard(link);
        link_write(link, packet, sizeof packet);
        outcome = await_answer(link, loader_request_seconds);
    }
    return outcome == ACCEPTED;
}
