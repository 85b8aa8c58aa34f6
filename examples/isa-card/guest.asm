; Has the card add up the bytes 1 to 20, which make 210 (D2h). Its jumpers are at 340h, IRQ 5 and channel 1.
%include "boot-disk.inc"

CARD            equ 340h
BLOCK_BYTES     equ 20
BLOCK           equ 7C00h+block-$$

%macro SEND 2
        mov al, %2
        out %1, al
%endmacro

BEGIN_PROGRAM
        mov word [4*0Dh], interrupt
        mov [4*0Dh+2], cs
        in al, 21h
        and al, ~20h
        out 21h, al

        SEND 0Ah, 5                     ; mask channel 1
        SEND 0Bh, 49h                   ; single transfers from memory
        SEND 0Ch, 0
        SEND 02h, BLOCK & 0FFh
        SEND 02h, BLOCK >> 8
        SEND 83h, 0
        SEND 03h, BLOCK_BYTES-1
        SEND 03h, 0
        SEND 0Ah, 1

        mov dx, CARD
        SEND dx, 1
.wait:  cmp byte [done], 0
        je .wait

        PRINT "The sum is "
        mov dx, CARD
        in al, dx
        mov ah, 0
        call print_hex
        PRINT "h", 13, 10
        jmp finish

interrupt:
        pusha
        mov dx, CARD+1
        out dx, al                      ; the line must fall, or the next interrupt has no edge
        mov byte [cs:done], 1
        SEND 20h, 20h
        popa
        iret

done:   db 0
block:
%assign value 1
%rep BLOCK_BYTES
        db value
  %assign value value+1
%endrep
END_PROGRAM
