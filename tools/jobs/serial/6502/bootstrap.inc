; The few bytes that `send` types at the monitor. They take in the loader from `body` on, at full
; speed, and echo each byte for the host to check. One more byte then decides: zero starts the
; loader, and anything else returns to the monitor.
;
; They lie over the loader's variables and entry points, which the host sends last.

        .export bootstrap, bootstrap_end

        .segment "BOOTSTRAP"
        .org first

bootstrap:
        sei
        cld
        ldx #$FF                ; a program that ESC has broken leaves its stack behind
        txs
        ldy #<body
@wait:  lda ACIA_STATUS
        and #RECEIVED
        beq @wait
        lda ACIA_DATA
        sta ACIA_DATA
@store: sta a:$0000,y
        iny
        bne @test
        inc <(@store + 2)
@test:  cpy #<(end + 1)
        bne @wait
        inx                     ; Y passes that value once in each page
        beq @wait
        tax
        beq await_request
        cli
        jmp MONITOR
bootstrap_end:

        .assert bootstrap_end <= body, error, "the bootstrap would overwrite itself"
        .assert <body <= <end && >end = 1, error, "the bootstrap would miscount the pages"
