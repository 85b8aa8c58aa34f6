; INT 10h. A service starts with the caller's AX, BX, CX, DX and ES, with DS at the data area and with
; CS:SI at the record of the current mode. It may change any register but BP and DS.

int10:
        pusha
        push ds
        push es
        mov bp, sp
        ; POST prints before the interrupt controllers are ready, so the caller decides about interrupts.
        test word [bp + caller.flags], 0x200
        jz .dispatch
        sti
.dispatch:
        cld
        push DATA_AREA
        pop ds
        cmp ah, (services.end - services) / 2
        jae .done
        push ax
        mov al, [MODE]
        call find_mode
        pop ax
        movzx di, ah
        add di, di
        call [cs:services + di]
.done:
        pop es
        pop ds
        popa
        iret

services:
        dw set_mode                     ; 00h
        dw set_cursor_shape
        dw set_cursor
        dw get_cursor
        dw read_light_pen
        dw select_page
        dw scroll_up
        dw scroll_down
        dw read_character               ; 08h
        dw write_character_and_color
        dw write_character
        dw set_cga_palette
        dw write_pixel
        dw read_pixel
        dw teletype
        dw get_mode
        dw palette_services             ; 10h
        dw character_generator
        dw alternate_select
        dw write_string
        times 6 dw no_service
        dw display_combination          ; 1Ah
        dw state_information
        dw save_or_restore_state
.end:

; The VGA has no light pen: it is never triggered.
read_light_pen:
        mov byte [bp + caller.ah], 0
no_service:
        ret
