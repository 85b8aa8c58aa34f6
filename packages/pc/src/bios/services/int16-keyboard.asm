; INT 16h: the keyboard. Functions 00h and 01h show an 84-key keyboard; 10h and 11h show all keys.

READ_KEY                equ 00h
ENHANCED_FUNCTION       equ 10h
LAST_OLD_SCAN_CODE      equ 84h
SET_TYPEMATIC           equ 05h
MAX_TYPEMATIC_DELAY     equ 3
MAX_TYPEMATIC_RATE      equ 1Fh

keyboard_service:
        enter_service
        sti                             ; a caller that polls with interrupts off must still get its keys
        nop
        cli
        call update_leds
        case ah, READ_KEY, .read
        case ah, 01h, .peek
        case ah, 02h, .shift_state
        case ah, 03h, .typematic
        case ah, 05h, .store
        case ah, 10h, .read
        case ah, 11h, .peek
        case ah, 12h, .all_shift_states
        jmp leave_service

.read:  call peek_key
        jnc .take
        mov ax, DEVICE_BUSY << 8 | DEVICE_KEYBOARD
        int 15h
.wait:  cli
        call peek_key
        jnc .take
        sleep
        jmp .wait
.take:  mov [bda.key_head], bx
        jmp return_ax

; Out: zero flag set if no key is waiting; otherwise AX = the key.
.peek:  and byte [bp + caller.flags], ~FLAG_ZERO
        call peek_key
        jnc return_ax
        or byte [bp + caller.flags], FLAG_ZERO
        call adopt_dos_idle
        jmp leave_service

; Out: AH = SysRq, Caps Lock, Num Lock, Scroll Lock, right Alt, right Ctrl, left Alt and left Ctrl as they are held.
.all_shift_states:
        mov ah, [bda.keys_down]
        mov al, ah
        and ax, (CAPS_LOCK | NUM_LOCK | SCROLL_LOCK | LEFT_ALT | LEFT_CTRL) << 8 | SYSTEM_REQUEST
        shl al, 5
        or ah, al
        mov al, [bda.keyboard_state]
        and al, RIGHT_ALT | RIGHT_CTRL
        or ah, al
.shift_state:
        mov al, [bda.shift_state]
        jmp return_ax

; In: AL = 05h, BH = the delay, BL = the rate.
.typematic:
        cmp byte [bp + caller.al], SET_TYPEMATIC
        jne leave_service
        cmp bh, MAX_TYPEMATIC_DELAY
        ja leave_service
        cmp bl, MAX_TYPEMATIC_RATE
        ja leave_service
        mov cx, REPLY_MS
        test byte [bda.keyboard_leds], SETTING_LEDS
        jz .send
        call delay_ms
.send:  mov al, KEYBOARD_SET_TYPEMATIC
        call send_to_keyboard
        jc leave_service
        mov al, bh
        shl al, 5
        or al, bl
        call send_to_keyboard
        jmp leave_service

; In: CX = a key. Out: AL = 1 if the buffer is full.
.store: mov ax, cx
        call store_key
        setc [bp + caller.al]
        jmp leave_service

; Out: AX = the next key as the caller's function shows it, and BX = the buffer's head once it is taken; carry if
; there is none. Keys that the function cannot show are thrown away.
peek_key:
        mov bx, [bda.key_head]
        cmp bx, [bda.key_tail]
        stc
        je .done
        mov ax, [bx]
        call advance_in_buffer
        test ah, ah                     ; a code typed with Alt is never changed
        jz .done
        test byte [bp + caller.ah], ENHANCED_FUNCTION
        jz .old
        cmp al, ENHANCED_ONLY
        jmp .clear_mark

.old:   case ah, GREY_KEY, .keypad
        cmp ah, LAST_OLD_SCAN_CODE
        ja .discard
        case al, ENHANCED_ONLY, .discard
        cmp al, GREY_KEY
.clear_mark:
        jne .found
        mov al, 0
.found: clc
.done:  ret

.keypad:
        mov ah, SCAN_SLASH
        case al, "/", .found
        mov ah, SCAN_ENTER
        jmp .found
.discard:
        mov [bda.key_head], bx
        jmp peek_key

; In: AX = a key. Out: carry if the buffer is full. Changes BX and DI.
store_key:
        mov bx, [bda.key_tail]
        mov di, bx
        call advance_in_buffer
        cmp bx, [bda.key_head]
        stc
        je .done
        mov [di], ax
        mov [bda.key_tail], bx
        clc
.done:  ret

; In and out: BX = a place in the buffer.
advance_in_buffer:
        add bx, 2
        cmp bx, [bda.key_buffer_end]
        jb .done
        mov bx, [bda.key_buffer_start]
.done:  ret
