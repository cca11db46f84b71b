#include "libtape/formats/turbo/code.h"

#include "libtape/formats/microtan/microtan.h"

enum { ALL_ZEROS = CODE_KINDS - 1 };

unsigned code_clocks(unsigned kind) {
    static const unsigned clocks[CODE_KINDS] = {126, 222, 330, 456};
    return clocks[kind];
}

double code_seconds(unsigned kind) {
    return (double)code_clocks(kind) / MICROTAN_CLOCK_HZ;
}

static int bits_in(unsigned kind) {
    return kind == ALL_ZEROS ? ALL_ZEROS : (int)kind + 1;
}

size_t code_spell(uint8_t byte, uint8_t kinds[CODE_MOST_CYCLES]) {
    size_t count = 0;
    for (int left = 8; left > 0;) {
        uint8_t zeros = 0;
        while (zeros < ALL_ZEROS && zeros < left && (byte >> (left - 1 - zeros) & 1) == 0)
            zeros++;
        kinds[count++] = zeros;
        left -= bits_in(zeros);
    }
    return count;
}

double code_duration(const uint8_t *data, size_t size) {
    double seconds = 0;
    for (size_t i = 0; i < size; i++) {
        uint8_t kinds[CODE_MOST_CYCLES];
        size_t count = code_spell(data[i], kinds);
        for (size_t cycle = 0; cycle < count; cycle++)
            seconds += code_seconds(kinds[cycle]);
    }
    return seconds;
}

void code_write(const uint8_t *data, size_t size, struct pulses *pulses) {
    for (size_t i = 0; i < size; i++) {
        uint8_t kinds[CODE_MOST_CYCLES];
        size_t count = code_spell(data[i], kinds);
        for (size_t cycle = 0; cycle < count; cycle++)
            pulses_add(pulses, code_seconds(kinds[cycle]) / 2, 2);
    }
}

size_t code_read(const uint8_t *kinds, size_t count, uint8_t *data, size_t size) {
    size_t used = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned byte = 0;
        for (int left = 8; left > 0 && used < count; used++) {
            left -= bits_in(kinds[used]);
            if (kinds[used] != ALL_ZEROS && left >= 0)
                byte |= 1U << left;
        }
        data[i] = (uint8_t)byte;
    }
    return used;
}
