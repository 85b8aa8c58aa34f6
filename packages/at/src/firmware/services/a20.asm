; The A20 gate, in the keyboard controller's output port. Asking the controller for that port could cost a key, and
; would not show a gate elsewhere, so its state is found by whether memory wraps.

A20_POLLS               equ 1000

; With interrupts off. Out: AL = A20_ON or 0.
probe_a20:
        save ds, es
        load_segment ds, 0
        load_segment es, HIGH_MEMORY_SEGMENT
        mov al, [0]
        cmp al, [es:PARAGRAPH_BYTES]
        mov al, A20_ON
        jne .done
        not byte [0]
        mov al, [es:PARAGRAPH_BYTES]
        not byte [0]
        cmp al, [0]
        mov al, A20_ON
        je .done
        mov al, 0
.done:  restore ds, es
        ret

; In: A20_ON in AL, or not. Out: carry if the gate does not follow.
set_a20:
        save ax, cx
        pushf
        cli
        and al, A20_ON
        mov ch, al
        call probe_a20
        case al, ch, .set
        mov ax, KBC_OUTPUT_A20_OFF << 8 | KBC_WRITE_OUTPUT_PORT
        or ah, ch
        call write_8042_pair
        call wait_for_8042
        mov ah, ch
        mov cx, A20_POLLS
.poll:  call probe_a20
        cmp al, ah
        loopne .poll
.set:   setne al
        popf
        shr al, 1
        restore ax, cx
        ret
