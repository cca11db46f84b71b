/* The self-extracting program ends where the snapshot's RAM does:
 *
 *     opening code | chunky bits | pages 0 and 1 | packed screen | packed RAM from 0400
 *
 * The opening code restores the first 1 KiB, and RAM is then unpacked in place, over it. So the
 * unpacker has to run from elsewhere, and takes the start of page zero. The bytes that belong there
 * wait in a "stash": a stretch of RAM so nearly uniform that a few instructions can rebuild it.
 * Those instructions, the closing code, lie in the unused stack and end with RTI. */
#include "tools/jobs/snapshot/snapshot.h"

#include "6502/restorer.h"
#include "emu/machine.h"
#include "libtape/base/array.h"
#include "libtape/formats/turbo/packing.h"
#include "libtape/program/basic.h"

#include <stdlib.h>
#include <string.h>

enum { BASIC_START_POINTER = 0x009A, BASIC_END_POINTER = 0x009C, BASIC_TOP_POINTER = 0x00A6 };

enum {
    LDA_IMMEDIATE = 0xA9,
    LDX_IMMEDIATE = 0xA2,
    LDY_IMMEDIATE = 0xA0,
    LDA_ABSOLUTE = 0xAD,
    STA_ABSOLUTE = 0x8D,
    JMP_ABSOLUTE = 0x4C,
    SEI = 0x78,
    TXS = 0x9A,
    RTI = 0x40,
};

enum {
    STACK = 0x0100,
    GRAPHICS_ON = MACHINE_PORTS,     /* read */
    GRAPHICS_OFF = MACHINE_KEYBOARD, /* write */
    UNPACKER_SIZE = RESTORER_UNPACKER_END,
    OPENING_SIZE = RESTORER_OPENING_END - RESTORER_OPENING,
    CLOSING_SIZE = RESTORER_CLOSING_END - RESTORER_CLOSING,
    STORE_SIZE = 5,                /* LDA #, STA */
    FRAME_SIZE = 3,                /* what RTI takes */
    STACK_IN_USE = FRAME_SIZE + 8, /* the unpacker's calls go four deep */
    FIRST_BITS = 0x80,
    /* With more, the closing code would take more stack than stashing there does. */
    MOST_EXCEPTIONS = UNPACKER_SIZE / STORE_SIZE,
};

/* BASIC */

static size_t basic_size(const struct program *program) {
    return basic_program_size(&program->memory[BASIC_START], PROGRAM_ADDRESS_SPACE - BASIC_START);
}

static uint32_t pointer_at(const struct program *program, uint16_t address) {
    return bytes_read_le(&program->memory[address], 2);
}

bool snapshot_holds_basic(const struct program *snapshot) {
    return pointer_at(snapshot, BASIC_START_POINTER) == BASIC_START && basic_size(snapshot) > 0;
}

bool snapshot_take_basic(struct program *snapshot) {
    const uint32_t ram_end = program_span(snapshot).end;
    const uint32_t top = pointer_at(snapshot, BASIC_TOP_POINTER);
    /* Some programs move the end pointer up, to have SAVE take machine code with them. */
    const uint32_t text_end = BASIC_START + (uint32_t)basic_size(snapshot);
    const uint32_t saved_end = pointer_at(snapshot, BASIC_END_POINTER);
    program_crop(snapshot, BASIC_START,
                 (uint16_t)(saved_end > text_end && saved_end <= ram_end ? saved_end : text_end));
    snapshot->is_basic = true;
    snapshot->has_entry = false;
    return top > text_end && top < ram_end;
}

/* Devices */

size_t snapshot_device_stores(const struct program_snapshot *state,
                              struct snapshot_store stores[SNAPSHOT_MOST_DEVICE_STORES]) {
    static const enum via_register kept[] = {VIA_ORB, VIA_ORA, VIA_DDRB,        VIA_DDRA,
                                             VIA_ACR, VIA_PCR, VIA_T1_LATCH_LOW};
    size_t count = 0;
    for (size_t via = 0; state->has_devices && via < ARRAY_COUNT(state->via); via++) {
        const uint16_t base = via == 0 ? MACHINE_FIRST_VIA : MACHINE_SECOND_VIA;
        const uint8_t *registers = state->via[via];
        for (size_t i = 0; i < ARRAY_COUNT(kept); i++)
            stores[count++] =
                (struct snapshot_store){(uint16_t)(base + kept[i]), registers[kept[i]]};
        stores[count++] = (struct snapshot_store){base + VIA_IER, registers[VIA_IER] | VIA_IRQ_ANY};
        if (registers[VIA_T1_LATCH_LOW] || registers[VIA_T1_LATCH_HIGH])
            stores[count++] =
                (struct snapshot_store){base + VIA_T1_HIGH, registers[VIA_T1_LATCH_HIGH]};
    }
    return count;
}

/* Writing 6502 code */

static void emit(struct bytes *code, uint8_t opcode, size_t operand, size_t operand_size) {
    bytes_push(code, opcode);
    bytes_push_le(code, (uint32_t)operand, operand_size);
}

static void emit_store(struct bytes *code, size_t address, size_t value) {
    emit(code, LDA_IMMEDIATE, value & 0xFF, 1);
    emit(code, STA_ABSOLUTE, address, 2);
}

static void emit_word_store(struct bytes *code, size_t address, size_t value) {
    emit_store(code, address, value);
    emit_store(code, address + 1, value >> 8);
}

static void emit_stack_pointer(struct bytes *code, int value) {
    emit(code, LDX_IMMEDIATE, (uint8_t)value, 1);
    bytes_push(code, TXS);
}

static void emit_graphics_switch(struct bytes *code, bool on) {
    emit(code, on ? LDA_ABSOLUTE : STA_ABSOLUTE, on ? GRAPHICS_ON : GRAPHICS_OFF, 2);
}

static void set_word(uint8_t *place, size_t value) {
    place[0] = (uint8_t)value;
    place[1] = (uint8_t)(value >> 8);
}

/* The stash and the closing code */

struct stash {
    size_t address; /* 0 if there is no good place, and the stack must serve */
    uint8_t value;  /* the commonest there */
    size_t exceptions;
};

/* RAM from 0400, or the screen, as packing.h leaves it. */
struct packed {
    struct bytes bytes;
    const uint8_t *data; /* past the header */
    size_t size;
    size_t stop; /* the address at which the unpacker's output ends */
};

struct restorer {
    const struct program *snapshot;
    size_t ram_size;
    uint8_t ram[PROGRAM_ADDRESS_SPACE]; /* as it is to be when the closing code starts */
    struct stash stash;
    size_t closing_address, stack_bytes_lost;
    struct packed screen, rest;
};

static bool is_chunky(const struct program *snapshot, size_t address) {
    const size_t cell = address - DISPLAY_ADDRESS;
    return address >= DISPLAY_ADDRESS && cell < DISPLAY_CELLS &&
           snapshot->snapshot.chunky[cell / 8] >> cell % 8 & 1;
}

/* The closing code writes the whole stash with the graphics switch one way. */
static bool has_one_chunky_state(const struct program *snapshot, size_t first) {
    for (size_t at = first; at < first + UNPACKER_SIZE && at < PROGRAM_USER_RAM; at++)
        if (is_chunky(snapshot, at) != is_chunky(snapshot, first))
            return false;
    return true;
}

static struct stash find_stash(const struct program *snapshot, size_t ram_size) {
    struct stash best = {.exceptions = MOST_EXCEPTIONS + 1};
    size_t counts[256] = {0};
    for (size_t last = DISPLAY_ADDRESS; last < ram_size; last++) {
        const uint8_t value = snapshot->memory[last];
        counts[value]++;
        if (last + 1 < DISPLAY_ADDRESS + UNPACKER_SIZE)
            continue;
        const size_t first = last + 1 - UNPACKER_SIZE;
        const size_t exceptions = UNPACKER_SIZE - counts[value];
        if (exceptions < best.exceptions && has_one_chunky_state(snapshot, first))
            best = (struct stash){first, value, exceptions};
        counts[snapshot->memory[first]]--;
    }
    return best;
}

static void write_closing(const struct restorer *restorer, struct bytes *code) {
    const struct program_snapshot *state = &restorer->snapshot->snapshot;
    const struct stash *stash = &restorer->stash;
    uint8_t loop[CLOSING_SIZE];
    memcpy(loop, restorer_image + UNPACKER_SIZE + OPENING_SIZE, sizeof loop);
    set_word(loop + (RESTORER_STASH_READ - RESTORER_CLOSING), stash->address - 1);
    set_word(loop + (RESTORER_STASH_WRITE - RESTORER_CLOSING), stash->address - 1);
    loop[RESTORER_STASH_VALUE - RESTORER_CLOSING] = stash->value;
    bytes_append(code, loop, sizeof loop);

    const uint8_t *memory = restorer->snapshot->memory;
    for (size_t at = stash->address; at >= DISPLAY_ADDRESS && at < stash->address + UNPACKER_SIZE;
         at++)
        if (memory[at] != stash->value)
            emit_store(code, at, memory[at]);
    emit_graphics_switch(code, state->chunky_on);
    emit(code, LDA_IMMEDIATE, state->a, 1);
    emit(code, LDX_IMMEDIATE, state->x, 1);
    emit(code, LDY_IMMEDIATE, state->y, 1);
    bytes_push(code, RTI);
}

static size_t stack_address(const struct restorer *restorer, int depth) {
    return STACK + (uint8_t)(restorer->snapshot->snapshot.s - depth);
}

/* Puts the closing code under the part of the stack that the restorer uses, and under that the
 * stash, if it has no other place. */
static bool place_closing(struct restorer *restorer, struct tape_error *error) {
    const struct program *snapshot = restorer->snapshot;
    const size_t stash_size = restorer->stash.address ? 0 : UNPACKER_SIZE;
    struct bytes code = {0};
    write_closing(restorer, &code); /* for its size */
    const size_t room = stack_address(restorer, STACK_IN_USE) + 1 - STACK;
    const size_t needed = code.size + stash_size;
    if (needed <= room) {
        restorer->closing_address = STACK + room - code.size;
        if (stash_size)
            restorer->stash.address = restorer->closing_address - stash_size;
        restorer->stack_bytes_lost = STACK_IN_USE + needed;
        code.size = 0;
        write_closing(restorer, &code);
    }
    const bool has_memory = !code.failed;
    if (has_memory && needed <= room)
        memcpy(restorer->ram + restorer->closing_address, code.data, code.size);
    bytes_free(&code);
    if (!has_memory)
        return tape_fail_memory(error);
    if (needed > room)
        return tape_fail(error,
                         "its stack pointer is %02X, and restoring it takes %zu bytes of unused "
                         "stack; take the snapshot at another moment",
                         snapshot->snapshot.s, STACK_IN_USE + needed);

    memcpy(restorer->ram + restorer->stash.address, snapshot->memory, UNPACKER_SIZE);
    restorer->ram[stack_address(restorer, 0)] = (uint8_t)(snapshot->entry >> 8);
    restorer->ram[stack_address(restorer, 1)] = (uint8_t)snapshot->entry;
    restorer->ram[stack_address(restorer, 2)] = snapshot->snapshot.p;
    return true;
}

/* The record */

static bool pack(const struct restorer *restorer, size_t first, size_t end, struct packed *packed) {
    if (!packing_pack(restorer->ram + first, end - first, (uint16_t)first, &packed->bytes) ||
        packed->bytes.size < PACKING_HEADER_SIZE)
        return false;
    const uint8_t *header = packed->bytes.data;
    packed->data = header + PACKING_HEADER_SIZE;
    packed->size = packed->bytes.size - PACKING_HEADER_SIZE;
    packed->stop = (size_t)header[2] << 8 | header[3];
    return true;
}

/* The code that follows the opening: it unpacks the rest of RAM, and "returns" to the closing. */
static void write_handover(const struct restorer *restorer, struct bytes *code) {
    struct snapshot_store stores[SNAPSHOT_MOST_DEVICE_STORES];
    const size_t count = snapshot_device_stores(&restorer->snapshot->snapshot, stores);
    for (size_t i = 0; i < count; i++)
        emit_store(code, stores[i].address, stores[i].value);
    emit_word_store(code, RESTORER_SOURCE, restorer->ram_size - restorer->rest.size);
    emit_word_store(code, RESTORER_TARGET, PROGRAM_USER_RAM);
    emit_word_store(code, RESTORER_STOP, restorer->rest.stop);
    emit_store(code, RESTORER_BITS, FIRST_BITS);
    emit_graphics_switch(code, is_chunky(restorer->snapshot, restorer->stash.address));
    const size_t before_closing = restorer->closing_address - 1;
    emit_store(code, stack_address(restorer, FRAME_SIZE), before_closing >> 8);
    emit_store(code, stack_address(restorer, FRAME_SIZE + 1), before_closing);
    emit_stack_pointer(code, restorer->snapshot->snapshot.s - FRAME_SIZE - 2);
    emit(code, JMP_ABSOLUTE, RESTORER_UNTIL_STOP, 2);
}

/* Everything but the packed RAM from 0400. Returns the address that it was made for. */
static size_t write_head(const struct restorer *restorer, struct bytes *head) {
    const struct program_snapshot *state = &restorer->snapshot->snapshot;
    bytes_push(head, SEI);
    emit_stack_pointer(head, state->s - FRAME_SIZE);
    const size_t opening_at = head->size;
    bytes_append(head, restorer_image + UNPACKER_SIZE, OPENING_SIZE);
    write_handover(restorer, head);
    const size_t chunky_at = head->size;
    bytes_append(head, state->chunky, sizeof state->chunky);
    const size_t pages_at = head->size;
    bytes_append(head, restorer_image, UNPACKER_SIZE);
    bytes_append(head, restorer->ram + UNPACKER_SIZE, DISPLAY_ADDRESS - UNPACKER_SIZE);
    bytes_append(head, restorer->screen.data, restorer->screen.size);
    if (head->failed)
        return 0;

    uint8_t *variables = head->data + pages_at;
    set_word(variables + RESTORER_SOURCE, PROGRAM_USER_RAM - restorer->screen.size);
    set_word(variables + RESTORER_TARGET, DISPLAY_ADDRESS);
    set_word(variables + RESTORER_STOP, restorer->screen.stop);
    variables[RESTORER_BITS] = FIRST_BITS;

    const size_t rest_address = restorer->ram_size - restorer->rest.size;
    const size_t address = rest_address >= PROGRAM_USER_RAM + head->size ? rest_address - head->size
                                                                         : restorer->ram_size;
    /* The packed screen is copied so that it ends at 03FF, behind whatever comes before it. */
    const size_t screen_from = address + head->size - DISPLAY_CELLS;
    uint8_t *opening = head->data + opening_at;
    set_word(opening + (RESTORER_PAGE_0 - RESTORER_OPENING), address + pages_at);
    set_word(opening + (RESTORER_PAGE_1 - RESTORER_OPENING), address + pages_at + CPU_PAGE_SIZE);
    set_word(opening + (RESTORER_SCREEN_TOP - RESTORER_OPENING), screen_from);
    set_word(opening + (RESTORER_SCREEN_BOTTOM - RESTORER_OPENING), screen_from + CPU_PAGE_SIZE);
    opening[RESTORER_CHUNKY_LOW - RESTORER_OPENING] = (uint8_t)(address + chunky_at);
    opening[RESTORER_CHUNKY_HIGH - RESTORER_OPENING] = (uint8_t)((address + chunky_at) >> 8);
    return address;
}

static bool replace_snapshot(const struct restorer *restorer, struct program *program,
                             struct snapshot_outcome *outcome, struct tape_error *error) {
    struct bytes head = {0};
    const size_t address = write_head(restorer, &head);
    const bool made =
        head.failed
            ? tape_fail_memory(error)
            : address + head.size <= MACHINE_RAM_47K ||
                  tape_fail(
                      error,
                      "it fills all RAM and cannot be packed, which leaves no room to restore it");
    if (made) {
        outcome->needs_more_ram = address == restorer->ram_size;
        outcome->stack_bytes_lost = (uint8_t)restorer->stack_bytes_lost;
        char name[sizeof program->name];
        memcpy(name, program->name, sizeof name);
        *program = (struct program){.has_entry = true, .entry = (uint16_t)address};
        memcpy(program->name, name, sizeof name);
        program_put(program, (uint32_t)address, head.data, head.size);
        program_put(program, (uint32_t)(restorer->ram_size - restorer->rest.size),
                    restorer->rest.data, restorer->rest.size);
    }
    bytes_free(&head);
    return made;
}

bool snapshot_make_loadable(struct program *program, struct snapshot_outcome *outcome,
                            struct tape_error *error) {
    *outcome = (struct snapshot_outcome){0};
    if (snapshot_holds_basic(program)) {
        outcome->lost_reserved_memory = snapshot_take_basic(program);
        return true;
    }
    struct restorer *restorer = calloc(1, sizeof *restorer);
    if (!restorer)
        return tape_fail_memory(error);
    const size_t ram_size = program_span(program).end + 1U;
    restorer->snapshot = program;
    restorer->ram_size = ram_size < MACHINE_RAM_47K ? ram_size : MACHINE_RAM_47K;
    restorer->stash = find_stash(program, restorer->ram_size);
    memcpy(restorer->ram, program->memory, sizeof restorer->ram);
    const bool made = place_closing(restorer, error) &&
                      ((pack(restorer, DISPLAY_ADDRESS, PROGRAM_USER_RAM, &restorer->screen) &&
                        pack(restorer, PROGRAM_USER_RAM, restorer->ram_size, &restorer->rest)) ||
                       tape_fail_memory(error)) &&
                      replace_snapshot(restorer, program, outcome, error);
    bytes_free(&restorer->screen.bytes);
    bytes_free(&restorer->rest.bytes);
    free(restorer);
    return made;
}
