; The keyboard controller, the keyboard and the key lock.

KBC_RUNNING             equ KBC_TRANSLATE | KBC_SYSTEM_FLAG | KBC_KEYBOARD_IRQ_ON
KBC_REPLY_POLLS         equ 0FFFFh
KEYBOARD_BUSY_TICKS     equ 6           ; its self-test takes at least 300 ms
KEYBOARD_SELF_TEST_MS   equ 1000

; Sends a command and polls for its reply, with interrupts off. The keyboard must be off too.
; In: AL. Out: AL; carry if none came. Changes CX.
ask_8042:
        pushf
        cli
        push ax
        call wait_for_8042
        in_byte KBC_DATA
        pop ax
        call write_8042_command
        mov cx, KBC_REPLY_POLLS
.poll:  in_byte KBC_STATUS
        test al, KBC_OUTPUT_FULL
        loopz .poll
        jz .silent
        in_byte KBC_DATA
        popf
        clc
        ret
.silent:
        popf
        stc
        ret

; Leaves the keyboard off. A controller that fails cannot work the A20 gate either, and has that beep code.
start_keyboard_controller:
        mov ax, bda.key_buffer
        mov [bda.key_head], ax
        mov [bda.key_tail], ax
        mov [bda.key_buffer_start], ax
        mov word [bda.key_buffer_end], bda.seek_state

        mov ah, KBC_KEYBOARD_OFF
        call write_command_byte
        mov al, KBC_SELF_TEST
        call ask_8042
        fail_unless nc, ERROR_A20
        cmp al, KBC_SELF_TEST_PASSED
        fail_unless e, ERROR_A20
        mov ah, KBC_KEYBOARD_OFF | KBC_SYSTEM_FLAG
        call write_command_byte
        mov al, KBC_INTERFACE_TEST
        call ask_8042
        jc .bad_interface
        case al, 0, .done
.bad_interface:
        note_error ERROR_KEYBOARD_INTERFACE
.done:  ret

; Lets keys reach INT 09h.
enable_keyboard:
        mov ah, KBC_RUNNING
        call write_command_byte
        mov ax, IRQ_KEYBOARD
        jmp unmask_irqs

start_keyboard:
        mov ax, IRQ_KEYBOARD
        call mask_irqs
        mov ah, KBC_KEYBOARD_OFF | KBC_IGNORE_LOCK | KBC_SYSTEM_FLAG
        call write_command_byte
        test dword [pending_errors], error_bit(ERROR_KEYBOARD_INTERFACE)
        jnz .enable
        call wait_for_8042
        in_byte KBC_DATA
        mov al, KEYBOARD_RESET
        call write_8042_data
        call read_keyboard_reply
        cmp al, DEVICE_ACKNOWLEDGE
        jne .bad
        mov cx, KEYBOARD_BUSY_TICKS
        call delay_ticks
        mov ah, KBC_OUTPUT_FULL
        mov cx, KEYBOARD_SELF_TEST_MS
        call read_8042
        cmp al, DEVICE_SELF_TEST_PASSED
        jne .bad
        post_code 71h

        ; A key that is stuck down sends its code straight after the self-test.
        call read_keyboard_reply
        jnc .bad
        post_code 72h
        mov byte [bda.keyboard_state], ENHANCED_KEYBOARD
        mov word [bda.shift_state], NUM_LOCK
        jmp .enable

.bad:   note_error ERROR_KEYBOARD
        in_byte KBC_DATA
.enable:
        call enable_keyboard
        cli
        call update_leds
        sti
        ret

check_key_lock:
        in_byte KBC_STATUS
        test al, KBC_UNLOCKED
        jnz .done
        note_error ERROR_KEY_LOCK
.done:  ret
