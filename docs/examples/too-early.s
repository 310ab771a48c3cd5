; A game with two hazards, for docs/lint.md. It works on a lenient emulator.

.segment "HEADER"
        .byte "NES", $1A, 2, 1

.segment "ZEROPAGE"
paused: .res 1
score:  .res 1

.segment "STARTUP"
reset:  sei
        ldx #$FF
        txs
        lda #$80
        sta $2000       ; Turns NMI on before the PPU is listening.
        lda #0
        sta score
main:   lda paused      ; Nothing has written this.
        bne main
        inc score
        jmp main

nmi:    rti

.segment "VECTORS"
        .word nmi, reset, nmi

.segment "CHARS"
        .res $2000
