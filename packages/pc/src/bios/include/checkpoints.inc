; What the firmware tells a POST card. checkpoints.ts explains each value.

%include "generated/checkpoints.inc"

; checkpoint VALUE[, DETAIL]. Needs no stack. Changes AL and DX.
%macro checkpoint 1-2 0
        out_byte STAGE_DETAIL_PORT, %2
        out_byte STAGE_PORT, %1
%endmacro

; error_checkpoint NUMBER. Likewise.
%macro error_checkpoint 1
        checkpoint CHECKPOINT_ERROR + %1 / 100, %1 % 100
%endmacro

; show_error NUMBER, "text". Reports an error on the ports and on the screen, and makes POST wait for F1.
%macro show_error 2+
        push ax
        push dx
        error_checkpoint %1
        pop dx
        pop ax
        mov byte [bda.post_failed], 1
        print %num(%1), " ", %2
%endmacro
