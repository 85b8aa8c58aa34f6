; Functions 0Eh and 13h: text that moves the cursor.

BELL            equ 0x07
BACKSPACE       equ 0x08
LINE_FEED       equ 0x0a
CARRIAGE_RETURN equ 0x0d

STRING_MOVES_CURSOR     equ 0x01
STRING_HAS_ATTRIBUTES   equ 0x02

; In: AL = character; in graphics BL = colour.
teletype:
        mov bh, [ACTIVE_PAGE]
        mov cx, write_character

; In: AL = character, BL = attribute, BH = page, CX = the routine that writes it. Keeps BX and SI.
type_character:
        call find_cursor
        mov dx, [di]
        on_function al, BELL, .bell
        on_function al, BACKSPACE, .backspace
        on_function al, LINE_FEED, .line_feed
        on_function al, CARRIAGE_RETURN, .carriage_return
        mov di, cx
        mov cx, 1
        push dx
        call di
        pop dx
        inc dl
        cmp dl, [COLUMNS]
        jb .move
        xor dl, dl
.line_feed:
        inc dh
        cmp dh, [LAST_ROW]
        jbe .move
        mov dh, [LAST_ROW]
        call scroll_page
        jmp .move
.bell:
        call beep
        jmp .move
.backspace:
        sub dl, 1
        jnc .move
.carriage_return:
        xor dl, dl
.move:
        jmp set_cursor

; In: BH = page, DX = cursor. In text the new line takes the attribute that is under the cursor.
scroll_page:
        save bx, dx
        xor bl, bl
        cmp byte [cs:si + mode.layout], TEXT
        jne .scroll
        call find_cell
        mov bl, [es:di + 1]
.scroll:
        mov ax, SCROLL_UP << 8 | 1
        xor cx, cx
        mov dx, 0xffff
        call scroll_window
        restore bx, dx
        ret

; In: AL = STRING_ bits, ES:BP = text, CX = its length, BL = attribute, BH = page, DH = row, DL = column.
write_string:
        cmp al, STRING_MOVES_CURSOR | STRING_HAS_ATTRIBUTES
        ja no_service
        call find_cursor
        push word [di]
        call set_cursor
        mov di, [bp + caller.bp]
        jcxz .written
.next:
        mov es, [bp + caller.es]
        mov al, [es:di]
        inc di
        test byte [bp + caller.al], STRING_HAS_ATTRIBUTES
        jz .type
        call is_control
        je .type
        mov bl, [es:di]
        inc di
.type:
        save cx, di
        mov cx, write_character_and_color
        call type_character
        restore cx, di
        loop .next
.written:
        pop dx
        test byte [bp + caller.al], STRING_MOVES_CURSOR
        jz set_cursor
        ret

; A control character has no attribute after it. In: AL. Out: zero flag set if it is one.
is_control:
        on_function al, BELL, .done
        on_function al, BACKSPACE, .done
        on_function al, LINE_FEED, .done
        cmp al, CARRIAGE_RETURN
.done:
        ret

TIMER_2                 equ 0x42
TIMER_CONTROL           equ 0x43
TIMER_2_SQUARE_WAVE     equ 0xb6
CONTROL_PORT_B          equ 0x61
PORT_B_WRITABLE         equ 0x0f
PORT_B_SPEAKER          equ 0x03
PORT_B_REFRESH          equ 0x10
BEEP_DIVISOR            equ 1193182 / 896
BEEP_REFRESHES          equ 100000 / 15         ; a tenth of a second

; Counts refreshes, because the caller may have interrupts off. Changes AX and CX.
beep:
        mov al, TIMER_2_SQUARE_WAVE
        out TIMER_CONTROL, al
        mov ax, BEEP_DIVISOR
        out TIMER_2, al
        mov al, ah
        out TIMER_2, al
        in al, CONTROL_PORT_B
        and al, PORT_B_WRITABLE
        push ax
        or al, PORT_B_SPEAKER
        out CONTROL_PORT_B, al
        mov cx, BEEP_REFRESHES
.wait:
        in al, CONTROL_PORT_B
        and al, PORT_B_REFRESH
        cmp al, ah
        je .wait
        mov ah, al
        loop .wait
        pop ax
        out CONTROL_PORT_B, al
        ret
