; Functions 06h and 07h: scrolling a window.

SCROLL_UP equ 0x06

; In: AL = rows, or 0 to clear; BH = attribute or colour of the new rows; CX = top left; DX = bottom right.
scroll_up:
scroll_down:
        mov bl, bh
        mov bh, [ACTIVE_PAGE]

; As above, but AH = function, BL = attribute and BH = page.
scroll_window:
        cmp dh, [LAST_ROW]
        jbe .rows_fit
        mov dh, [LAST_ROW]
.rows_fit:
        cmp dl, [COLUMNS]
        jb .columns_fit
        mov dl, [COLUMNS]
        dec dl
.columns_fit:
        cmp ch, dh
        ja no_service
        cmp cl, dl
        ja no_service

        ; Start at the edge that the text moves towards.
        push dx
        mov dl, cl
        cmp ah, SCROLL_UP
        jne .at_edge
        mov dh, ch
.at_edge:
        call find_cell
        pop dx
        sub dx, cx
        add dx, 0x0101                  ; DH = rows and DL = columns in the window
        xchg ax, cx
        call row_bytes
        cmp ch, SCROLL_UP
        xchg ax, cx
        je .step_known
        neg cx                          ; CX = the step to the next row
.step_known:
        test al, al
        jz .fill
.move:
        cmp al, dh
        jae .fill
        push ax
        xor ah, ah
        imul ax, cx
        call copy_row
        pop ax
        add di, cx
        dec dh
        jmp .move
.fill:
        call fill_row
        add di, cx
        dec dh
        jnz .fill
        ret

; In: DL = columns. Out: CX = their width in bytes, DX = the lines of memory in a row.
measure_row:
        push ax
        mov al, [cs:si + mode.cell_bytes]
        mul dl
        mov cx, ax
        pop ax
        mov dx, 1
        cmp byte [cs:si + mode.layout], TEXT
        je .done
        mov dx, [CHARACTER_HEIGHT]
.done:
        ret

; In: ES:DI = target, AX = the distance from it to the source, DL = columns.
copy_row:
        save bx, cx, dx, di
        call measure_row
        mov bl, 1                       ; write mode 1 moves all four maps through the latches
        call set_planar_write_mode
        mov bx, ax
.line:
        save cx, si, di
        cmp byte [cs:si + mode.layout], PLANAR
        lea si, [bx + di]
        jne .words
        es rep movsb
.words:
        shr cx, 1
        es rep movsw
        adc cx, cx
        es rep movsb
        restore cx, si, di
        call next_line
        dec dx
        jnz .line
        jmp restore_write_mode

; In: ES:DI = target, BL = attribute or colour, DL = columns. Changes AX.
fill_row:
        save bx, cx, dx, di
        call measure_row
        mov al, bl
        mov bl, 2                       ; write mode 2 takes the data as a colour
        call set_planar_write_mode
.line:
        save cx, di
        cmp byte [cs:si + mode.layout], TEXT
        jne .bytes
        mov ah, al
        mov al, ' '
        shr cx, 1
        rep stosw
.bytes:
        rep stosb
        restore cx, di
        call next_line
        dec dx
        jnz .line

; The end of both routines above.
restore_write_mode:
        xor bl, bl
        call set_planar_write_mode
        restore bx, cx, dx, di
        ret

; In: BL = write mode. Other layouts keep theirs.
set_planar_write_mode:
        cmp byte [cs:si + mode.layout], PLANAR
        jne .done
        save ax, dx
        mov dx, GRAPHICS
        mov al, GRAPHICS_MODE
        mov ah, bl
        out dx, ax
        restore ax, dx
.done:
        ret
