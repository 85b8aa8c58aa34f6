; What the diagnostics write straight to the screen, which leaves the cursor alone and takes little of a test's time.
; BX is the cell, and moves on; AH is the attribute.

SCREEN_COLUMNS          equ 80
SCREEN_ROWS             equ 25
FIRST_DIALOGUE_ROW      equ 4
LAST_DIALOGUE_ROW       equ 21
ACTIVITY_ROW            equ 23
GUIDE_ROW               equ 24
BRIGHT_TEXT             equ 0Fh
REVERSE_VIDEO           equ 70h
VIDEO_SET_CURSOR        equ 02h
VIDEO_GET_CURSOR        equ 03h
VIDEO_SCROLL_UP         equ 06h

; Of code page 437.
BOX_SIDE                equ 0B3h
BOX_EDGE                equ 0C4h
BOX_TOP_CORNERS         equ 0BFDAh      ; the right one, then the left
BOX_BOTTOM_CORNERS      equ 0D9C0h

%define cell(row, column) (2 * (SCREEN_COLUMNS * (row) + (column)))

; put "text"
%macro put 1+
        call put_inline
        db %1, 0
%endmacro

; guide "text". Fills the last row.
%macro guide 1+
        save ax, bx
        call clear_guide
        put %1
        restore ax, bx
%endmacro

; activity "text". Says what a long test is doing.
%macro activity 1+
        save ax, bx
        call clear_activity
        put %1
        restore ax, bx
%endmacro

; Out: GS.
find_text_screen:
        load_segment gs, COLOUR_TEXT_SEGMENT
        call display_kind
        cmp al, DISPLAY_MONOCHROME
        jne .done
        load_segment gs, MONOCHROME_TEXT_SEGMENT
.done:  ret

; In: AL.
put_character:
        mov [gs:bx], ax
        add bx, 2
        ret

; In: CX = how many. Changes AX.
put_blanks:
        mov ax, BLANK_CELL
; In: AL, CX = how many.
put_repeated:
        save es, cx, di
        load_segment es, gs
        mov di, bx
        rep stosw
        mov bx, di
        restore es, cx, di
        ret

; In: CS:SI = text, ended by zero. Out: SI = the byte after it.
put_string:
        push ax
.next:  cs lodsb
        case al, 0, .done
        call put_character
        jmp .next
.done:  pop ax
        ret

put_inline:
        push bp
        mov bp, sp
        xchg si, [bp + 2]
        call put_string
        xchg si, [bp + 2]
        pop bp
        ret

; In: AL, in BCD or in hex.
put_two_digits:
        call .digit
.digit: rol al, 4
        push ax
        and al, 0Fh
        add al, "0"
        cmp al, "9"
        jbe .put
        add al, "A" - "9" - 1
.put:   call put_character
        pop ax
        ret

; In: DX.
put_number:
        save ax, cx, dx
        push ax
        mov ax, dx
        xor dx, dx
        mov cx, 10
        div cx
        pop cx
        xchg ax, dx
        mov ah, ch
        test dx, dx
        jz .digit
        call put_number
.digit: add al, "0"
        call put_character
        restore ax, cx, dx
        ret

; In: BX = the top left corner, which stays; CL and CH = the columns and rows inside.
put_box:
        pusha
        movzx si, ch
        mov ch, 0
        mov dx, BOX_TOP_CORNERS
        mov ax, TEXT_COLOUR << 8 | BOX_EDGE
        call .row
        mov dx, BOX_SIDE << 8 | BOX_SIDE
        mov al, " "
.side:  call .row
        dec si
        jnz .side
        mov dx, BOX_BOTTOM_CORNERS
        mov al, BOX_EDGE
        call .row
        popa
        ret
.row:   save ax, bx
        xchg al, dl
        call put_character
        xchg al, dl
        call put_repeated
        mov al, dh
        call put_character
        restore ax, bx
        add bx, cell(1, 0)
        ret

; Clears the screen but for the heading and the clock.
draw_frame:
        pusha
        xor bx, bx
        mov cx, SCREEN_ROWS * SCREEN_COLUMNS
        call put_blanks
        mov bx, cell(0, 1)
        mov ah, BRIGHT_TEXT
        put "mca-kit diagnostics, ", MACHINE_NAME
        mov bx, cell(1, 0)
        mov ax, TEXT_COLOUR << 8 | BOX_EDGE
        mov cx, SCREEN_COLUMNS
        call put_repeated
        mov byte [diag.hides_clock], 0
        mov byte [diag.shown_second], -1
        cli
        call draw_clock
        sti
        popa
        ret

; Out, of both: BX and AH for the row's text. Changes AL.
clear_guide:
        mov bx, cell(GUIDE_ROW, 0)
        mov ax, REVERSE_VIDEO << 8 | " "
        jmp clear_row
clear_activity:
        mov bx, cell(ACTIVITY_ROW, 0)
        mov ax, BLANK_CELL
clear_row:
        push cx
        mov cx, SCREEN_COLUMNS
        call put_repeated
        sub bx, cell(1, -1)
        pop cx
        ret

hide_cursor:
        mov dx, SCREEN_ROWS << 8
; In: DH = the row, DL = the column.
move_cursor:
        pushad
        mov ah, VIDEO_SET_CURSOR
        mov bh, 0
        int 10h
        popad
        ret
