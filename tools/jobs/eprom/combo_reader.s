; Copies a range of a Combo module's addresses into RAM.
;
; `start` asks for the first and last address on the card and the first in RAM, copies, and
; returns to the monitor. `copy` is a subroutine that takes the three from 0040-0045.

.export start, copy, links

; The monitor's documented variables and subroutines.
KEY             = $01
NUMBER          = $13
PROMPT          = $FC4B
POLLKB          = $FDFA
OPCHR           = $FE75
HEXPCK          = $FF28

; The answers, where the card's own driver keeps them.
source          = $40
last            = $42
target          = $44
answer          = $46           ; 0, 2 or 4: the one that is being asked for

; The card's registers at BD00. X holds what its links add to that.
ADDRESS_LOW     = $BD00
ADDRESS_HIGH    = $BD02
DATA            = $BD06
CONTROL         = 1             ; from a port to its control register
SELECT_PORT     = $04           ; in place of the direction register

RETURN          = $0D
DOLLAR_COLUMN   = 6

start:  ldx #0
next:   stx answer
ask:    lda answer              ; a question has eight characters
        asl a
        asl a
        tay
print:  lda questions,y
        cmp #'$'
        beq echo
        jsr OPCHR
        iny
        bne print
echo:   jsr OPCHR
        jsr POLLKB
        lda KEY
        cmp #RETURN
        bne echo

        ldy #DOLLAR_COLUMN      ; the monitor reads the number from the screen
        jsr HEXPCK
        bne ask                 ; something other than a digit
        bvc ask                 ; no digit at all
        ldx answer
        lda NUMBER
        sta source,x
        lda NUMBER+1
        sta source+1,x
        inx
        inx
        cpx #6
        bne next

        jsr copy
        jmp PROMPT

copy:   ldx #0
links   = *-1                   ; 00, 08, 80 or 88: set when the reader is written out
        lda #0
        tay
        sta ADDRESS_LOW+CONTROL,x
        sta ADDRESS_HIGH+CONTROL,x
        sta DATA+CONTROL,x
        sta DATA,x              ; all inputs
        lda #$FF
        sta ADDRESS_LOW,x       ; all outputs
        sta ADDRESS_HIGH,x
        lda #SELECT_PORT
        sta ADDRESS_LOW+CONTROL,x
        sta ADDRESS_HIGH+CONTROL,x
        sta DATA+CONTROL,x

byte:   lda source
        sta ADDRESS_LOW,x
        cmp last
        lda source+1
        sta ADDRESS_HIGH,x
        sbc last+1              ; carry: this is the last byte
        lda DATA,x
        sta (target),y
        bcs done
        inc source
        bne :+
        inc source+1
:       iny
        bne byte
        inc target+1
        bcc byte                ; always
done:   rts

questions:
        .byte RETURN, "START $"
        .byte RETURN, "END   $"
        .byte RETURN, "RAM   $"
