; Functions 0Ch and 0Dh, and the pixels of characters in graphics modes.
; Everything works on a group of eight pixels, one line of a character cell, with the leftmost in bit 7.

COLOR_XOR equ 0x80

; In: AL = colour, BH = page, CX = column, DX = line.
write_pixel:
        cmp byte [cs:si + mode.layout], TEXT
        je no_service
        mov bl, al
        call find_pixel
        mov ah, al
        jmp draw_masked_pixels

; In: BH = page, CX = column, DX = line. Out: AL = colour.
read_pixel:
        cmp byte [cs:si + mode.layout], TEXT
        je no_service
        call find_pixel
        call pixel_color
        mov [bp + caller.al], al
        ret

; In: BH = page, CX = column, DX = line. Out: ES:DI = its group, CX = its place there, AL = its bit.
find_pixel:
        call find_page
        cmp byte [cs:si + mode.layout], CGA
        jne .in_bank
        shr dx, 1
        jnc .in_bank
        add di, CGA_BANK_BYTES
.in_bank:
        call line_bytes
        imul ax, dx
        add di, ax
        mov ax, cx
        shr ax, 3
        mul byte [cs:si + mode.cell_bytes]
        add di, ax
        and cx, 7
        mov al, 0x80
        shr al, cl
        ret

; In: ES:DI = group, CX = place in it. Out: AL = colour. Changes AH, BX and DX.
pixel_color:
        mov bx, cx
        cmp byte [cs:si + mode.layout], PLANAR
        je .planar
        jb .cga
        mov al, [es:bx + di]
        ret
.cga:
        mov dh, [es:di]
        mov dl, [es:di + 1]
        shl dx, cl
        xor ax, ax
        cmp byte [cs:si + mode.cell_bytes], 1
        je .one_bit
        shl dx, cl
        shld ax, dx, 2
        ret
.one_bit:
        shld ax, dx, 1
        ret
.planar:
        mov dx, GRAPHICS
        mov ax, 3 << 8 | READ_MAP_SELECT
.map:
        out dx, ax
        mov bh, [es:di]
        shl bh, cl
        add bh, bh
        adc bl, bl
        dec ah
        jns .map
        mov al, bl
        and al, 0x0f
        ret

; In: ES:DI = group. Out: AL = a bit for each pixel that is not background. Changes AH.
read_eight_pixels:
        push bx
        push cx
        push dx
        xor cx, cx
.next:
        push ax
        call pixel_color
        neg al                          ; sets carry for any colour but 0
        pop ax
        adc al, al
        inc cx
        cmp cx, 8
        jb .next
        pop dx
        pop cx
        pop bx
        ret

; In: ES:DI = group, AL = the pixels that get colour BL; the others get the background. Changes AX.
draw_eight_pixels:
        mov ah, 0xff

; As above, but only the pixels in AH change. COLOR_XOR in BL combines, except with 256 colours.
draw_masked_pixels:
        save bx, cx, dx, di
        cmp byte [cs:si + mode.layout], PLANAR
        je .planar
        jb .cga
        mov cx, 8
.packed:
        add al, al
        sbb bh, bh
        and bh, bl
        add ah, ah
        jnc .packed_next
        mov [es:di], bh
.packed_next:
        inc di
        loop .packed
        restore bx, cx, dx, di
        ret

.planar:
        mov cx, ax
        set_register GRAPHICS, GRAPHICS_MODE, 2
        test bl, COLOR_XOR
        jnz .planar_xor
        mov ah, ch
        xor bh, bh
        call .paint_maps
        jmp .planar_color
.planar_xor:
        set_register GRAPHICS, DATA_ROTATE, FUNCTION_XOR
.planar_color:
        mov ah, cl
        mov bh, bl
        call .paint_maps
        set_register GRAPHICS, BIT_MASK, 0xff
        set_register GRAPHICS, DATA_ROTATE, 0
        set_register GRAPHICS, GRAPHICS_MODE, 0
        restore bx, cx, dx, di
        ret
.paint_maps:                            ; AH = pixels, BH = colour
        mov al, BIT_MASK
        out dx, ax
        mov al, [es:di]                 ; loads the latches
        mov [es:di], bh
        ret

.cga:
        cmp byte [cs:si + mode.cell_bytes], 1
        jne .four_colors
        mov dl, bl
        shr dl, 1
        sbb dl, dl
        call .paint_byte
        restore bx, cx, dx, di
        ret
.four_colors:
        mov dl, bl
        and dx, 3
        imul dx, 0x55
        push ax
        shr ax, 4
        call .paint_four
        pop ax
        inc di
        call .paint_four
        restore bx, cx, dx, di
        ret
.paint_four:                            ; the low halves of AL and AH, two bits to a pixel
        push bx
        and ax, 0x0f0f
        mov bx, .doubled
        cs xlatb
        xchg al, ah
        cs xlatb
        xchg al, ah
        pop bx
.paint_byte:                            ; DL = the colour in every pixel
        and al, dl
        test bl, COLOR_XOR
        jnz .combine
        not ah
        and [es:di], ah
.combine:
        xor [es:di], al
        ret
.doubled:
        db 0x00, 0x03, 0x0c, 0x0f, 0x30, 0x33, 0x3c, 0x3f, 0xc0, 0xc3, 0xcc, 0xcf, 0xf0, 0xf3, 0xfc, 0xff
