; Rebuilds a snapshot from the record that snapshot.c lays out. That fills in the operands which are
; FF, and adds the instructions that differ from one snapshot to the next.

        .include "emu/firmware/hardware.inc"
        .include "libtape/formats/turbo/packing.inc"

        .export source, target, stop, bits, until_stop, unpacker_end
        .export opening, opening_end, page_0, page_1, screen_top, screen_bottom
        .export chunky_low, chunky_high
        .export closing, closing_end, stash_read, stash_value, stash_write

source  = $00
target  = $02
stop    = $04
bits    = $06
match   = $07
count   = $09
VARIABLES_SIZE = 11

MASK_RECEIVER_IRQ = $02

; Arrives in page zero, with its variables set for the screen.
        .segment "UNPACKER"
        .res VARIABLES_SIZE
        expand_phrases
        rts
        packing_subroutines
unpacker_end:

; Runs at any address, with the stack pointer already set. It restores all that lies below 0400.
        .segment "OPENING"
opening:
        cld
        lda ACIA_COMMAND        ; the snapshot's monitor does not expect a serial console
        ora #MASK_RECEIVER_IRQ
        sta ACIA_COMMAND
        lda ACIA_STATUS

        ldy #0
copy_pages:
page_0 = * + 1
        lda $FFFF,y
        sta a:0,y
page_1 = * + 1
        lda $FFFF,y
        sta STACK,y
screen_top = * + 1
        lda $FFFF,y
        sta SCREEN,y
screen_bottom = * + 1
        lda $FFFF,y
        sta SCREEN + $100,y
        iny
        bne copy_pages
        jsr until_stop

; A cell takes its chunky bit from the switch as it is written, so each is written once more.
chunky_low = * + 1
        lda #$FF
        sta source
chunky_high = * + 1
        lda #$FF
        sta source + 1
        sty match
        lda #>SCREEN
        sta match + 1
@byte:  jsr read_byte
        sec
        ror
        sta bits
@cell:  sta GRAPHICS_OFF
        bcc @write
        bit GRAPHICS_ON
@write: lda (match),y
        sta (match),y
        iny
        lsr bits
        bne @cell
        tya
        bne @byte
        inc match + 1
        lda match + 1
        cmp #>(SCREEN + ROWS * COLUMNS)
        bne @byte
opening_end:

; Runs in the stack's page. It replaces the unpacker with the true page zero, and wipes the stash
; in which that waited.
        .segment "CLOSING"
closing:
        ldx #<unpacker_end
unstash:
stash_read = * + 1              ; both operands are the byte before the stash
        lda $FFFF,x
        sta $FF,x
stash_value = * + 1
        lda #$FF
stash_write = * + 1
        sta $FFFF,x
        dex
        bne unstash
closing_end:
