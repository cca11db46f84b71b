; Expands the packed segments of a turbo tape where they lie, and then starts the program.
; It arrives in front of one of them, and first moves itself over the loader, whose work is done.
; The writer fills in the operands that are FF. packing.h describes a stream.

        .include "packing.inc"
        .export start, moved, body_pointer, first_low, first_high, finish

source  = $40                   ; the next byte of the stream
match   = $42
count   = $44
bits    = $46                   ; unread bits, then a 1, then zeros

; A stream's header arrives last byte first.
header  = $47
next    = header                ; the next stream, or 0000
stop    = header + 2
target  = header + 4
HEADER_SIZE = 6

; This part runs at any address, and stays behind.
start:  ldy #end - moved
body_pointer = * + 1            ; to the byte before `moved`, where it arrived
@move:  lda $FFFF,y
        sta moved - 1,y
        dey
        bne @move
        jmp moved
        .assert * = $0146, error, "the body must take the loader's place"

moved:
first_low = * + 1
        ldx #$FF
first_high = * + 1
        lda #$FF
stream: stx source
        sta source + 1
        ldy #HEADER_SIZE
@field: jsr read_byte
        sta header - 1,y
        dey
        bne @field
        lda #$80
        sta bits

        expand_phrases

        ldx next
        lda next + 1
        bne stream
finish = * + 1
        jmp $FFFF

        packing_subroutines
end:
