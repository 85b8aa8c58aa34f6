; The video BIOS as the VGA card's option ROM, at C0000h.

        cpu 386
        bits 16
        org 0

VIDEO_ROM_SEGMENT       equ 0C000h
ROM_BYTES               equ 8000h
INPUT_STATUS_0          equ 3C2h
  MONOCHROME_JUMPER     equ 20h
DISPLAY_VGA_MONOCHROME  equ 07h

%define end_vga_sleep

        db 55h, 0AAh, ROM_BYTES / 512
        push cs
        call initialise
        pusha
        mov dx, INPUT_STATUS_0
        in al, dx
        test al, MONOCHROME_JUMPER
        jz .started
        mov ax, 1A01h
        mov bx, DISPLAY_VGA_MONOCHROME
        int 10h
        mov ax, 0007h
        int 10h
.started:
        popa
        retf

%include "bios/video/video.asm"

        times ROM_BYTES - ($ - $$) db 0FFh
