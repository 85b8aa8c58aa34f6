; An ISA driver. Its handler only notes the interrupt, and the program takes the reading afterwards.
; That works where an interrupt is an edge. On a PS/2 the handler is entered again for ever: see mended.asm.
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

        in al, dx
        mov ah, 0
        PRINT "The reading is "
        call print_hex
        PRINT "h", 13, 10
        jmp finish

handler:
        push ax
        mov byte [cs:is_ready], 1
        mov al, 20h
        out 20h, al
        pop ax
        iret

is_ready:
        db 0
END_PROGRAM
