; Finds and starts the keyboard, mouse, diskette drives, ports and coprocessor, and fills in the equipment word.

KEYBOARD_BUSY_TICKS     equ 6           ; its self-test takes at least 300 ms
KEYBOARD_SELF_TEST_MS   equ 1000

start_keyboard:
        mov ax, bda.key_buffer
        mov [bda.key_head], ax
        mov [bda.key_tail], ax
        mov [bda.key_buffer_start], ax
        mov word [bda.key_buffer_end], bda.seek_state

        mov ah, KBC_KEYBOARD_OFF | KBC_MOUSE_OFF
        call write_command_byte
        in_byte KBC_DATA
        mov al, KBC_SELF_TEST
        call write_8042_command
        call read_keyboard_reply
        cmp al, KBC_SELF_TEST_PASSED
        jne .bad_controller
        mov al, KBC_WRITE_OUTPUT_PORT
        call write_8042_command
        mov al, KBC_OUTPUT_A20_OFF
        call write_8042_data

        ; A mouse that a program left streaming must fall silent before the keyboard can be heard.
        mov al, MOUSE_DISABLE
        call send_to_mouse
        jc .keyboard
        or byte [bda.equipment], HAS_MOUSE

.keyboard:
        mov al, KEYBOARD_RESET
        call write_8042_data
        call read_keyboard_reply
        cmp al, DEVICE_ACKNOWLEDGE
        jne .bad_keyboard
        mov cx, KEYBOARD_BUSY_TICKS
        call delay_ticks
        mov ah, KBC_OUTPUT_FULL
        mov cx, KEYBOARD_SELF_TEST_MS
        call read_8042
        cmp al, DEVICE_SELF_TEST_PASSED
        jne .bad_keyboard
        mov byte [bda.keyboard_state], ENHANCED_KEYBOARD
        mov byte [bda.shift_state], NUM_LOCK
.enable:
        mov ah, KBC_TRANSLATE | KBC_MOUSE_OFF | KBC_SYSTEM_FLAG | KBC_KEYBOARD_IRQ_ON
        call write_command_byte
        cli
        call update_leds
        sti
        mov ax, IRQ_KEYBOARD
        jmp unmask_irqs

.bad_keyboard:
        show_error 301, "Keyboard error", CR, LF
        jmp .enable
.bad_controller:
        show_error 105, "Keyboard controller error", CR, LF
        jmp halt_for_good

start_diskettes:
        or byte [bda.equipment], HAS_DISKETTE
        in_byte FDC_STATUS_A
        test al, FDC_NO_SECOND_DRIVE
        jnz .reset
        or byte [bda.equipment], HAS_SECOND_DISKETTE
.reset: call reset_controller
        jc .failed

        ; A step clears the change line that power-on left, so that a program's first read succeeds.
        xor di, di
.drive: call start_motor
        call check_change_line
        inc di
        call count_drives
        cmp di, ax
        jb .drive
        mov byte [bda.motor_ticks], 1
        ret
.failed:
        show_error 601, "Diskette controller error", CR, LF
        ret

%include "bios/post/equipment.asm"
