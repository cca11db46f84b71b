#include "tools/host/serial/termios_line.h"

#include <termios.h>

static const struct {
    uint32_t baud;
    speed_t speed;
} speeds[] = {
    {50, B50},         {75, B75},         {110, B110},   {134, B134},     {150, B150},
    {200, B200},       {300, B300},       {600, B600},   {1200, B1200},   {1800, B1800},
    {2400, B2400},     {4800, B4800},     {9600, B9600}, {19200, B19200}, {57600, B57600},
    {115200, B115200}, {230400, B230400},
};
enum { SPEED_COUNT = sizeof speeds / sizeof *speeds };

bool termios_make_raw(int descriptor) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK | IGNPAR);
    settings.c_cflag |= CLOCAL | CREAD;
    return tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

bool termios_set_hardware_flow(int descriptor, bool on) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    settings.c_cflag = on ? settings.c_cflag | CRTSCTS : settings.c_cflag & ~(tcflag_t)CRTSCTS;
    return tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

bool termios_set_line(int descriptor, struct line line) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    speed_t speed = B38400;
    for (size_t i = 0; i < SPEED_COUNT; i++)
        if (speeds[i].baud == line.baud)
            speed = speeds[i].speed;
    settings.c_cflag &= ~(tcflag_t)CSTOPB;
    if (line.framing.stop_bits == 2)
        settings.c_cflag |= CSTOPB;
    return cfsetspeed(&settings, speed) == 0 && tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

bool termios_get_line(int descriptor, uint32_t *baud, uint8_t *stop_bits) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    *baud = 0;
    for (size_t i = 0; i < SPEED_COUNT; i++)
        if (speeds[i].speed == cfgetospeed(&settings))
            *baud = speeds[i].baud;
    *stop_bits = settings.c_cflag & CSTOPB ? 2 : 1;
    return true;
}
