; Functions 0Bh and 10h: the attribute controller's palette and the DAC.

CGA_BRIGHT      equ 0x10
CGA_COLOR_SET   equ 0x20

; In: BH = 0 and BL = background and brightness, or BH = 1 and BL = colour set.
set_cga_palette:
        test bh, bh
        jnz .color_set
        and bl, 0x1f
        and byte [CGA_PALETTE], 0xe0
        or [CGA_PALETTE], bl
        mov ah, bl
        and ah, 0x07
        test bl, 0x08
        jz .background
        or ah, CGA_BRIGHT
.background:
        mov al, OVERSCAN_COLOR
        call write_attribute
        cmp byte [cs:si + mode.layout], TEXT
        je no_service
        xor al, al
        call write_attribute
        jmp .foreground
.color_set:
        and byte [CGA_PALETTE], ~CGA_COLOR_SET & 0xff
        and bl, 1
        shl bl, 5
        or [CGA_PALETTE], bl
.foreground:
        cmp word [cs:si + mode.colors], 4
        jne no_service
        mov ah, [CGA_PALETTE]           ; green, red and brown, or with blue added cyan, magenta and white
        bt word [CGA_PALETTE], 5
        setc bl
        and ah, CGA_BRIGHT
        or ah, bl
        mov al, 1
.next:
        add ah, 2
        call write_attribute
        inc al
        cmp al, 4
        jb .next
        ret

palette_services:
        on_function al, 0x00, .set_register
        on_function al, 0x01, .set_overscan
        on_function al, 0x02, .set_all
        on_function al, 0x03, .set_blink
        on_function al, 0x07, .get_register
        on_function al, 0x08, .get_overscan
        on_function al, 0x09, .get_all
        on_function al, 0x10, write_dac_color
        on_function al, 0x12, write_dac_block
        on_function al, 0x13, .set_color_page
        on_function al, 0x15, .get_color
        on_function al, 0x17, read_dac_block
        on_function al, 0x18, .set_pel_mask
        on_function al, 0x19, .get_pel_mask
        on_function al, 0x1a, .get_color_page
        on_function al, 0x1b, .sum_to_gray
        ret

.set_overscan:
        mov bl, OVERSCAN_COLOR
.set_register:
        mov ax, bx
        jmp write_attribute

.get_overscan:
        mov bl, OVERSCAN_COLOR
.get_register:
        mov al, bl
        call read_attribute
        mov [bp + caller.bh], ah
        ret

; ES:DX holds the sixteen palette registers, then the overscan.
.set_all:
        mov di, dx
        xor al, al
.set_next:
        mov ah, [es:di]
        call write_attribute
        call .next_register
        jbe .set_next
        ret
.get_all:
        mov di, dx
        xor al, al
.get_next:
        call read_attribute
        mov [es:di], ah
        call .next_register
        jbe .get_next
        ret
.next_register:
        inc di
        inc al
        cmp al, ATTRIBUTE_MODE_CONTROL
        jne .compare
        inc al
.compare:
        cmp al, OVERSCAN_COLOR
        ret

.set_blink:
        mov ah, ENABLE_BLINK
        and byte [CGA_MODE], ~0x20 & 0xff
        test bl, 1
        jz .set_mode_bit
        or byte [CGA_MODE], 0x20
.set_mode_bit:                          ; AH = the bit, bit 0 of BL = its value
        mov bh, ah
        mov al, ATTRIBUTE_MODE_CONTROL
        call read_attribute
        or ah, bh
        test bl, 1
        jnz write_attribute
        xor ah, bh
        jmp write_attribute

; BL = 0 picks four pages of 64 colours or sixteen of 16; BL = 1 picks the page.
.set_color_page:
        xchg bl, bh
        mov ah, P5_P4_SELECT
        test bh, bh
        jz .set_mode_bit
        mov al, ATTRIBUTE_MODE_CONTROL
        call read_attribute
        test ah, P5_P4_SELECT
        jnz .select_page
        shl bl, 2
.select_page:
        mov al, COLOR_SELECT
        mov ah, bl
        jmp write_attribute

.get_color_page:
        mov al, COLOR_SELECT
        call read_attribute
        mov bh, ah
        mov al, ATTRIBUTE_MODE_CONTROL
        call read_attribute
        test ah, P5_P4_SELECT
        setnz bl
        jnz .return_bx
        shr bh, 2
.return_bx:
        mov [bp + caller.bx], bx
        ret

.get_color:
        call read_dac_color
        mov [bp + caller.dx + 1], dh
        mov [bp + caller.cx], cx
        ret

.set_pel_mask:
        mov dx, PEL_MASK
        mov al, bl
        out dx, al
        ret

.get_pel_mask:
        mov dx, PEL_MASK
        in al, dx
        movzx bx, al
        jmp .return_bx

.sum_to_gray:
        jcxz .summed
        push cx
        call read_dac_color
        call make_gray
        call write_dac_color
        pop cx
        inc bl
        loop .sum_to_gray
.summed:
        ret

; In: BL = register, DH = red, CH = green, CL = blue.
write_dac_color:
        pusha
        test byte [MODE_OPTIONS], OPTION_GRAY_SUMMING
        jz .write
        call make_gray
.write:
        mov ah, dh
        mov dx, DAC_WRITE_ADDRESS
        mov al, bl
        out dx, al
        inc dx
        mov al, ah
        out dx, al
        mov al, ch
        out dx, al
        mov al, cl
        out dx, al
        popa
        ret

; In: BL = register. Out: DH = red, CH = green, CL = blue. Changes AX and DL.
read_dac_color:
        mov dx, DAC_READ_ADDRESS
        mov al, bl
        out dx, al
        mov dx, DAC_DATA
        in al, dx
        mov ah, al
        in al, dx
        mov ch, al
        in al, dx
        mov cl, al
        mov dh, ah
        ret

; Weighs DH, CH and CL as the eye does, 30, 59 and 11 in a hundred, and puts the sum in all three. Changes AX and DI.
make_gray:
        mov al, 77
        mul dh
        mov di, ax
        mov al, 151
        mul ch
        add di, ax
        mov al, 28
        mul cl
        add ax, di
        add ax, 128
        mov dh, ah
        mov ch, ah
        mov cl, ah
        ret

; In: BL = first register, CX = count, ES:DX = red, green and blue for each.
write_dac_block:
        mov di, dx
        jcxz .done
.next:
        push cx
        mov dh, [es:di]
        mov ch, [es:di + 1]
        mov cl, [es:di + 2]
        call write_dac_color
        pop cx
        add di, 3
        inc bl
        loop .next
.done:
        ret

; In: BL = first register, CX = count, ES:DX = room for them.
read_dac_block:
        mov di, dx
        mov dx, DAC_READ_ADDRESS
        mov al, bl
        out dx, al
        mov dx, DAC_DATA
        imul cx, 3
        rep insb
        ret

; Text in 200 lines uses the CGA's palette registers, and so needs the CGA's colours.
load_default_palette:
        mov dx, PEL_MASK
        mov al, 0xff
        out dx, al
        mov di, [cs:si + mode.dac_table]
        cmp di, dac_ega
        jne .load
        cmp byte [CHARACTER_HEIGHT], 8
        jne .load
        mov di, dac_cga
.load:
        push cs
        pop es
        xor bl, bl
        mov cx, [es:di]
        lea dx, [di + 2]
        jmp write_dac_block
