; The video BIOS. The ROM that includes it jumps to `initialise`, and defines VIDEO_ROM_SEGMENT and end_vga_sleep.

%include "bios/include/stack.inc"
%include "bios/video/definitions.inc"

initialise:
        pusha
        push ds
        call wake_vga

        push 0
        pop ds
        mov word [VECTOR_VIDEO], int10
        mov [VECTOR_VIDEO + 2], cs
        mov word [VECTOR_UPPER_FONT], font_8x8 + 128 * 8
        mov [VECTOR_UPPER_FONT + 2], cs

        push DATA_AREA
        pop ds
        mov word [SAVE_POINTER], save_table
        mov [SAVE_POINTER + 2], cs
        mov byte [VIDEO_CONTROL], CONTROL_256_KB
        mov byte [VIDEO_SWITCHES], SWITCHES_ENHANCED_COLOR
        mov byte [MODE_OPTIONS], OPTION_VGA_ACTIVE | OPTION_400_LINES
        mov byte [DISPLAY_CODE], DISPLAY_VGA_COLOR

        mov ax, 0x0003
        int 0x10
        pop ds
        popa
        retf

wake_vga:
        end_vga_sleep
        mov dx, SUBSYSTEM_ENABLE
        mov al, 1
        out dx, al
        ret

%include "bios/video/dispatch.inc"
%include "bios/video/registers.inc"
%include "bios/video/modes.inc"
%include "bios/video/mode-tables.inc"
%include "bios/video/cursor.inc"
%include "bios/video/characters.inc"
%include "bios/video/teletype.inc"
%include "bios/video/scroll.inc"
%include "bios/video/pixels.inc"
%include "bios/video/palette.inc"
%include "bios/video/palette-tables.inc"
%include "bios/video/character-generator.inc"
%include "bios/video/options.inc"
%include "bios/video/information.inc"
%include "bios/video/state.inc"

font_8x8:
%include "bios/video/fonts/8x8.inc"
font_8x14:
%include "bios/video/fonts/8x14.inc"
font_8x16:
%include "bios/video/fonts/8x16.inc"
; These fonts need no other glyphs for nine dots, so the list of such glyphs is empty.
no_wide_glyphs:
        db 0
