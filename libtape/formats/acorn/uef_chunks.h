/* The layout of the Unified Emulator Format, for its reader and its writer. A file is a signature,
 * a minor and a major version, and then chunks: two bytes of type, four of length, the contents. */
#pragma once

#define UEF_SIGNATURE "UEF File!" /* with its NUL */

enum { UEF_HEADER_SIZE = 12, UEF_CHUNK_HEADER_SIZE = 6 };

/* The base frequency is that of a 0. Carrier and a 1 are at twice that. */
enum { UEF_BASE_HZ = 1200, UEF_BAUD = 1200, UEF_DUMMY_BYTE = 0xaa };

enum uef_chunk {
    UEF_ORIGIN = 0x0000,
    UEF_DATA = 0x0100, /* framed 8N1 */
    UEF_BITS = 0x0102,
    UEF_FRAMED_DATA = 0x0104,
    UEF_CARRIER = 0x0110,
    UEF_CARRIER_WITH_DUMMY = 0x0111,
    UEF_GAP = 0x0112,
    UEF_FREQUENCY = 0x0113,
    UEF_SECURITY_CYCLES = 0x0114,
    UEF_PHASE = 0x0115,
    UEF_GAP_IN_SECONDS = 0x0116,
    UEF_BAUD_RATE = 0x0117,
};
