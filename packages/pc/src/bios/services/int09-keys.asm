; INT 09h: turns scan codes of set 1 into shift states and buffered keys.

BREAK_CODE              equ 80h
PREFIX_E0               equ 0E0h
PREFIX_E1               equ 0E1h
SCAN_ENTER              equ 1Ch
SCAN_CTRL               equ 1Dh
SCAN_LEFT_SHIFT         equ 2Ah
SCAN_SLASH              equ 35h
SCAN_RIGHT_SHIFT        equ 36h
SCAN_PRINT_SCREEN       equ 37h         ; after E0h
SCAN_ALT                equ 38h
SCAN_CAPS_LOCK          equ 3Ah
SCAN_NUM_LOCK           equ 45h
SCAN_SCROLL_LOCK        equ 46h
SCAN_HOME               equ 47h         ; the keypad's first key
SCAN_INSERT             equ 52h
SCAN_DELETE             equ 53h         ; and its last
SCAN_SYSTEM_REQUEST     equ 54h

KEY_CTRL_PRINT_SCREEN   equ 7200h
BREAK_PRESSED           equ 80h
SHIFT                   equ LEFT_SHIFT | RIGHT_SHIFT

keyboard_interrupt:
        enter_irq
        in_byte KBC_DATA
        mov ah, KEYBOARD_INTERCEPT
        stc
        int 15h
        mov si, no_action
        jnc .end
        call decode_byte
        call update_leds
.end:   call end_low_irq
        call si
        leave_irq

; In: AL. Out: SI = a routine to call after the EOI, because it may take long or never return.
decode_byte:
        case al, DEVICE_ACKNOWLEDGE, keyboard_acknowledged
        case al, DEVICE_RESEND, .resend
        mov ah, AFTER_E0
        case al, PREFIX_E0, .prefix
        mov ah, AFTER_E1
        case al, PREFIX_E1, .prefix

        ; From here on: AL = the make code, DL = the byte as it came, DH = the prefixes before it.
        mov dl, al
        and al, ~BREAK_CODE
        mov dh, [bda.keyboard_state]
        and byte [bda.keyboard_state], ~(AFTER_E0 | AFTER_E1)
        test dh, AFTER_E1
        jnz pause_key
        case al, SCAN_CTRL, ctrl_key
        case al, SCAN_ALT, alt_key
        mov ah, LEFT_SHIFT
        case al, SCAN_LEFT_SHIFT, shift_key
        mov ah, RIGHT_SHIFT
        case al, SCAN_RIGHT_SHIFT, shift_key
        mov ah, CAPS_LOCK
        case al, SCAN_CAPS_LOCK, lock_key
        mov ah, NUM_LOCK
        case al, SCAN_NUM_LOCK, lock_key
        case al, SCAN_SCROLL_LOCK, scroll_lock_key
        case al, SCAN_SYSTEM_REQUEST, system_request_key
        jmp ordinary_key

.prefix:
        or [bda.keyboard_state], ah
        ret
.resend:
        and byte [bda.keyboard_leds], ~SETTING_LEDS
no_action:
        ret

; Sets the bits AH of the byte at BX for a key going down, and clears them for one going up.
track_key:
        or [bx], ah
        test dl, BREAK_CODE
        jz .done
        xor [bx], ah
.done:  ret

shift_key:
        test dh, AFTER_E0               ; some keyboards wrap the grey keys in these
        jnz no_action
        mov bx, bda.shift_state
        jmp track_key

ctrl_key:
        mov cx, RIGHT_CTRL << 8 | LEFT_CTRL
        jmp paired_key

alt_key:
        mov cx, RIGHT_ALT << 8 | LEFT_ALT
        call paired_key
        test byte [bda.shift_state], ALT
        jnz no_action
        xor ax, ax                      ; letting go of Alt enters the number that was typed on the keypad
        xchg al, [bda.alt_keypad]
        test al, al
        jnz buffer_key
        ret

; In: CL = the left key's bit; CH = the right key's, which is also the pair's bit in the shift state.
paired_key:
        mov bx, bda.keys_down
        mov ah, cl
        test dh, AFTER_E0
        jz .track
        mov bx, bda.keyboard_state
        mov ah, ch
.track: call track_key
        or [bda.shift_state], ch
        test [bda.keys_down], cl
        jnz .done
        test [bda.keyboard_state], ch
        jnz .done
        xor [bda.shift_state], ch
.done:  ret

scroll_lock_key:
        mov ah, SCROLL_LOCK
        test byte [bda.shift_state], CTRL
        jz lock_key
        test dl, BREAK_CODE
        jnz no_action
        mov ax, [bda.key_tail]          ; Ctrl-Break
        mov [bda.key_head], ax
        or byte [bda.break_flag], BREAK_PRESSED
        and byte [bda.keys_down], ~PAUSED
        mov si, .call_handler
        xor ax, ax
        jmp buffer_key
.call_handler:
        int 1Bh
        ret

; In: AH = the lock's bit. A key that repeats toggles only once.
lock_key:
        mov bx, bda.keys_down
        test dl, BREAK_CODE
        jnz track_key
        test [bx], ah
        jnz no_action
        xor [bda.shift_state], ah
        jmp track_key

system_request_key:
        mov bx, bda.keys_down
        mov ah, SYSTEM_REQUEST
        mov cl, [bx]
        call track_key
        cmp cl, [bx]
        je no_action
        mov si, .tell
        ret
.tell:  mov ah, SYSTEM_REQUEST_KEY
        mov al, dl
        shr al, 7                       ; 0 for down, 1 for up
        int 15h
        ret

; Pause sends E1h 1Dh 45h, then the same as break codes.
pause_key:
        cmp al, SCAN_CTRL
        jne .last
        or byte [bda.keyboard_state], AFTER_E1
        ret
.last:  cmp dl, SCAN_NUM_LOCK
        jne no_action
        test byte [bda.keys_down], PAUSED
        jnz no_action
        or byte [bda.keys_down], PAUSED
        mov si, .wait
        ret
.wait:  sleep
        test byte [bda.keys_down], PAUSED
        jnz .wait
        ret

ordinary_key:
        test dl, BREAK_CODE
        jz .down
        mov ah, INSERT
        case al, SCAN_INSERT, lock_key
        ret

.down:  test byte [bda.keys_down], PAUSED
        jz .running
        and byte [bda.keys_down], ~PAUSED
        ret

.running:
        mov cl, [bda.shift_state]
        board_hot_keys
        cmp al, SCAN_DELETE
        jne .not_restart
        mov ch, cl
        and ch, CTRL | ALT
        case ch, CTRL | ALT, .restart
.not_restart:
        test dh, AFTER_E0
        jz .translate
        case al, SCAN_PRINT_SCREEN, .print_screen
.translate:
        call enter_keypad_digit
        jnc no_action
        call translate_key
        jc no_action
        cmp ax, SCAN_INSERT << 8
        je .insert
        cmp ax, SCAN_INSERT << 8 | GREY_KEY
        jne buffer_key
.insert:
        push ax
        mov ah, INSERT
        call lock_key
        pop ax
        jmp buffer_key

.print_screen:
        mov ax, KEY_CTRL_PRINT_SCREEN
        test cl, CTRL
        jnz buffer_key
        mov si, .print
        ret
.print: int 05h
        ret

.restart:
        mov word [bda.reset_flag], WARM_START
        mov si, post
        ret

; With Alt held, the keypad's digits spell a character code. Out: carry, with AL kept, if this is no such digit.
enter_keypad_digit:
        test cl, ALT
        jz .other
        test dh, AFTER_E0
        jnz .other
        cmp al, SCAN_HOME
        jb .other
        cmp al, SCAN_DELETE
        jae .other
        call find_key
        mov ah, [cs:bx + key.shifted]
        sub ah, "0"
        jb .other
        mov al, [bda.alt_keypad]
        xchg al, ah
        aad
        mov [bda.alt_keypad], al
        clc
        ret
.other: mov byte [bda.alt_keypad], 0
        stc
        ret

; In: AX = a key. It is dropped if the buffer is full.
buffer_key:
        call store_key
        jc no_action
        mov ax, INTERRUPT_COMPLETE << 8 | DEVICE_KEYBOARD
        int 15h
        ret

; Setting the LEDs takes two bytes, each acknowledged. Nothing waits: the first acknowledgement sends the second.
; With interrupts off. Changes AL.
update_leds:
        test byte [bda.keyboard_leds], SETTING_LEDS
        jnz .done
        mov al, [bda.shift_state]
        shr al, 4
        xor al, [bda.keyboard_leds]
        and al, LED_BITS
        jz .done
        or al, SETTING_LEDS
        xor [bda.keyboard_leds], al
        mov al, KEYBOARD_SET_LEDS
        call write_8042_data
.done:  ret

keyboard_acknowledged:
        mov al, [bda.keyboard_leds]
        test al, SETTING_LEDS
        jz .note
        and byte [bda.keyboard_leds], ~SETTING_LEDS
        and al, LED_BITS
        jmp write_8042_data
.note:  or byte [bda.keyboard_leds], ACKNOWLEDGED
        ret
