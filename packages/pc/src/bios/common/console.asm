; Text through INT 10h, and the speaker.

VIDEO_TELETYPE          equ 0Eh
TEXT_COLOUR             equ 07h
BEEP_HZ                 equ 896

; In: AL.
print_character:
        pushad
        mov ah, VIDEO_TELETYPE
        mov bx, TEXT_COLOUR
        int 10h
        popad
        ret

; In: CS:SI = text, ended by zero. Out: SI = the byte after it.
print_string:
        push ax
.next:  cs lodsb
        test al, al
        jz .done
        call print_character
        jmp .next
.done:  pop ax
        ret

; Prints the text that follows the call, and returns past it.
print_inline:
        push bp
        mov bp, sp
        xchg si, [bp + 2]
        call print_string
        xchg si, [bp + 2]
        pop bp
        ret

print_new_line:
        print CR, LF
        ret

; In: EAX.
print_decimal:
        pushad
        xor edx, edx
        mov ecx, 10
        div ecx
        test eax, eax
        jz .digit
        call print_decimal
.digit: mov al, dl
        call print_digit
        popad
        ret

; In: AX.
print_hex_word:
        push cx
        mov cx, 4
.digit: rol ax, 4
        call print_digit
        loop .digit
        pop cx
        ret

; In: the low four bits of AL.
print_digit:
        push ax
        and al, 0Fh
        add al, "0"
        cmp al, "9"
        jbe .print
        add al, "A" - "9" - 1
.print: call print_character
        pop ax
        ret

; In: CX = timer ticks.
beep:
        pusha
        out_byte TIMER_CONTROL, TIMER2_SQUARE_WAVE
        mov ax, TIMER_HZ / BEEP_HZ
        out_byte TIMER2_COUNT, al
        out_byte TIMER2_COUNT, ah
        in_byte CONTROL_B
        and al, CONTROL_B_WRITABLE
        or al, SPEAKER_ON
        out_byte CONTROL_B, al
        call delay_ticks
        and al, ~SPEAKER_ON
        out_byte CONTROL_B, al
        popa
        ret
