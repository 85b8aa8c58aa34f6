; Function 11h: fonts.

GLYPH_BYTES equ 32

; Sets a register (port, index, value), and pushes the word that sets it back.
%macro swap_register 3
        mov dx, %1
        mov al, %2
        call read_register
        push ax
        mov ah, %3
        out dx, ax
%endmacro

character_generator:
        mov di, [bp + caller.bp]
        on_function al, 0x03, .select_blocks
        on_function al, 0x20, .upper_font
        on_function al, 0x30, font_information
        cmp al, 0x24
        ja no_service
        cmp al, 0x21
        jae .graphics_font

        ; 00h to 04h load a text font. 10h to 14h also fit the screen to it.
        and al, 0x0f
        jz .user_font
        cmp al, 4
        ja no_service
        mov di, .text_heights
        call .pick_rom_font
        mov bh, al
        call load_whole_font
        jmp .loaded
.user_font:
        call load_font
.loaded:
        test byte [bp + caller.al], 0x10
        jnz fit_screen_to_font
        ret

.select_blocks:
        mov dx, SEQUENCER
        mov al, CHARACTER_MAP_SELECT
        mov ah, bl
        out dx, ax
        ret

.upper_font:
        mov bx, VECTOR_UPPER_FONT
        jmp set_vector

; BL = 1, 2 or 3 for 14, 25 or 43 rows, or 0 for the number in DL.
.graphics_font:
        sub al, 0x21
        jz .font_known
        mov di, .graphics_heights
        call .pick_rom_font
        movzx cx, al
.font_known:
        mov [CHARACTER_HEIGHT], cx
        and bx, 3
        jz .rows_known
        mov dl, [cs:.rows + bx - 1]
.rows_known:
        dec dl
        mov [LAST_ROW], dl
        jmp set_graphics_font_vector

.pick_rom_font:                         ; AL = place, from 1, in the list of heights at DI
        xor ah, ah
        add di, ax
        mov al, [cs:di - 1]
        jmp find_rom_font

.text_heights:     db 14, 8, 16, 16
.graphics_heights: db 14, 8, 16
.rows:             db 14, 25, 43

; In: AL = height. Out: ES:DI = the font.
find_rom_font:
        push cs
        pop es
        mov di, font_8x14
        cmp al, 14
        je .done
        mov di, font_8x8
        jb .done
        mov di, font_8x16
.done:
        ret

; In: ES:DI = font. Changes BX.
set_graphics_font_vector:
        mov bx, VECTOR_GRAPHICS_FONT

; In: BX = address of a vector, ES:DI = its value.
set_vector:
        push ds
        push 0
        pop ds
        mov [bx], di
        mov [bx + 2], es
        pop ds
        ret

; In: ES:DI = 256 glyphs, BH = their height, BL = block.
load_whole_font:
        mov cx, 256
        xor dx, dx

; In: ES:DI = glyphs, CX = their count, DX = the first code, BH = their height, BL = block. Keeps BX and SI.
load_font:
        jcxz .done
        push si
        mov si, dx
        ; Map 2 alone, in sequence, at A0000h.
        swap_register SEQUENCER, MAP_MASK, 0x04
        swap_register SEQUENCER, MEMORY_MODE, 0x06
        swap_register GRAPHICS, GRAPHICS_MODE, 0x00
        swap_register GRAPHICS, GRAPHICS_MISCELLANEOUS, 0x04

        ; Blocks 0 to 3 lie 16 KB apart, and 4 to 7 between them.
        movzx ax, bl
        shl ax, 14
        test bl, 4
        jz .block_found
        add ax, 0x2000
.block_found:
        imul si, GLYPH_BYTES
        add si, ax
        xchg si, di
        push ds
        push es
        pop ds
        push 0xa000
        pop es
.glyph:
        push cx
        push di
        movzx cx, bh
        rep movsb
        pop di
        pop cx
        add di, GLYPH_BYTES
        loop .glyph
        pop ds

%rep 2
        pop ax
        out dx, ax
%endrep
        mov dx, SEQUENCER
%rep 2
        pop ax
        out dx, ax
%endrep
        pop si
.done:
        ret

; Out: AX = the lines of the picture, with a doubled line counted once.
picture_lines:
        push bx
        mov bl, [MODE]
        mov ax, 480
        cmp bl, 0x11
        je .done
        cmp bl, 0x12
        je .done
        mov ax, 350
        cmp bl, 0x0f
        je .done
        cmp bl, 0x10
        je .done
        mov ax, 200
        cmp byte [cs:si + mode.layout], TEXT
        jne .done
        push dx
        mov dx, MISCELLANEOUS_READ
        in al, dx
        mov bl, al
        mov dx, [CRTC_PORT]
        mov al, MAXIMUM_SCAN_LINE
        call read_register
        pop dx
        test ah, 0x80                   ; double scanning
        mov ax, 200
        jnz .done
        test bl, 0x80                   ; the sync polarity tells the display the size
        mov ax, 400
        jz .done
        mov ax, 350
.done:
        pop bx
        ret

; In: BH = the font's height.
fit_screen_to_font:
        test bh, bh
        jz no_service
        movzx cx, bh
        mov [CHARACTER_HEIGHT], cx
        call picture_lines
        xor dx, dx
        div cx
        mov bl, al
        dec bl
        mov [LAST_ROW], bl
        imul ax, [COLUMNS]
        add ax, ax
        or al, 0xff
        inc ax
        mov [PAGE_BYTES], ax

        mov dx, [CRTC_PORT]
        mov al, MAXIMUM_SCAN_LINE
        call read_register
        and ah, 0xe0
        dec bh
        or ah, bh
        out dx, ax
        cmp dx, CRTC_MONOCHROME
        jne .cursor
        mov al, UNDERLINE_LOCATION
        mov ah, bh
        out dx, ax
.cursor:
        mov cx, 0x0607
        jmp set_cursor_shape

; In: BH = which font. Out: ES:BP = the font, CX = the screen's character height, DL = its last row.
font_information:
        mov ax, [CHARACTER_HEIGHT]
        mov [bp + caller.cx], ax
        mov al, [LAST_ROW]
        mov [bp + caller.dx], al
        cmp bh, 7
        ja no_service
        movzx bx, bh
        add bx, bx
        mov di, [cs:.fonts + bx]
        push cs
        pop es
        cmp bx, 2
        ja .found
        push 0
        pop es
        les di, [es:di]
.found:
        mov [bp + caller.es], es
        mov [bp + caller.bp], di
        ret
.fonts:
        dw VECTOR_UPPER_FONT, VECTOR_GRAPHICS_FONT
        dw font_8x14, font_8x8, font_8x8 + 128 * 8, no_wide_glyphs, font_8x16, no_wide_glyphs
