; Access to the VGA's indexed registers. These routines change only what they say.

; In: DX = address port, AL = index. Out: AH = value.
read_register:
        out dx, al
        inc dx
        xchg al, ah
        in al, dx
        xchg al, ah
        dec dx
        ret

; In: AL = index of the high byte, CX = value.
write_crtc_pair:
        save ax, dx
        mov dx, [CRTC_PORT]
        mov ah, ch
        out dx, ax
        inc al
        mov ah, cl
        out dx, ax
        restore ax, dx
        ret

; In: AL = index. Out: DX = the attribute port, which next takes data.
address_attribute:
        push ax
        mov dx, [CRTC_PORT]
        add dx, CRTC_TO_INPUT_STATUS
        in al, dx                       ; resets the address flip-flop
        pop ax
        mov dx, ATTRIBUTE_ADDRESS
        out dx, al
        ret

; In: AL = index, AH = value.
write_attribute:
        save ax, dx
        call address_attribute
        mov al, ah
        out dx, al
        mov al, PALETTE_ADDRESS_SOURCE
        out dx, al
        restore ax, dx
        ret

; In: AL = index. Out: AH = value.
read_attribute:
        push dx
        call address_attribute
        inc dx
        xchg al, ah
        in al, dx
        xchg al, ah
        push ax
        mov al, PALETTE_ADDRESS_SOURCE
        call address_attribute
        pop ax
        pop dx
        ret

; Programs every register, and notes the CRT controller's port. In: ES:BX = a parameter table entry.
load_registers:
        pusha
        set_register SEQUENCER, SEQUENCER_RESET, 0x01   ; the clock may change only during a reset
        lea si, [bx + parameters.sequencer]
        mov al, CLOCKING_MODE
        mov cx, 4
        call .load_bank
        mov al, [es:bx + parameters.miscellaneous]
        mov dx, MISCELLANEOUS_WRITE
        out dx, al
        mov word [CRTC_PORT], CRTC_COLOR
        test al, 1
        jnz .clock_set
        mov word [CRTC_PORT], CRTC_MONOCHROME
.clock_set:
        set_register SEQUENCER, SEQUENCER_RESET, 0x03

        set_register [CRTC_PORT], VERTICAL_RETRACE_END, 0       ; unprotects registers 0 to 7
        lea si, [bx + parameters.crtc]
        xor al, al
        mov cx, 25
        call .load_bank

        mov dx, GRAPHICS
        lea si, [bx + parameters.graphics]
        xor al, al
        mov cx, 9
        call .load_bank

        xor si, si
.attribute:
        mov ax, si
        mov ah, [es:bx + si + parameters.attribute]
        call write_attribute
        inc si
        cmp si, COLOR_SELECT
        jb .attribute
        mov ax, COLOR_SELECT
        call write_attribute
        popa
        ret

; In: DX = address port, AL = first index, CX = count, ES:SI = values.
.load_bank:
        mov ah, [es:si]
        out dx, ax
        inc si
        inc al
        loop .load_bank
        ret
