#include "tools/jobs/analysis/memory_map.h"

#include "libtape/base/array.h"

static const struct {
    uint16_t first, last;
    const char *name;
} parts[PART_COUNT] = {
    [PART_TANBUG] = {0xF800, 0xFFFF, "TANBUG"},
    [PART_XBUG] = {0xF000, 0xF7FF, "XBUG"},
    [PART_BASIC] = {0xC000, 0xEFFF, "BASIC"},
    [PART_TANDOS] = {0xA800, 0xBBFF, "TANDOS"}, /* its ROM, and from B800 its RAM */
    [PART_CHUNKY_GRAPHICS] = {0xBFF0, 0xBFF0, "chunky graphics"},
    [PART_FIRST_VIA] = {0xBFC0, 0xBFCF, "first 6522"},
    [PART_SECOND_VIA] = {0xBFE0, 0xBFEF, "second 6522"},
    [PART_ACIA] = {0xBFD0, 0xBFD3, "6551 serial port"},
    [PART_SOUND] = {0xBC00, 0xBC03, "AY-3-8910 sound card"},
    [PART_COMBO] = {0xBD00, 0xBD8F, "Combo module"},
    [PART_DISK_CONTROLLER] = {0xBF90, 0xBF97, "disk controller"},
};

enum machine_part memory_map_part(uint16_t address, bool is_write) {
    for (enum machine_part part = 0; part < PART_COUNT; part++)
        if (address >= parts[part].first && address <= parts[part].last)
            return is_write && (part == PART_CHUNKY_GRAPHICS || part < PART_TANDOS) ? PART_NONE
                                                                                    : part;
    return PART_NONE;
}

const char *memory_map_part_name(enum machine_part part) {
    return parts[part].name;
}

// clang-format off
#define NAME(address, name, purpose) {address, NAMED_FOR_ANY_USE, name, purpose}
#define VIA(base, chip)                                                                            \
    NAME((base) + 0x0, chip "_ORB", "port B"),                                                     \
    NAME((base) + 0x1, chip "_ORA", "port A"),                                                     \
    NAME((base) + 0x2, chip "_DDRB", "port B's directions"),                                       \
    NAME((base) + 0x3, chip "_DDRA", "port A's directions"),                                       \
    NAME((base) + 0x4, chip "_T1CL", "timer 1, low"),                                              \
    NAME((base) + 0x5, chip "_T1CH", "timer 1, high"),                                             \
    NAME((base) + 0x6, chip "_T1LL", "timer 1's latch, low"),                                      \
    NAME((base) + 0x7, chip "_T1LH", "timer 1's latch, high"),                                     \
    NAME((base) + 0x8, chip "_T2CL", "timer 2, low"),                                              \
    NAME((base) + 0x9, chip "_T2CH", "timer 2, high"),                                             \
    NAME((base) + 0xA, chip "_SR", "shift register"),                                              \
    NAME((base) + 0xB, chip "_ACR", "auxiliary control"),                                          \
    NAME((base) + 0xC, chip "_PCR", "peripheral control"),                                         \
    NAME((base) + 0xD, chip "_IFR", "interrupt flags"),                                            \
    NAME((base) + 0xE, chip "_IER", "interrupt enables"),                                          \
    NAME((base) + 0xF, chip "_ORA_NH", "port A, with no handshake")

const struct named_address memory_map_names[] = {
    NAME(0x0001, "ICHAR", "the last key"),
    NAME(0x0003, "CURSOR_COLUMN", "the cursor's column"),
    NAME(0x0004, "INTFS1", "the fast interrupt link"),
    NAME(0x0005, "INTFS2", "its address, low"),
    NAME(0x0006, "INTFS3", "its address, high"),
    NAME(0x0007, "NMIJP", "the NMI link"),
    NAME(0x0008, "NMIJP1", "its address, low"),
    NAME(0x0009, "NMIJP2", "its address, high"),
    NAME(0x000A, "CURSOR_ROW", "the address of the cursor's row, low"),
    NAME(0x000B, "CURSOR_ROW_HIGH", "the address of the cursor's row, high"),
    NAME(0x0010, "INTSL1", "the slow interrupt link"),
    NAME(0x0011, "INTSL2", "its address, low"),
    NAME(0x0012, "INTSL3", "its address, high"),
    NAME(0x0013, "HXPKL", "what HEXPCK read, low"),
    NAME(0x0014, "HXPKH", "what HEXPCK read, high"),
    VIA(0xBFC0, "VIA1"),
    NAME(0xBFD0, "ACIA_DATA", "the 6551's data"),
    NAME(0xBFD1, "ACIA_STATUS", "the 6551's status"),
    NAME(0xBFD2, "ACIA_COMMAND", "the 6551's command register"),
    NAME(0xBFD3, "ACIA_CONTROL", "the 6551's control register"),
    VIA(0xBFE0, "VIA2"),
    {0xBFF0, NAMED_FOR_READING, "GRAPHICS_ON", "read: chunky graphics on"},
    {0xBFF0, NAMED_FOR_WRITING, "KEY_ACKNOWLEDGE", "write: clears the keyboard's interrupt"},
    NAME(0xBFF1, "DELAYED_NMI", "write: an NMI follows"),
    NAME(0xBFF2, "KEYPAD_COLUMNS", "write: drives the keypad's matrix"),
    {0xBFF3, NAMED_FOR_READING, "KEYBOARD", "read: the key"},
    {0xBFF3, NAMED_FOR_WRITING, "GRAPHICS_OFF", "write: chunky graphics off"},
    NAME(0xFC00, "RESET", "restarts the monitor"),
    NAME(0xFC4B, "PROMPT", "returns to the monitor"),
    NAME(0xFDFA, "POLLKB", "waits for a key, and leaves it in ICHAR"),
    NAME(0xFE73, "OUTPCR", "starts a new line"),
    NAME(0xFE75, "OPCHR", "prints A"),
    NAME(0xFF0B, "HEXPNT", "prints A in hex"),
    NAME(0xFF28, "HEXPCK", "reads hex from the cursor's row"),
    {0},
};
// clang-format on

_Static_assert(ARRAY_COUNT(memory_map_names) <= MEMORY_MAP_MOST_NAMES, "raise the limit");

const struct named_address *memory_map_name(uint16_t address, bool is_write) {
    for (const struct named_address *named = memory_map_names;
         named->name && named->address <= address; named++)
        if (named->address == address &&
            named->use != (is_write ? NAMED_FOR_READING : NAMED_FOR_WRITING))
            return named;
    return NULL;
}
