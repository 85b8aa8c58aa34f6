; Functions 01h to 03h and 05h: cursors and pages.

; In: CH, CL = first and last line. Programs count lines as on the CGA, so these are scaled to the font.
set_cursor_shape:
        mov [CURSOR_SHAPE], cx
        test byte [VIDEO_CONTROL], CONTROL_EXACT_CURSOR
        jnz .write
        test cx, 0xf8f8
        jnz .write
        cmp ch, cl
        ja .write
        cmp byte [CHARACTER_HEIGHT], 8
        jbe .write
        cmp cl, 3
        jbe .write                      ; a bar at the top stays there

        mov al, [CHARACTER_HEIGHT]
        mov ah, cl
        sub ah, ch
        mov cl, al
        dec cl
        cmp ah, 2
        jae .block
        dec cl                          ; an underline, one line above the bottom
        mov ch, cl
        sub ch, ah
        jmp .write
.block:
        cmp ch, 2
        jbe .write
        shr al, 1
        mov ch, al
.write:
        mov al, CURSOR_START
        jmp write_crtc_pair

; In: BH = page. Out: DI = the address of its cursor in the data area.
find_cursor:
        movzx di, bh
        and di, 7
        add di, di
        add di, CURSORS
        ret

; In: BH = page, DH = row, DL = column. Keeps all registers.
set_cursor:
        save ax, cx, dx, di
        call find_cursor
        mov [di], dx
        cmp bh, [ACTIVE_PAGE]
        jne .done
        mov al, [COLUMNS]
        mul dh
        xor dh, dh
        mov cx, [PAGE_START]
        shr cx, 1
        add cx, ax
        add cx, dx
        mov al, CURSOR_LOCATION_HIGH
        call write_crtc_pair
.done:
        restore ax, cx, dx, di
        ret

; In: BH = page. Out: DH = row, DL = column, CX = shape.
get_cursor:
        call find_cursor
        mov ax, [di]
        mov [bp + caller.dx], ax
        mov ax, [CURSOR_SHAPE]
        mov [bp + caller.cx], ax
        ret

; In: AL = page.
select_page:
        cmp al, [cs:si + mode.pages]
        jae no_service
        mov [ACTIVE_PAGE], al
        mov bh, al
        call find_page
        mov [PAGE_START], di
        mov cx, di
        cmp byte [cs:si + mode.layout], TEXT
        jne .in_bytes
        shr cx, 1
.in_bytes:
        mov al, START_ADDRESS_HIGH
        call write_crtc_pair
        call find_cursor
        mov dx, [di]
        jmp set_cursor

; In: BH = page. Out: ES:DI = its start. A mode with one page ignores BH.
find_page:
        mov es, [cs:si + mode.segment]
        movzx di, byte [cs:si + mode.pages]
        dec di
        push ax
        movzx ax, bh
        and di, ax
        pop ax
        imul di, [PAGE_BYTES]
        ret

; In: BH = page, DH = row, DL = column. Out: ES:DI = the character there, or its top line in graphics.
find_cell:
        push ax
        push cx
        call find_page
        mov al, [cs:si + mode.cell_bytes]
        mul dl
        add di, ax
        call row_bytes
        movzx cx, dh
        imul ax, cx
        add di, ax
        pop cx
        pop ax
        ret

; Out: AX = the bytes in one line of memory, which in text is a whole row.
line_bytes:
        mov al, [cs:si + mode.cell_bytes]
        mul byte [COLUMNS]
        ret

; Out: AX = the distance from one row of characters to the next.
row_bytes:
        call line_bytes
        cmp byte [cs:si + mode.layout], TEXT
        je .done
        imul ax, [CHARACTER_HEIGHT]
        cmp byte [cs:si + mode.layout], CGA
        jne .done
        shr ax, 1                       ; half of the lines are in the other bank
.done:
        ret

CGA_BANK_BYTES equ 0x2000

; Moves DI down one line of the screen.
next_line:
        cmp byte [cs:si + mode.layout], CGA
        jne .add
        xor di, CGA_BANK_BYTES
        test di, CGA_BANK_BYTES
        jnz .done
.add:
        push ax
        call line_bytes
        add di, ax
        pop ax
.done:
        ret
