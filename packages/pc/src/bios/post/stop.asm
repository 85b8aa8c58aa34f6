; Where the firmware stops: until F1, or for good.

KEY_F1                  equ 3B00h

; Changes AX.
wait_for_f1:
        mov ah, READ_KEY
        int 16h
        cmp ax, KEY_F1
        jne wait_for_f1
        ret

announce_halt:
        print CR, LF, "The system is halted.", CR, LF
; Needs no stack.
halt_for_good:
        cli
        checkpoint CHECKPOINT_HALTED
.halt:  hlt
        jmp .halt
