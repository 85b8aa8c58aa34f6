; INT 15h function 84h: a game adapter's buttons and sticks.

GAME_PORT               equ 201h
  GAME_BUTTONS          equ 0F0h
; Timer 0 counts down by two, so a unit of a stick's position is 6.7 us.
STICK_UNIT_SHIFT        equ 4
STICK_LIMIT             equ 1FF0h

; In: DX = 0 for the buttons in AL, or 1 for the four axes in AX, BX, CX and DX.
joystick_service:
        case dx, 1, .sticks
        test dx, dx
        jnz unsupported
        in_byte GAME_PORT
        and al, GAME_BUTTONS
        mov [bp + caller.al], al
        jmp system_success

.sticks:
        mov bl, 1
        call time_axis
        mov [bp + caller.ax], ax
        call time_axis
        mov [bp + caller.bx], ax
        call time_axis
        mov [bp + caller.cx], ax
        call time_axis
        mov [bp + caller.dx], ax
        jmp return_success

; In: BL = an axis's bit. Out: AX = how long its one-shot ran, or 0 if no stick ends it; BL = the next bit.
time_axis:
        call .wait_for_axis             ; the last reading has started this one too
        cli
        out_byte GAME_PORT, al
        call .wait_for_axis
        sti
        shr ax, STICK_UNIT_SHIFT
        shl bl, 1
        ret

; Out: AX = the timer's counts until the bit was low, or 0.
.wait_for_axis:
        call read_timer
        mov si, ax
.poll:  call read_timer
        mov cx, si
        sub cx, ax
        in_byte GAME_PORT
        test al, bl
        mov ax, cx
        jz .done
        cmp cx, STICK_LIMIT
        jb .poll
        xor ax, ax
.done:  ret

; Out: AX = the count of timer 0.
read_timer:
        pushf
        cli
        out_byte TIMER_CONTROL, TIMER0_LATCH
        in_byte TIMER0_COUNT
        mov ah, al
        in_byte TIMER0_COUNT
        popf
        xchg al, ah
        ret
