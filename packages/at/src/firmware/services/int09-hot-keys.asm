; Ctrl+Alt with the keypad's plus or minus sets the speed. With the left Shift too, it turns the cache on or off.

SCAN_KEYPAD_MINUS       equ 4Ah
SCAN_KEYPAD_PLUS        equ 4Eh
VIDEO_SET_CURSOR_SHAPE  equ 01h
BLOCK_CURSOR            equ 0007h       ; the first and last line of eight
TWO_LINE_CURSOR         equ 0607h

; In: AL = the key, CL = the shift state. Out: SI as for decode_byte.
hot_key:
        cmp al, SCAN_KEYPAD_PLUS
        sete bl
        push eax
        mov al, bl
        test cl, LEFT_SHIFT
        jz .speed
        call set_cache
        pop eax
        ret

.speed:
%if HAS_TWO_SPEEDS
        call set_speed
        mov si, .show_speed
%endif
        pop eax
        ret

.show_speed:
        mov cx, BLOCK_CURSOR
        test bl, bl
        jnz .cursor
        mov cx, TWO_LINE_CURSOR
.cursor:
        mov ah, VIDEO_SET_CURSOR_SHAPE
        int 10h
        ret
