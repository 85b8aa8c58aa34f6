; The keyboard/auxiliary device controller.

KBC_WRITE_COMMAND_BYTE  equ 60h
  KBC_KEYBOARD_IRQ_ON   equ 01h
  KBC_MOUSE_IRQ_ON      equ 02h
  KBC_KEYBOARD_OFF      equ 10h
  KBC_MOUSE_OFF         equ 20h
  KBC_TRANSLATE         equ 40h
KBC_LOAD_SECURITY       equ 0A5h
KBC_SELF_TEST           equ 0AAh
  KBC_SELF_TEST_PASSED  equ 55h
KBC_WRITE_OUTPUT_PORT   equ 0D1h
  KBC_OUTPUT_A20_OFF    equ 0DDh
KBC_WRITE_TO_MOUSE      equ 0D4h

KEYBOARD_SET_LEDS       equ 0EDh
KEYBOARD_SET_TYPEMATIC  equ 0F3h
KEYBOARD_RESET          equ 0FFh

DEVICE_SELF_TEST_PASSED equ 0AAh
DEVICE_ACKNOWLEDGE      equ 0FAh
DEVICE_RESEND           equ 0FEh

REPLY_MS                equ 25
REPLY_TICKS             equ 2
; What may come before an acknowledgement: the byte that was already in the output buffer.
MOUSE_REPLY_TRIES       equ 2

; The 8042 takes a byte within microseconds, and raises no interrupt when it has.
wait_for_8042:
        push ax
        push cx
        xor cx, cx
.poll:  in_byte KBC_STATUS
        test al, KBC_INPUT_FULL
        loopnz .poll
        pop cx
        pop ax
        ret

; In: AL.
write_8042_command:
        call wait_for_8042
        out_byte KBC_COMMAND, al
        ret

; In: AH. Changes AL.
write_command_byte:
        mov al, KBC_WRITE_COMMAND_BYTE
; In: AL = a command, AH = its data. Changes AL.
write_8042_pair:
        pushf
        cli
        call write_8042_command
        mov al, ah
        call write_8042_data
        popf
        ret

; In: AL.
write_8042_data:
        call wait_for_8042
        out_byte KBC_DATA, al
        ret

; Polls for a byte that no interrupt handler will take.
; In: AH = the status bits that mark its source, CX = the limit in ms. Out: AL; zero and carry if time ran out.
; Changes CX.
read_8042:
.poll:  in_byte KBC_STATUS
        and al, KBC_OUTPUT_FULL | KBC_FROM_MOUSE
        cmp al, ah
        je .read
        call nap
        loop .poll
        mov al, 0
        stc
        ret
.read:  in_byte KBC_DATA
        ret

; Out: as read_8042. Changes AH and CX.
read_keyboard_reply:
        mov ah, KBC_OUTPUT_FULL
        jmp read_reply
read_mouse_reply:
        mov ah, KBC_OUTPUT_FULL | KBC_FROM_MOUSE
read_reply:
        mov cx, REPLY_MS
        jmp read_8042

; With IRQ 12 masked. In: AL. Out: AL = the last reply; carry unless it was an acknowledgement. Changes AH, CX
; and DX.
send_to_mouse:
        mov ah, al
        mov al, KBC_WRITE_TO_MOUSE
        call write_8042_pair
        mov dx, MOUSE_REPLY_TRIES
.reply: call read_mouse_reply
        jc .done
        case al, DEVICE_ACKNOWLEDGE, .done
        case al, DEVICE_RESEND, .failed
        dec dx
        jnz .reply
.failed:
        stc
.done:  ret

; With INT 09h running. In: AL. Out: carry if the keyboard did not acknowledge it.
send_to_keyboard:
        save ax, bx, cx
        and byte [bda.keyboard_leds], ~ACKNOWLEDGED
        call write_8042_data
        mov bx, bda.keyboard_leds
        mov al, ACKNOWLEDGED
        mov cx, REPLY_TICKS
        call wait_for_flag
        restore ax, bx, cx
        ret
