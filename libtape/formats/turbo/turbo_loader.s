; The turbo loader. docs/turbo.md defines what it reads.
;
; It fills every byte between LOADC0 and the monitor's stack. So it leaves interrupts as they are,
; and counts on the 6522 being as a reset or any standard loader leaves it.

        .include "hardware.inc"
        .export next_block, PROMPT

PILOT       = $0A               ; brings `hunt` into step from any place, in either polarity

; read_byte's measure of a cycle is 263 less half its clocks. The bounds between the four lengths
; fall at 163, 275 and 391 clocks: midway between the times that a 20 kHz sampler can give.
FIRST_BOUND = 182
BOUND_STEP  = 57

byte        = $40
blocks      = $41               ; the number of the one that is due

; A block's header arrives last byte first.
header      = $42
next        = header            ; where to go when the block is good
crc_low     = header + 2
crc_high    = header + 3
check_pages = header + 4
check_base  = header + 5
load_pages  = header + 7
first_index = header + 8
load_base   = header + 9
HEADER_SIZE = 11

start:  cld
        lda #$FF
        sta T2_LOW
        sta blocks
next_block:
        inc blocks

hunt:   lda PCR                 ; try the other edge
        eor #CB2_RISING
        sta PCR
        jsr read_byte           ; out of step, whatever the polarity
        ldy #HEADER_SIZE
@pilot: jsr read_byte
        cmp #PILOT
        beq @pilot

; Each byte of the header is followed by its complement, so no noise can steer the stores below.
@field: jsr read_byte
        sta header - 1,y
        jsr read_byte
        adc header - 1,y
        bne hunt
        dey
        bne @field

        ldy first_index
load:   jsr read_byte
        sta (load_base),y
        iny
        bne load
        inc load_base + 1
        dec load_pages
        bne load

; The CRC is taken from memory, so it also finds RAM that is missing.
        ldy first_index
        lda crc_low
check:  eor (check_base),y
        ldx #8
@shift: asl
        rol crc_high
        bcc @even
        eor #$2D
@even:  dex
        bne @shift
        iny
        bne check
        inc check_base + 1
        dec check_pages
        bne check

        eor blocks              ; a good block leaves its own number, so none can be missed
        ora crc_high
        bne fail
        jmp (next)

fail:   ldx #message_end - message - 1
@print: lda message,x
        jsr OPCHR
        dex
        bpl @print
        jmp PROMPT

; Returns a byte in A with carry set, and keeps Y. From one look at the tape to the next is at most
; 125 clocks, callers included: the shortest cycle is 126.
read_byte:
        lda #1                  ; falls out of `byte` behind the eighth bit
        sta byte
@cycle: lda #CB2_FLAG | T2_FLAG
@wait:  bit IFR
        beq @wait
        lda T2_HIGH
        bmi @done               ; silence: hurry on to a bad CRC
        lsr
        lda T2_LOW              ; wraps at the middle bound, where no cycle ends
        ror
        inc IFR                 ; writing the flags back clears them
        ldx #$80 - 3            ; both the timer's start, 43 ms, and a count of three zeros
        stx T2_HIGH
@bit:   cmp #FIRST_BOUND
        bcs @one
        asl byte
        bcs @done
        adc #BOUND_STEP
        inx
        bpl @bit
        bmi @cycle
@one:   rol byte
        bcc @cycle
@done:  lda byte
        rts

message:
        .byte "RORRE", RETURN
message_end:
