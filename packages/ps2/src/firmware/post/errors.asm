; How POST ends: one beep if all is well, or two and a wait for F1.

BEEP_TICKS              equ 2
KEY_F1                  equ 3B00h

announce_result:
        mov cx, BEEP_TICKS
        call beep
        cmp byte [bda.post_failed], 0
        je .done
        call delay_ticks
        call beep
        print "Press F1 to continue.", CR, LF
        checkpoint CHECKPOINT_WAITING_FOR_F1
        call wait_for_f1
.done:  ret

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
