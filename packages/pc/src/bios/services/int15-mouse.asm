; INT 15h function C2h: the pointing device. INT 74h collects its packets and hands them to the driver.

MOUSE_SCALING_1_TO_1    equ 0E6h
MOUSE_SCALING_2_TO_1    equ 0E7h
MOUSE_SET_RESOLUTION    equ 0E8h
MOUSE_STATUS_REQUEST    equ 0E9h
MOUSE_READ_ID           equ 0F2h
MOUSE_SET_SAMPLE_RATE   equ 0F3h
MOUSE_ENABLE            equ 0F4h
MOUSE_DISABLE           equ 0F5h
MOUSE_RESET             equ 0FFh
MOUSE_SELF_TEST_MS      equ 1000
MOUSE_MAX_RESOLUTION    equ 3

MOUSE_INITIALIZE        equ 5           ; a function

MOUSE_OK                equ 00h
MOUSE_BAD_FUNCTION      equ 01h
MOUSE_BAD_INPUT         equ 02h
MOUSE_INTERFACE_ERROR   equ 03h
MOUSE_NO_HANDLER        equ 05h

sample_rates:
        db 10, 20, 40, 60, 80, 100, 200
.end:

; In: AL = the function, BH = its option. Here ES is the extended data area, and IRQ 12 is masked so that replies
; can be polled. Each function gives its status in AH.
mouse_service:
        mov es, [bda.ebda_segment]
        mov ax, IRQ_MOUSE
        call mask_irqs
        sti
        mov ah, KBC_TRANSLATE | KBC_SYSTEM_FLAG | KBC_MOUSE_IRQ_ON | KBC_KEYBOARD_IRQ_ON
        call write_command_byte
        mov al, [bp + caller.al]
        call run_mouse_function
        mov byte [es:ebda.mouse_count], 0
        push ax
        mov ax, IRQ_MOUSE
        call unmask_irqs
        pop ax
        jmp return_status

run_mouse_function:
        case al, 0, .enable
        case al, 1, .reset
        case al, 2, .sample_rate
        case al, 3, .resolution
        case al, 4, .read_id
        case al, MOUSE_INITIALIZE, .initialize
        case al, 6, .extended
        case al, 7, .set_handler
        mov ah, MOUSE_BAD_FUNCTION
        ret
.bad_input:
        mov ah, MOUSE_BAD_INPUT
        ret

.enable:
        mov al, MOUSE_DISABLE
        case bh, 0, .command
        cmp bh, 1
        jne .bad_input
        mov al, MOUSE_ENABLE
        test byte [es:ebda.mouse_state], MOUSE_HAS_HANDLER
        jnz .command
        mov ah, MOUSE_NO_HANDLER
        ret

; In: BH = bytes to a packet.
.initialize:
        dec bh
        cmp bh, MOUSE_LAST_INDEX
        ja .bad_input
        and byte [es:ebda.mouse_state], ~MOUSE_LAST_INDEX
        or [es:ebda.mouse_state], bh

; Out: BL = the self-test's result, BH = the ID.
.reset: mov al, MOUSE_RESET
        call send_to_mouse
        jc .result
        mov ah, KBC_OUTPUT_FULL | KBC_FROM_MOUSE
        mov cx, MOUSE_SELF_TEST_MS
        call read_8042
        jc .result
        case byte [bp + caller.al], MOUSE_INITIALIZE, .skip_id
        mov [bp + caller.bl], al
        jmp .id
.skip_id:
        call read_mouse_reply
        jmp .result

.read_id:
        mov al, MOUSE_READ_ID
        call send_to_mouse
        jc .result
.id:    call read_mouse_reply
        mov [bp + caller.bh], al
        jmp .result

.sample_rate:
        cmp bh, sample_rates.end - sample_rates
        jae .bad_input
        movzx bx, bh
        mov bh, [cs:sample_rates + bx]
        mov al, MOUSE_SET_SAMPLE_RATE
        jmp .command_and_option

.resolution:
        cmp bh, MOUSE_MAX_RESOLUTION
        ja .bad_input
        mov al, MOUSE_SET_RESOLUTION
.command_and_option:
        call send_to_mouse
        jc .result
        mov al, bh
.command:
        call send_to_mouse
.result:
        mov ah, MOUSE_OK
        jnc .done
        mov ah, MOUSE_INTERFACE_ERROR
.done:  ret

; In: BH = 0 for the status in BL, CL and DL; 1 or 2 to set that scaling.
.extended:
        mov al, MOUSE_SCALING_1_TO_1
        case bh, 1, .command
        mov al, MOUSE_SCALING_2_TO_1
        case bh, 2, .command
        cmp bh, 0
        jne .bad_input
        mov al, MOUSE_STATUS_REQUEST
        call send_to_mouse
        jc .result
        call read_mouse_reply
        mov [bp + caller.bl], al
        call read_mouse_reply
        mov [bp + caller.cl], al
        call read_mouse_reply
        mov [bp + caller.dl], al
        jmp .result

; In: ES:BX = the driver's far routine, or null.
.set_handler:
        mov ax, [bp + caller.es]
        mov [es:ebda.mouse_handler], bx
        mov [es:ebda.mouse_handler + 2], ax
        and byte [es:ebda.mouse_state], ~MOUSE_HAS_HANDLER
        or ax, bx
        jz .result
        or byte [es:ebda.mouse_state], MOUSE_HAS_HANDLER
        jmp .result

; INT 74h. The driver finds four words above its return address: zero, Y, X and the status byte.
mouse_interrupt:
        enter_irq
        mov ds, [bda.ebda_segment]
        in_byte KBC_STATUS
        not al
        test al, KBC_OUTPUT_FULL | KBC_FROM_MOUSE
        jnz .end
        in_byte KBC_DATA
        mov bl, [ebda.mouse_count]
        and bx, MOUSE_LAST_INDEX
        mov [ebda.mouse_packet + bx], al
        inc byte [ebda.mouse_count]
        mov al, [ebda.mouse_state]
        and al, MOUSE_LAST_INDEX
        cmp bl, al
        jb .end
        mov byte [ebda.mouse_count], 0
        test byte [ebda.mouse_state], MOUSE_HAS_HANDLER
        jz .end

        push es
        mov si, ebda.mouse_packet
        mov ah, 0
%rep 3
        lodsb
        push ax
%endrep
        push 0
        sti
        call far [ebda.mouse_handler]
        add sp, 4 * 2
        pop es
.end:   call end_high_irq
        leave_irq
