; The keyboard menu.

KBC_READ_COMMAND_BYTE   equ 20h
KBC_WAS_COMMAND         equ 08h         ; in KBC_STATUS
KEYBOARD_ECHO           equ 0EEh
KEYBOARD_STOP_SCANNING  equ 0F5h
KEYBOARD_ERROR          equ 0FFh
KEY_RELEASE_TICKS       equ 6
LED_TICKS               equ 5
; Beyond the 25 ms after which the controller gives up.
KEYBOARD_ANSWER_MS      equ 50
LAYOUT_ROW              equ 6
CODES_ROW               equ 14

test_keyboard_controller:
        say "Press no key. The keyboard's three lights come on in turn."
        mov cx, KEY_RELEASE_TICKS
        call delay_ticks
        mov ax, IRQ_KEYBOARD
        call mask_irqs
        call exercise_controller
        call exercise_keyboard

        ; POST's own routine resets the keyboard, looks for a stuck key, and lets keys through again.
        mov dword [pending_errors], 0
        mov byte [bda.keyboard_leds], 0
        call start_keyboard
        cmp dword [pending_errors], 0
        je .done
        fault "The keyboard fails its self-test, or a key is stuck."
.done:  ret

exercise_controller:
        mov ah, KBC_KEYBOARD_OFF | KBC_SYSTEM_FLAG
        call write_command_byte
        mov al, KBC_SELF_TEST
        call ask_8042
        jc .bad_self_test
        case al, KBC_SELF_TEST_PASSED, .flags
.bad_self_test:
        fault "The controller fails its self-test."

.flags: mov bl, KBC_KEYBOARD_OFF | KBC_IGNORE_LOCK | KBC_TRANSLATE
        call .try_command_byte
        jne .bad_flags
        mov bl, KBC_KEYBOARD_OFF | KBC_SYSTEM_FLAG
        call .try_command_byte
        je .lines
.bad_flags:
        fault "The controller's command byte or status flags are wrong."

.lines: mov al, KBC_INTERFACE_TEST
        call ask_8042
        jc .silent
        case al, 0, .done
        dec al
        cmp al, 4
        jae .silent
        fault "The keyboard's "
        test al, 2
        jnz .data
        print "clock"
        jmp .level
.data:  print "data"
.level: print " line is stuck "
        test al, 1
        jnz .high
        print "low."
.done:  ret
.high:  print "high."
        ret
.silent:
        fault "The controller cannot test the keyboard's lines."
        ret

; In: BL. Out: zero flag set if it reads back, and the status follows it and each access.
.try_command_byte:
        mov ah, bl
        call write_command_byte
        mov bh, bl
        and bh, KBC_SYSTEM_FLAG
        call .compare_status
        jne .tried
        mov al, KBC_READ_COMMAND_BYTE
        call ask_8042
        cmp al, bl
        jne .tried
        or bh, KBC_WAS_COMMAND
.compare_status:
        call wait_for_8042
        in_byte KBC_STATUS
        and al, KBC_OUTPUT_FULL | KBC_INPUT_FULL | KBC_SYSTEM_FLAG | KBC_WAS_COMMAND
        cmp al, bh
.tried: ret

exercise_keyboard:
        mov al, KEYBOARD_STOP_SCANNING
        call .send
        case al, DEVICE_ACKNOWLEDGE, .echo
        call read_keyboard_reply        ; a key may have been on its way
        cmp al, DEVICE_ACKNOWLEDGE
        jne .silent
.echo:  mov al, KEYBOARD_ECHO
        call .send
        cmp al, KEYBOARD_ECHO
        jne .silent
        mov si, .lights
.light: mov al, KEYBOARD_SET_LEDS
        call .send
        cmp al, DEVICE_ACKNOWLEDGE
        jne .silent
        cs lodsb
        call .send
        cmp al, DEVICE_ACKNOWLEDGE
        jne .silent
        mov cx, LED_TICKS
        call delay_ticks
        cmp si, .end
        jb .light
        ret
.silent:
        fault "The keyboard does not answer a command as it should."
        ret
.send:  call write_8042_data
        mov ah, KBC_OUTPUT_FULL
        mov cx, KEYBOARD_ANSWER_MS
        jmp read_8042
; Num Lock, Caps Lock, Scroll Lock, all, none.
.lights:
        db 2, 4, 1, LED_BITS, 0
.end:

; key_caps ROW, COLUMN, FIRST_SCAN_CODE, "cap", ... For each key: its code, its cell and its cap.
%macro key_caps 4-*
  %assign %%cell cell(LAYOUT_ROW + %1, %2)
  %assign %%code %3
  %rep %0 - 3
        db %%code
        dw %%cell
        db %4, 0
    %assign %%cell %%cell + cell(0, %strlen(%4) + 2)
    %assign %%code %%code + 1
    %rotate 1
  %endrep
%endmacro

key_layout:
        key_caps 0, 2, 01h, "Esc"
        key_caps 0, 8, 3Bh, "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10"
        key_caps 0, 49, 57h, "F11", "F12"
        key_caps 0, 62, 45h, "Num", "Scroll"
        key_caps 0, 75, 37h, "*"
        key_caps 2, 2, 29h, "`"
        key_caps 2, 6, 02h, "1", "2", "3", "4", "5", "6", "7", "8", "9", "0", "-", "=", "Backspace"
        key_caps 3, 2, 0Fh, "Tab", "Q", "W", "E", "R", "T", "Y", "U", "I", "O", "P", "[", "]"
        key_caps 3, 43, 2Bh, "\"
        key_caps 4, 2, 3Ah, "Caps"
        key_caps 4, 8, 1Eh, "A", "S", "D", "F", "G", "H", "J", "K", "L", ";", "'"
        key_caps 4, 41, 1Ch, "Enter"
        key_caps 5, 2, 2Ah, "Shift"
        key_caps 5, 9, 2Ch, "Z", "X", "C", "V", "B", "N", "M", ",", ".", "/", "Shift"
        key_caps 6, 2, 1Dh, "Ctrl"
        key_caps 6, 8, 38h, "Alt", "          Space          "
        key_caps 2, 66, 47h, "7", "8", "9", "-"
        key_caps 3, 66, 4Bh, "4", "5", "6", "+"
        key_caps 4, 66, 4Fh, "1", "2", "3"
        key_caps 5, 66, 52h, "0", "."
.end:

; Shift keys never reach INT 16h, so the scan codes come from INT 09h's intercept.
test_scan_codes:
        mov byte [diag.scan_code], 0
        and byte [bda.break_flag], ~BREAK_PRESSED
        load_segment es, 0
        mov eax, ROM_SEGMENT << 16 | (.intercept - $$)
        cli
        xchg eax, [es:4 * 15h]
        mov [diag.next_int15], eax
        sti
        guide "Ctrl+Break: end the test"
        say "Press keys. Each one lights up, and its codes are shown."
        mov dx, (CODES_ROW + 2) << 8
        call move_cursor
        mov dl, 0
        call draw_keys

.wait:  cli
        test byte [bda.break_flag], BREAK_PRESSED
        jnz .end
        mov dl, 0
        xchg dl, [diag.scan_code]
        case dl, KEYBOARD_ERROR, .garbled
        test dl, dl
        jnz .show
        sleep
        jmp .wait
.show:  call show_key_codes
        call draw_keys
        jmp .wait

.garbled:
        sti
        fault "The controller could not read a byte from the keyboard."
.end:   mov eax, [diag.next_int15]
        mov [es:4 * 15h], eax
        mov ax, [bda.key_tail]
        mov [bda.key_head], ax
        sti
        ret

.intercept:
        push eax                        ; room for the next handler's address
        pushf
        save bp, ds, ax
        mov bp, sp
        load_segment ds, BDA_SEGMENT
        push dword [diag.next_int15]
        pop dword [bp + 8]
        cmp ah, KEYBOARD_INTERCEPT
        jne .pass
        mov ah, al
        xchg ah, [diag.previous_byte]
        case al, KEYBOARD_ERROR, .note
        test al, BREAK_CODE
        jnz .pass
        case ax, PREFIX_E0 << 8 | SCAN_LEFT_SHIFT, .pass        ; the false shift round a grey key
.note:  mov [diag.scan_code], al
.pass:  restore bp, ds, ax
        popf
        retf

; With interrupts off, which it turns on. In: DL = the scan code.
show_key_codes:
        mov si, [bda.key_head]
        mov cx, [si]
        mov di, [bda.key_tail]
        mov [bda.key_head], di
        sti
        mov bx, cell(CODES_ROW, 1)
        mov ah, BRIGHT_TEXT
        put "Scan code: "
        mov al, dl
        call put_two_digits
        put "h. ASCII code: "
        case si, di, .none
        case cl, 0, .none
        case ch, 0, .ascii
        case cl, GREY_KEY, .none
        case cl, ENHANCED_ONLY, .none
.ascii: mov al, cl
        call put_two_digits
        put "h. "
        ret
.none:  put "none."
        ret

; In: DL = the scan code of the key to light.
draw_keys:
        mov si, key_layout
.key:   mov ah, TEXT_COLOUR
        cmp dl, [cs:si]
        jne .put
        mov ah, REVERSE_VIDEO
.put:   mov bx, [cs:si + 1]
        add si, 3
        call put_string
        cmp si, key_layout.end
        jb .key
        ret
