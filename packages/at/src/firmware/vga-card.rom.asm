; The video BIOS as the VGA card's option ROM, at C0000h.

        cpu 386
        bits 16
        org 0

VIDEO_ROM_SEGMENT       equ 0C000h
ROM_BYTES               equ 8000h

%define end_vga_sleep

        db 55h, 0AAh, ROM_BYTES / 512
        jmp initialise

%include "bios/video/video.asm"

        times ROM_BYTES - ($ - $$) db 0FFh
