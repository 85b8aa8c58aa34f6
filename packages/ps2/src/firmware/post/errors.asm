; How POST ends: one beep if all is well, or two and a wait for F1.

BEEP_TICKS              equ 2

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

%include "bios/post/stop.asm"
