; Programmable Option Select: compares each slot's card with the CMOS, and gives it its stored POS bytes.
; A card that differs, or has no trustworthy record, stays disabled.

ID_NOT_READY            equ 0000h
ID_EMPTY                equ 0FFFFh
NOT_READY_LIMIT_NAPS    equ NAPS_PER_SECOND + 1

; IBM's POST for the Type 2 does this to every slot as it tests memory, before the cards are programmed and after.
; A card whose POS 5 does not read back loses the options that it keeps there.
%macro clear_channel_checks 0
%ifdef TYPE_2
        cli
        mov cl, SLOT_COUNT
%%slot: call select_slot
        in_byte POS5
        or al, NO_CHANNEL_CHECK
        out dx, al
        dec cl
        jnz %%slot
        out_byte SLOT_SETUP, NO_SLOT
        sti
%endif
%endmacro

; Throughout: CL = the slot, from 1; BX = its record in the CMOS extension; DI = the card's ID.
configure_slots:
        clear_channel_checks
        mov cl, 1
        xor bx, bx
.slot:  checkpoint CHECKPOINT_SLOT, cl
        call configure_slot
        add bx, EXTENSION_RECORD_BYTES
        inc cl
        cmp cl, SLOT_COUNT
        jbe .slot
        clear_channel_checks
        ret

configure_slot:
        call wait_for_card_id
        jc .not_ready
        call test_configuration
        jnz .done
        call read_extension_word
        cmp ax, di
        jne .differs
        cmp di, ID_EMPTY
        jne program_card
.done:  ret

.not_ready:
        mov ah, ADAPTER_TIMED_OUT
        call set_diagnostic
        show_error 166, "The adapter in slot "
        movzx eax, cl
        call print_decimal
        print " is not ready", CR, LF
        ret

.differs:
        mov si, ax
        mov ah, ADAPTERS_DIFFER
        call test_diagnostic
        jnz .explain
        call set_diagnostic
        show_error 165, "The adapters have changed", CR, LF
.explain:
        print "    Slot "
        movzx eax, cl
        call print_decimal
        print ": found "
        mov ax, di
        call print_card_id
        print ", expected "
        mov ax, si
        call print_card_id
        jmp print_new_line

; In: AX = an ID.
print_card_id:
        cmp ax, ID_EMPTY
        jne print_hex_word
        print "no card"
        ret

; In: CL = a slot, from 1. Changes AL.
select_slot:
        mov al, cl
        dec al
        or al, SLOT_IN_SETUP
        out_byte SLOT_SETUP, al
        ret

; Out: DI = the ID; carry if the card answered "not ready" for a whole second.
wait_for_card_id:
        mov si, NOT_READY_LIMIT_NAPS
.read:  cli
        call select_slot
        in_byte POS0
        mov ah, al
        in_byte POS1
        xchg al, ah
        mov di, ax
        out_byte SLOT_SETUP, NO_SLOT
        sti
        cmp di, ID_NOT_READY
        jne .done
        call nap
        sub si, 1
        jnc .read
.done:  ret

; As IBM's POST does it, whatever the ADF's NumBytes: the subaddress is cleared, then POS 2 is written with the card
; disabled, then POS 3 to 5, then POS 2 as stored.
program_card:
        pusha
        cli
        call select_slot
        out_byte POS6, 0
        out_byte POS7, al
        add bx, EXTENSION_RECORD_POS
        call read_extension
        mov ah, al
        and al, ~CARD_ENABLE
        out_byte POS2, al
.register:
        inc bx
        inc dx
        call read_extension
        out dx, al
        cmp dx, POS5
        jb .register
        out_byte POS2, ah
        out_byte SLOT_SETUP, NO_SLOT
        sti
        popa
        ret
