#include "tools/cli/options/range.h"

#include "libtape/base/address.h"

bool range_option_parse(const char *text, void *field, struct tape_error *error) {
    uint32_t first, last;
    if (!address_parse_range(text, &first, &last, error))
        return false;
    *(struct range_option *)field = (struct range_option){true, (uint16_t)first, (uint16_t)last};
    return true;
}
