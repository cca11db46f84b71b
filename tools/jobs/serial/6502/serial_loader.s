; The serial loader: XMODEM-CRC in both directions, in 0050-01E8.
;
; A person puts the first and last address in 0040 and 0042, and types G50 to receive or G53 to
; send. While it is receiving, the loader also obeys a command packet, which sets the two addresses
; and starts an action. docs/serial-loader.md has the details.
;
; There is no room for a buffer, so a block goes straight to its place; a bad one is overwritten
; by its repeat. Interrupts are off throughout, or the monitor would take the characters.

        .export receive_entry, send_entry, body, end
        .export command_setting, control_setting, pause_low, pause_high
        .export MONITOR, COMMAND, DO_RECEIVE, DO_SEND, DO_RUN, ROUND_CLOCKS, BYTE_CLOCKS

ACIA_DATA       = $BFD0
ACIA_STATUS     = $BFD1
ACIA_COMMAND    = $BFD2
ACIA_CONTROL    = $BFD3
RECEIVED        = $08           ; bits of ACIA_STATUS
TRANSMIT_EMPTY  = $10
MONITOR         = $FC4B

SOH             = $01
EOT             = $04
ACK             = $06
NAK             = $15
CAN             = $18
PADDING         = $1A
ESC             = $1B
COMMAND         = $FE           ; every bit differs from SOH

DO_RECEIVE      = $00
DO_SEND         = $01
DO_RUN          = $80

BLOCK_SIZE      = 128
ROUND_CLOCKS    = 5             ; one round of the pause in `put`
BYTE_CLOCKS     = 115           ; the least that passes between two writes, the rounds apart

first           = $40           ; moves on with each block
last            = $42
crc             = $44
ticks           = $46
block           = $47           ; the number of the block in hand
room            = $48           ; how many of its bytes lie within the range
staged          = $49           ; a command packet, backwards: CRC, first, last, action
staged_range    = staged + 2
staged_action   = staged + 6
number          = staged        ; the number that came with a block

; The operands that are filled in to suit the line.
command_setting = set_command + 1
control_setting = set_control + 1
pause_high      = set_pause + 1
pause_low       = set_pause + 3

        .code
        .org $50

receive_entry:
        ldy #DO_RECEIVE
        .byte $2C               ; BIT, to step over the next instruction
send_entry:
        ldy #DO_SEND
        sei
        cld
set_command:
        ldx #$89
        cpx ACIA_COMMAND        ; a serial console has set the chip up already
        beq chip_ready
        inx                     ; any other monitor would not clear the receiver's interrupt
        inx
        stx ACIA_COMMAND
set_control:
        lda #$1E
        sta ACIA_CONTROL
chip_ready:
        jmp begin

; --- Sending. The receiver asks for each block, so nothing here times out.

body:
next_block:
        lda room
        beq leave               ; that was the answer to EOT
        jsr commit
send_block:
        jsr start_block
        lda #EOT
        ldx room
        beq @final
        lda #SOH
        jsr put
        lda block
        jsr put
        eor #$FF
        jsr put
        jsr start_block         ; the CRC leaves the header out
@data:  lda #PADDING
        cpy room
        bcs @put
        lda (first),y
@put:   jsr put
        iny
        bpl @data
        lda crc+1
        jsr put                 ; which moves the low byte up
        lda crc+1
@final: bit ACIA_DATA           ; anything that came meanwhile is no answer to this block
        jsr put
await_request:
        jsr get
        bcs await_request
        eor #ACK                ; unlike CMP, this keeps the carry clear for `commit`
        beq next_block
        cmp #CAN ^ ACK
        beq leave
        cmp #ESC ^ ACK
        bne send_block
        beq ask_again

; --- Receiving.

leave:  cli
        jmp MONITOR
run:    cli
        jmp (first)

command_packet:
        ldy #6
@byte:  jsr get
        bcs ask_again
        sta staged,y
        jsr update_crc
        dey
        bpl @byte
        ora crc+1
        bne purge
        ldx #3
@copy:  lda staged_range,x
        sta first,x
        dex
        bpl @copy
        jsr put_ack
        ldy staged_action

; Starts the action in Y.
begin:  lda #1
        sta block
        tya
        bmi run
        bne await_request

ask_again:
        lda #NAK
        ldx block
        dex
        bne answer
        lda #'C'
answer: jsr put
        jsr start_block
        ldy #11                 ; three seconds
@wait:  jsr get
        bcc header
        dey
        bne @wait
        beq ask_again

header: cmp #SOH
        beq data_packet
        cmp #COMMAND
        beq command_packet
        cmp #EOT
        bne purge
        jsr get                 ; block 4 without its SOH also starts with EOT
        bcc purge
        jsr put_ack
        bne leave

purge:  jsr get
        bcc purge
give_up:
        bcs ask_again

data_packet:
        jsr get
        sta number
        jsr get
        eor number
        tay
        iny
        bne purge
@data:  jsr get
        bcs give_up
        cpy room
        bcs @check
        sta (first),y
        lda (first),y           ; the CRC is of what memory holds, so missing RAM fails it
@check: jsr update_crc
        iny
        cpy #BLOCK_SIZE + 2
        bne @data
        ora crc+1
        bne purge
        lda block
        sbc number              ; CPY left the carry set
        lsr
        bne purge               ; out of sequence
        bcs @accept             ; a repeat: our ACK was lost
        lda room
        beq purge               ; more than the range holds
        jsr commit
@accept:
        lda #ACK
        bne answer

; Moves on to the next block. The carry must be clear.
commit: inc block
        lda first
        adc room
        sta first
        bcc start_block
        inc first+1

; Works out `room`, and clears Y and the CRC.
start_block:
        sec
        lda last
        sbc first
        tax
        lda last+1
        sbc first+1
        tay
        inx
        bne @count
        iny
@count: tya                     ; the bytes left, in A and X
        bne @full
        txa
        bpl @set
@full:  lda #BLOCK_SIZE
@set:   sta room
        ldy #0
        sty crc
        sty crc+1
        rts

; Returns a character in A with the carry clear, or sets the carry after 0.28 s. Keeps Y.
get:    lda #64
        sta ticks
        sec
@poll:  lda ACIA_STATUS
        and #RECEIVED
        bne @ready
        dex
        bne @poll
        dec ticks
        bne @poll
        rts
@ready: lda ACIA_DATA
        clc
        rts

put_ack:
        lda #ACK

; Sends A and adds it to the CRC. Keeps A and Y. The W65C51N always claims to be ready, so every
; call lasts a character time; doing the CRC here hides its cost in that time.
put:    sta ACIA_DATA
        pha
        jsr update_crc
set_pause:
        lda #1
        ldx #1
        sec
@pause: dex
        bne @pause
        sbc #1
        bne @pause
        .assert >@pause = >*, error, "a branch across a page would slow the pause"
@busy:  lda ACIA_STATUS
        and #TRANSMIT_EMPTY
        beq @busy
        pla
        rts

; Adds A to the CRC, in constant time, and returns the new low byte. Keeps Y.
; With t = high ^ A and x = t ^ t >> 4, the new CRC is low << 8 ^ x << 12 ^ x << 5 ^ x.
update_crc:
        eor crc+1
        sta crc+1
        lsr
        lsr
        lsr
        lsr
        eor crc+1
        sta ticks               ; x
        lsr
        lsr
        lsr
        eor crc
        sta crc+1
        lda ticks
        asl
        asl
        asl
        asl
        tax
        eor crc+1
        sta crc+1
        txa
        asl
        eor ticks
        sta crc
        rts
end:

        .include "bootstrap.inc"
        .include "mover.inc"
