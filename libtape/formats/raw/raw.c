#include "libtape/formats/raw/raw.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool raw_format_parse(const char *name, struct format *format, struct tape_error *error) {
    static const char parities[] = {[PARITY_NONE] = 'N', [PARITY_ODD] = 'O', [PARITY_EVEN] = 'E'};
    char *rest = NULL;
    unsigned long baud = strtoul(name + strlen(RAW_FORMAT_PREFIX), &rest, 10);
    const char *parity = NULL;
    if ((baud == 300 || baud == 1200) && strlen(rest) == 4 && rest[0] == '-' &&
        (rest[1] == '7' || rest[1] == '8') && (rest[3] == '1' || rest[3] == '2'))
        parity = memchr(parities, toupper((unsigned char)rest[2]), sizeof parities);
    if (parity == NULL) {
        return tape_fail(error,
                         "'%s' is not a raw format; write raw-, 300 or 1200, -, 7 or 8 data bits, "
                         "N, E or O, and 1 or 2 stop bits, as raw-300-8N2",
                         name);
    }
    *format = (struct format){
        .summary = "a plain stream of bytes",
        .family = FAMILY_OTHER,
        .frame = frame_kansas_city((unsigned)baud, (unsigned)(rest[1] - '0'),
                                   (enum parity)(parity - parities), (unsigned)(rest[3] - '0')),
    };
    (void)snprintf(format->name, sizeof format->name, RAW_FORMAT_PREFIX "%u-%c%c%c",
                   baud == 300 ? 300U : 1200U, rest[1], *parity, rest[3]);
    return true;
}
