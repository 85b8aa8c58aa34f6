; Function 1Ch: saving and restoring the video state, but not the video memory.

SAVE_REGISTERS  equ 0x01
SAVE_DATA_AREA  equ 0x02
SAVE_DAC        equ 0x04

FIRST_DATA_BYTES  equ CGA_PALETTE - MODE + 1
SECOND_DATA_BYTES equ DISPLAY_CODE - LAST_ROW + 1

; Each part has its own place, so that a program may restore fewer parts than it saved.
struc saved
.registers:     resb parameters_size
.data_area:     resb FIRST_DATA_BYTES + SECOND_DATA_BYTES
.fonts:         resd 2
.color_select:  resb 1
.pel_mask:      resb 1
.dac:           resb 256 * 3
endstruc

; In: AL = 0 for the size in blocks of 64 bytes, 1 to save or 2 to restore; CX = SAVE_ bits; ES:BX = buffer.
save_or_restore_state:
        cmp al, 2
        ja no_service
        mov byte [bp + caller.al], 0x1c
        je restore_state
        test al, al
        jnz save_state
        mov word [bp + caller.bx], (saved.color_select + 63) / 64
        test cl, SAVE_DAC
        jz no_service
        mov word [bp + caller.bx], (saved_size + 63) / 64
        ret

save_state:
        test byte [bp + caller.cx], SAVE_REGISTERS
        jz .data_area
        lea di, [bx + parameters.sequencer]
        mov dx, SEQUENCER
        mov al, CLOCKING_MODE
        mov cx, 4
        call .save_bank
        mov dx, MISCELLANEOUS_READ
        insb
        mov dx, [CRTC_PORT]
        xor al, al
        mov cx, 25
        call .save_bank
        xor al, al
.attribute:
        call read_attribute
        mov [es:di], ah
        inc di
        inc al
        cmp al, COLOR_SELECT
        jb .attribute
        mov dx, GRAPHICS
        xor al, al
        mov cx, 9
        call .save_bank
.data_area:
        test byte [bp + caller.cx], SAVE_DATA_AREA
        jz .dac
        lea di, [bx + saved.data_area]
        mov si, MODE
        mov cx, FIRST_DATA_BYTES
        rep movsb
        mov si, LAST_ROW
        mov cx, SECOND_DATA_BYTES
        rep movsb
        push ds
        mov ds, cx
        mov si, VECTOR_UPPER_FONT
        movsd
        mov si, VECTOR_GRAPHICS_FONT
        movsd
        pop ds
.dac:
        test byte [bp + caller.cx], SAVE_DAC
        jz no_service
        mov al, COLOR_SELECT
        call read_attribute
        mov [es:bx + saved.color_select], ah
        mov dx, PEL_MASK
        in al, dx
        mov [es:bx + saved.pel_mask], al
        call whole_dac
        jmp read_dac_block

; In: DX = address port, AL = first index, CX = count, ES:DI = room for the values.
.save_bank:
        call read_register
        mov [es:di], ah
        inc di
        inc al
        loop .save_bank
        ret

restore_state:
        test byte [bp + caller.cx], SAVE_REGISTERS
        jz .data_area
        call load_registers
.data_area:
        test byte [bp + caller.cx], SAVE_DATA_AREA
        jz .dac
        push es
        push ds
        pop es
        lea si, [bx + saved.data_area]
        mov ds, [bp + caller.es]
        mov di, MODE
        mov cx, FIRST_DATA_BYTES
        rep movsb
        mov di, LAST_ROW
        mov cx, SECOND_DATA_BYTES
        rep movsb
        mov es, cx
        mov di, VECTOR_UPPER_FONT
        movsd
        mov di, VECTOR_GRAPHICS_FONT
        movsd
        push DATA_AREA
        pop ds
        pop es
.dac:
        test byte [bp + caller.cx], SAVE_DAC
        jz no_service
        mov al, COLOR_SELECT
        mov ah, [es:bx + saved.color_select]
        call write_attribute
        mov dx, PEL_MASK
        mov al, [es:bx + saved.pel_mask]
        out dx, al
        call whole_dac
        jmp write_dac_block

; In: ES:BX = buffer. Out: the arguments that move the whole DAC to or from it.
whole_dac:
        lea dx, [bx + saved.dac]
        xor bl, bl
        mov cx, 256
        ret
