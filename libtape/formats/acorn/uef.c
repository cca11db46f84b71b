/* Plays the tape chunks of a UEF image. Other chunks (titles, scans, discs) are passed over. */
#include "libtape/audio/unpack.h"
#include "libtape/base/array.h"
#include "libtape/formats/acorn/uef_chunks.h"
#include "libtape/formats/frame.h"

#include <stdlib.h>
#include <string.h>

enum { LOWEST_BASE_HZ = 100, HIGHEST_BASE_HZ = 10000 };

/* Security cycles are a few at the edge of a carrier. More than four bytes' worth may be data. */
enum { MOST_IDLE_CYCLES = 64 };

struct player {
    struct image *image;
    struct pulses *pulses;
    double base_hz;
    unsigned baud;
    bool starts_low; /* the phase: which half of a cycle comes first */
    bool swaps_parity;
    uint64_t bits_played;
};

struct chunk {
    const uint8_t *data;
    size_t size;
};

static struct frame frame_of(const struct player *player, unsigned data_bits, enum parity parity,
                             unsigned stop_bits) {
    struct frame frame = frame_kansas_city(player->baud, data_bits, parity, stop_bits);
    frame.long_seconds = 1 / (2 * player->base_hz);
    frame.short_seconds = frame.long_seconds / 2;
    return frame;
}

static struct frame plain_frame(const struct player *player) {
    return frame_of(player, 8, PARITY_NONE, 1);
}

static double read_float(const uint8_t *data) {
    const uint32_t bits = bytes_read_le(data, 4);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Counts bits before they are played, so that an image far past the limit is refused at once. */
static bool has_room_for(struct player *player, uint64_t bits) {
    player->bits_played += bits;
    if (player->bits_played > (uint64_t)IMAGE_LIMIT_HOURS * 3600 * UEF_BAUD)
        player->pulses->failed = true;
    return !player->pulses->failed;
}

static void play_frames(struct player *player, struct frame frame, const uint8_t *data,
                        size_t size) {
    if (has_room_for(player, (uint64_t)size * (1 + frame_payload_bits(&frame) + frame.stop_bits)))
        image_add_bytes(player->image, NULL, &frame, data, size);
}

/* Each of these plays one kind of chunk, and returns what is wrong with it, or NULL. */

/* MakeUEF before 2.4 wrote E for odd parity and O for even. It signs as "MakeUEF V1.9." */
static const char *note_origin(struct player *player, struct chunk chunk) {
    static const char maker[] = "MakeUEF ";
    char text[32] = "";
    memcpy(text, chunk.data, chunk.size < sizeof text ? chunk.size : sizeof text - 1);
    if (strncmp(text, maker, strlen(maker)) != 0)
        return NULL;
    const char *version = text + strlen(maker) + strspn(text + strlen(maker), "Vv ");
    char *rest = NULL;
    const long major = strtol(version, &rest, 10);
    const long minor = *rest == '.' ? strtol(rest + 1, NULL, 10) : 0;
    player->swaps_parity = rest != version && (major < 2 || (major == 2 && minor < 4));
    return NULL;
}

static const char *play_data(struct player *player, struct chunk chunk) {
    play_frames(player, plain_frame(player), chunk.data, chunk.size);
    return NULL;
}

/* The first byte counts the bits that are not played. By the specification that includes its own
 * eight; some writers leave them out. */
static const char *play_bits(struct player *player, struct chunk chunk) {
    const struct frame frame = plain_frame(player);
    const size_t unplayed = chunk.data[0] < 8 ? chunk.data[0] + 8U : chunk.data[0];
    player->image->has_loose_bits = true;
    for (size_t i = 0; i + unplayed < 8 * chunk.size && has_room_for(player, 1); i++)
        frame_write_bit(&frame, (unsigned)chunk.data[1 + i / 8] >> i % 8 & 1U, player->pulses);
    return NULL;
}

static const char *play_framed_data(struct player *player, struct chunk chunk) {
    const unsigned data_bits = chunk.data[0];
    const uint8_t letter = chunk.data[1];
    const int stop_bits = chunk.data[2] < 0x80 ? chunk.data[2] : chunk.data[2] - 0x100;
    if (data_bits < 1 || data_bits > 8)
        return "its bytes do not have 1 to 8 data bits";
    if (letter != 'N' && letter != 'E' && letter != 'O')
        return "its parity is not N, E or O";
    enum parity parity = PARITY_NONE;
    if (letter != 'N')
        parity = (letter == 'O') != player->swaps_parity ? PARITY_ODD : PARITY_EVEN;
    struct frame frame = frame_of(player, data_bits, parity, (unsigned)abs(stop_bits));
    frame.extra_shorts = stop_bits < 0 ? 2 : 0; /* a negative count asks for one more short cycle */
    play_frames(player, frame, chunk.data + 3, chunk.size - 3);
    return NULL;
}

static const char *play_carrier(struct player *player, struct chunk chunk) {
    pulses_add(player->pulses, plain_frame(player).short_seconds, 2 * bytes_read_le(chunk.data, 2));
    return NULL;
}

static const char *play_carrier_with_dummy(struct player *player, struct chunk chunk) {
    play_carrier(player, chunk);
    play_data(player, (struct chunk){&(uint8_t){UEF_DUMMY_BYTE}, 1});
    return play_carrier(player, (struct chunk){chunk.data + 2, 2});
}

static void add_gap(struct player *player, double seconds) {
    pulses_add_silence(player->pulses, seconds);
    player->pulses->next_is_low = player->starts_low;
}

static const char *play_gap(struct player *player, struct chunk chunk) {
    add_gap(player, bytes_read_le(chunk.data, 2) / (2 * player->base_hz));
    return NULL;
}

static const char *play_gap_in_seconds(struct player *player, struct chunk chunk) {
    const double seconds = read_float(chunk.data);
    if (!(seconds >= 0))
        return "the length of its gap is impossible";
    add_gap(player, seconds);
    return NULL;
}

/* A count, two letters, and a bit for each cycle: from the top, 1 for short. A letter P makes the
 * first cycle only its second half, or the last only its first. */
static const char *play_security_cycles(struct player *player, struct chunk chunk) {
    enum { AT_FIRST = 3, AT_LAST = 4, AT_BITS = 5 };
    const struct frame frame = plain_frame(player);
    const size_t count = bytes_read_le(chunk.data, 3);
    if ((count + 7) / 8 > chunk.size - AT_BITS)
        return "it holds fewer cycles than it counts";
    if (count > MOST_IDLE_CYCLES)
        player->image->has_loose_bits = true;
    for (size_t i = 0; i < count && has_room_for(player, 1); i++) {
        const bool is_short = chunk.data[AT_BITS + i / 8] >> (7 - i % 8) & 1;
        const bool lacks_first_half = i == 0 && chunk.data[AT_FIRST] == 'P';
        const bool lacks_last_half = i + 1 == count && chunk.data[AT_LAST] == 'P';
        if (lacks_first_half)
            player->pulses->next_is_low = !player->starts_low;
        pulses_add(player->pulses, is_short ? frame.short_seconds : frame.long_seconds,
                   lacks_first_half || lacks_last_half ? 1 : 2);
    }
    return NULL;
}

static const char *set_frequency(struct player *player, struct chunk chunk) {
    player->base_hz = read_float(chunk.data);
    return player->base_hz >= LOWEST_BASE_HZ && player->base_hz <= HIGHEST_BASE_HZ
               ? NULL
               : "its base frequency is not 100 to 10000 Hz";
}

/* Angles between 0 and 180 describe the deck that played the tape, not the machine that wrote it,
 * so the nearer of the two is played. */
static const char *set_phase(struct player *player, struct chunk chunk) {
    const uint32_t degrees = bytes_read_le(chunk.data, 2) % 360;
    player->starts_low = degrees >= 90 && degrees < 270;
    player->pulses->next_is_low = player->starts_low;
    return NULL;
}

static const char *set_baud_rate(struct player *player, struct chunk chunk) {
    player->baud = bytes_read_le(chunk.data, 2);
    return player->baud == 300 || player->baud == 1200 ? NULL : "its baud rate is not 300 or 1200";
}

static const char *play_chunk(struct player *player, uint32_t type, struct chunk chunk) {
    static const struct {
        enum uef_chunk type;
        size_t least_size;
        const char *(*play)(struct player *player, struct chunk chunk);
    } kinds[] = {
        {UEF_ORIGIN, 0, note_origin},
        {UEF_DATA, 0, play_data},
        {UEF_BITS, 1, play_bits},
        {UEF_FRAMED_DATA, 3, play_framed_data},
        {UEF_CARRIER, 2, play_carrier},
        {UEF_CARRIER_WITH_DUMMY, 4, play_carrier_with_dummy},
        {UEF_GAP, 2, play_gap},
        {UEF_FREQUENCY, 4, set_frequency},
        {UEF_SECURITY_CYCLES, 5, play_security_cycles},
        {UEF_PHASE, 2, set_phase},
        {UEF_GAP_IN_SECONDS, 4, play_gap_in_seconds},
        {UEF_BAUD_RATE, 2, set_baud_rate},
    };
    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        if (kinds[i].type == type)
            return chunk.size < kinds[i].least_size ? "it is too short"
                                                    : kinds[i].play(player, chunk);
    }
    return NULL;
}

static bool has_signature(const uint8_t *data, size_t size) {
    return size >= sizeof UEF_SIGNATURE && memcmp(data, UEF_SIGNATURE, sizeof UEF_SIGNATURE) == 0;
}

static bool play_chunks(struct image *image, const uint8_t *data, size_t size,
                        struct tape_error *error) {
    if (size < UEF_HEADER_SIZE || !has_signature(data, size))
        return tape_fail(error, "%s: the UEF header is missing or cut short", image->name);
    struct player player = {.image = image,
                            .pulses = &image->pulses,
                            .base_hz = UEF_BASE_HZ,
                            .baud = UEF_BAUD,
                            .starts_low = true};
    image->pulses.next_is_low = player.starts_low;
    size_t at = UEF_HEADER_SIZE;
    while (size - at >= UEF_CHUNK_HEADER_SIZE && !image->pulses.failed) {
        const uint32_t type = bytes_read_le(data + at, 2);
        const size_t claimed = bytes_read_le(data + at + 2, 4);
        const size_t present = size - at - UEF_CHUNK_HEADER_SIZE;
        const struct chunk chunk = {data + at + UEF_CHUNK_HEADER_SIZE,
                                    claimed < present ? claimed : present};
        const char *fault = play_chunk(&player, type, chunk);
        if (claimed > present)
            break;
        if (fault)
            return tape_fail(error, "%s: chunk %04X at byte %zu is damaged: %s; find another copy",
                             image->name, type, at, fault);
        at += UEF_CHUNK_HEADER_SIZE + chunk.size;
    }
    if (at < size)
        image->repair = IMAGE_IS_CUT;
    return image_check_limits(image, error);
}

bool uef_recognise(const uint8_t *start, size_t size) {
    if (!unpack_is_gzip(start, size))
        return has_signature(start, size);
    uint8_t unpacked[sizeof UEF_SIGNATURE];
    return has_signature(unpacked, unpack_start(start, size, unpacked, sizeof unpacked));
}

bool uef_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error) {
    if (!unpack_is_gzip(data, size))
        return play_chunks(image, data, size, error);
    struct bytes unpacked = {0};
    const bool played = unpack_image(image, data, size, &unpacked, error) &&
                        play_chunks(image, unpacked.data, unpacked.size, error);
    bytes_free(&unpacked);
    return played;
}
