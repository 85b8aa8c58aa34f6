; What the firmware tells a POST card. checkpoints.ts explains each value.

CHECKPOINT_PORT                 equ 680h
CHECKPOINT_DETAIL_PORT          equ 681h

CHECKPOINT_START                equ 01h
CHECKPOINT_BASE_MEMORY          equ 02h
CHECKPOINT_SYSTEM_BOARD         equ 03h
CHECKPOINT_VIDEO                equ 04h
CHECKPOINT_CMOS                 equ 05h
CHECKPOINT_SLOT                 equ 06h
CHECKPOINT_MEMORY_COUNT         equ 07h
CHECKPOINT_KEYBOARD             equ 08h
CHECKPOINT_DISKETTE             equ 09h
CHECKPOINT_PORTS                equ 0Ah
CHECKPOINT_OPTION_ROM           equ 0Bh
CHECKPOINT_PASSWORD             equ 10h
CHECKPOINT_WAITING_FOR_F1       equ 11h
CHECKPOINT_POST_DONE            equ 20h
CHECKPOINT_BOOTING              equ 21h
CHECKPOINT_NOTHING_TO_BOOT      equ 22h
CHECKPOINT_HALTED               equ 2Fh
CHECKPOINT_ERROR                equ 80h

; checkpoint VALUE[, DETAIL]. Needs no stack. Changes AL and DX.
%macro checkpoint 1-2 0
        out_byte CHECKPOINT_DETAIL_PORT, %2
        out_byte CHECKPOINT_PORT, %1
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
        print %str(%1), " ", %2
%endmacro
