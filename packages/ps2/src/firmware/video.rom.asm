; The video BIOS: the lower half of the board's ROM, at E0000h.
; POST calls E000:0003 once the data area, the stack and the default vectors stand.

        cpu 386
        bits 16
        org 0

VIDEO_ROM_SEGMENT       equ 0xe000
BOARD_SETUP             equ 0x94
BOARD_SETUP_VGA         equ 0x20
ADAPTER_SETUP           equ 0x96
ADAPTER_SETUP_RESET     equ 0x80
POS_2                   equ 0x102

; Clears the POS sleep bit through a setup cycle.
%macro end_vga_sleep 0
        in al, ADAPTER_SETUP
        and al, ADAPTER_SETUP_RESET     ; POST may be holding the channel in reset
        out ADAPTER_SETUP, al
        mov al, ~BOARD_SETUP_VGA & 0xff
        out BOARD_SETUP, al
        mov dx, POS_2
        mov al, 1
        out dx, al
        mov al, 0xff
        out BOARD_SETUP, al
%endmacro

        times 3 db 0xff                 ; the entry is where an option ROM has its own
        jmp initialise

%include "bios/video/video.asm"

        times 0x10000 - ($ - $$) db 0xff
