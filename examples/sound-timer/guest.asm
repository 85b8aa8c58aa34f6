; Finds the sound chip as DOS games do: its status is clear at first, and shows the timer once that has run out.
%include "boot-disk.inc"

CARD_ID         equ 5A70h
TIMER_PRESET    equ 2
TIMER_CONTROL   equ 4

%macro SET_REGISTER 2
        mov ax, (%2) << 8 | (%1)
        call set_register
%endmacro

BEGIN_PROGRAM
        mov bx, CARD_ID
        mov cl, 0
        call find_card
        jc no_card
        and ax, 2
        shl ax, 3
        add ax, 388h
        mov dx, ax

        cli
        SET_REGISTER TIMER_CONTROL, 60h         ; stop
        SET_REGISTER TIMER_CONTROL, 80h         ; clear the flags
        SET_REGISTER TIMER_PRESET, 0FFh         ; one count, of 80 microseconds
        SET_REGISTER TIMER_CONTROL, 21h         ; start
        in al, dx
        mov bh, al
        mov cx, 200                             ; each read takes over 400 ns
.wait:  in al, dx
        loop .wait
        mov bl, al
        SET_REGISTER TIMER_CONTROL, 60h
        SET_REGISTER TIMER_CONTROL, 80h
        sti

        cmp bx, 00C0h
        jne no_card
        PRINT "Found the sound chip at "
        mov ax, dx
        call print_hex
        PRINT "h", 13, 10
        jmp finish

; AL is the register, and AH its value.
set_register:
        out dx, al
        inc dx
        mov al, ah
        out dx, al
        dec dx
        ret
END_PROGRAM
