; Asks the BIOS for the bus. On another bus, the Micro Channel's setup ports belong to other chips.
; Out: the zero flag is clear on the Micro Channel. It changes AX and BX.
is_micro_channel:
        push es
        mov ah, 0C0h
        stc
        int 15h
        mov al, 0
        jc .known
        mov al, [es:bx+5]
.known: test al, 02h
        pop es
        ret
