; A tape cannot put the loader in its place, because the cassette routines run there. On tape it
; follows these bytes, which move it down and start it.

        .export mover, mover_end

        .segment "MOVER"
        .org $400

mover:  ldx #0
@copy:  lda mover_end,x
        sta a:receive_entry,x
        lda mover_end + (end - receive_entry) - 256,x
        sta a:end - 256,x
        inx
        bne @copy
        jmp receive_entry
mover_end:
