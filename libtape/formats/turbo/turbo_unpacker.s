; Expands the packed segments of a turbo tape where they lie, and then starts the program.
; It arrives in front of one of them, and first moves itself over the loader, whose work is done.
; The writer fills in the operands that are FF. packing.h describes a stream.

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

phrase: jsr read_number
        ldx #source
        jsr copy_rest

        jsr read_number
        jsr read_byte
        clc
        adc target
        sta match
        lda target + 1
        adc #0
        sec
        sbc count
        sta match + 1

        jsr read_number
        ldx #match
        jsr copy_two

        lda target
        cmp stop
        bne phrase
        lda target + 1
        cmp stop + 1
        bne phrase

        ldx next
        lda next + 1
        bne stream
finish = * + 1
        jmp $FFFF

; These copy count + 1 and count - 1 bytes to `target` from the pointer at X. Y is 0.
copy_two:
        inc count
        bne copy
        inc count + 1
copy:   jsr fetch
        sta (target),y
        inc target
        bne copy_rest
        inc target + 1
copy_rest:
        lda count
        bne @low
        dec count + 1
@low:   dec count
        bne copy
        lda count + 1
        bne copy
        rts

read_byte:
        ldx #source
fetch:  lda (0,x)
        inc 0,x
        bne @done
        inc 1,x
@done:  rts

read_bit:
        asl bits
        bne @done
        jsr read_byte           ; carry still holds the closing 1
        rol
        sta bits
@done:  rts

read_number:
        sty count + 1
        sty count
        sec
@digit: rol count
        rol count + 1
        jsr read_bit
        bcc @done
        jsr read_bit
        jmp @digit
@done:  rts
end:
