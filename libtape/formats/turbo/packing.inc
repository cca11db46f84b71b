; The 6502's side of packing.h. The user provides, in page zero, the pointers `source`, `match`,
; `target` and `stop`, the word `count` and the byte `bits`, which starts as $80. Y must be 0.

; Expands phrases until `target` reaches `stop`. Enter at `until_stop` if there may be none.
.macro expand_phrases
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

until_stop:
        lda target
        cmp stop
        bne phrase
        lda target + 1
        cmp stop + 1
        bne phrase
.endmacro

.macro packing_subroutines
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
.endmacro
