; The bootstrap that a user keys in. It reads one `xbug-fast` record as plain bytes: the header
; lands below 0050, the cassette routines at 0050, and the 16 checksums in the idle stack.
; A byte near the end of the record makes the sum of them all come to zero.

        .include "hardware.inc"
        .export start, RECORD_START, RECORD_END, SUM_START, vector, PROMPT

HEADER_SIZE  = 12
CHECKSUMS    = 16
RECORD_START = $0050
RECORD_END   = $01EE
SUM_START    = $FF

; Chosen so that the index wraps to zero after the last checksum, with the pointer at 01FF.
BASE         = $FFFF
FIRST_INDEX  = RECORD_START - HEADER_SIZE + 1
        .assert RECORD_END + CHECKSUMS + 1 = $01FF, error, "the record must end with the loop"

vector       = RECORD_END - 1   ; where to go after a good load

; One byte is both the mask for the flag and the start of a count that must not pass zero.
EDGE         = CB2_FLAG | $80

; A cycle takes 20 clocks and 9 for each turn of `@wait`. A 1 is 316 clocks and a 0 is 472.
SHORT_LIMIT  = EDGE - 41

pointer      = $40
sum          = $42
byte         = $43

start:  ldy #FIRST_INDEX
        lda #<BASE
        sta pointer
        sta pointer + 1
next:   sta sum
        lda #$FF                ; ones pass through until the start bit falls out
        sta byte
@cycle: lda #EDGE
        sta IFR
        tax
@wait:  dex
        bit IFR
        beq @wait
        cpx #SHORT_LIMIT
        ror byte
        bcs @cycle
@skip:  dex                     ; about 500 clocks: past the parity bit
        bne @skip
        lda byte
        sta (pointer),y
        adc sum
        iny
        bne next
        inc pointer + 1
        beq next

        tax
        bne bad
        jmp (vector)
bad:    lda #'?'
        jsr OPCHR
        jmp PROMPT
