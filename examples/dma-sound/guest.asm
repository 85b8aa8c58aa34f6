; Plays 500 Hz for half a second through the DMA controller's extended functions, and reports the count that is left.
%include "boot-disk.inc"
%include "dma.inc"

CARD_ID         equ 5A30h
SAMPLES         equ 8000h
SAMPLE_COUNT    equ 4000

BEGIN_PROGRAM
        mov bx, CARD_ID
        mov cl, 0
        call find_card
        jc no_card
        mov bl, ah                      ; the arbitration level, and so the DMA channel
        and bl, 0Fh
        and ax, 2
        shl ax, 4
        add ax, 220h
        mov dx, ax

        mov di, SAMPLES
        mov cx, SAMPLE_COUNT
.fill:  stosb                           ; a sawtooth of 16 samples
        add al, 16
        loop .fill

        DMA SET_MASK
        DMA WRITE_ADDRESS
        SEND SAMPLES & 0FFh, SAMPLES >> 8, 0
        DMA WRITE_COUNT
        SEND (SAMPLE_COUNT-1) & 0FFh, (SAMPLE_COUNT-1) >> 8
        DMA WRITE_MODE
        SEND MEMORY_TO_CARD
        DMA CLEAR_MASK

        mov al, 1
        out dx, al
        inc dx
.wait:  in al, dx                       ; the IRQ stays masked: the latch is enough here
        test al, 1
        jz .wait
        out dx, al

        PRINT "Played; the DMA count is "
        DMA READ_COUNT
        in al, DMA_EXECUTE
        mov ah, al
        in al, DMA_EXECUTE
        xchg al, ah
        call print_hex
        PRINT "h", 13, 10
        jmp finish
END_PROGRAM
