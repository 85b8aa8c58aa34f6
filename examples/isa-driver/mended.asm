; guest.asm, mended. The handler takes the reading, which clears the card's interrupt, before its EOI.
%include "boot-disk.inc"

READING         equ 300h
IRQ             equ 5

BEGIN_PROGRAM
        mov dword [4 * (8 + IRQ)], handler
        in al, 21h
        and al, ~(1 << IRQ)
        out 21h, al
        PRINT "Measuring", 13, 10
        mov dx, READING
        out dx, al
.wait:  cmp byte [is_ready], 0
        je .wait

        mov al, [reading]
        mov ah, 0
        PRINT "The reading is "
        call print_hex
        PRINT "h", 13, 10
        jmp finish

handler:
        push ax
        push dx
        mov dx, READING
        in al, dx
        mov [cs:reading], al
        mov byte [cs:is_ready], 1
        mov al, 20h
        out 20h, al
        pop dx
        pop ax
        iret

reading:
        db 0
is_ready:
        db 0
END_PROGRAM
