; Functions 08h to 0Ah: the character at the cursor.

; In: BH = page. Out: DX = its cursor, ES:DI = the cell there.
find_cursor_cell:
        call find_cursor
        mov dx, [di]
        jmp find_cell

; In: AL = character, BH = page, CX = count; in graphics BL = colour. Keeps BX and SI.
write_character:
        cmp byte [cs:si + mode.layout], TEXT
        jne write_character_and_color
        jcxz .done
        call find_cursor_cell
.next:
        stosb
        inc di
        loop .next
.done:
        ret

; In: AL = character, BL = attribute or colour, BH = page, CX = count. Keeps BX and SI.
write_character_and_color:
        call find_cursor_cell
        cmp byte [cs:si + mode.layout], TEXT
        jne .graphics
        mov ah, bl
        rep stosw
        jmp .done
.graphics:
        jcxz .done
        movzx dx, byte [cs:si + mode.cell_bytes]
.next:
        call draw_glyph
        add di, dx
        loop .next
.done:
        ret

; In: AL = character, BL = colour, ES:DI = cell.
draw_glyph:
        save cx, di
        xor cx, cx
.line:
        push ax
        call glyph_line
        call draw_eight_pixels
        pop ax
        call next_line
        inc cx
        cmp cx, [CHARACTER_HEIGHT]
        jb .line
        restore cx, di
        ret

; In: AL = character, CX = line. Out: AL = its dots. The CGA's modes take the upper 128 glyphs from INT 1Fh.
glyph_line:
        push bx
        push si
        push ds
        mov bx, VECTOR_GRAPHICS_FONT
        cmp byte [cs:si + mode.layout], CGA
        jne .look_up
        test al, 0x80
        jz .look_up
        and al, 0x7f
        mov bx, VECTOR_UPPER_FONT
.look_up:
        mul byte [CHARACTER_HEIGHT]
        push 0
        pop ds
        lds si, [bx]
        add si, ax
        add si, cx
        lodsb
        pop ds
        pop si
        pop bx
        ret

; In: BH = page. Out: AL = character, AH = attribute. In graphics the dots are matched against the font.
read_character:
        call find_cursor_cell
        cmp byte [cs:si + mode.layout], TEXT
        jne .graphics
        mov ax, [es:di]
        mov [bp + caller.ax], ax
        ret
.graphics:
        xor bx, bx
.candidate:
        call matches_glyph
        je .found
        inc bl
        jnz .candidate
.found:
        mov [bp + caller.ax], bx
        ret

; In: BL = character, ES:DI = cell. Out: zero flag set if the cell shows that character. Changes AX and DX.
matches_glyph:
        save cx, di
        xor cx, cx
.line:
        call read_eight_pixels
        mov dl, al
        mov al, bl
        call glyph_line
        cmp al, dl
        jne .done
        call next_line
        inc cx
        cmp cx, [CHARACTER_HEIGHT]
        jb .line
.done:
        restore cx, di
        ret
