; POST's work on the EISA slots. CL is the slot throughout; slot 0 is the board.
;
; Once a utility has stored a configuration, each card must match it, and gets its stored port values. Until then POST
; enables every card that has an ID, and lists it with no functions.

LAST_PHYSICAL_SLOT      equ 8
MAX_LOGICAL_SLOTS       equ 64

SLOT_ID                 equ 0C80h       ; with the slot in bits 15 to 12
  ID_NOT_READY          equ 70h         ; its high half
SLOT_CONTROL            equ 0C84h
ID_LIMIT_NAPS           equ 103         ; 100 ms

DMA_LOW_EXTENDED_MODE   equ 40Bh
DMA_HIGH_EXTENDED_MODE  equ 4D6h
  DMA_SIZE_AND_TIMING   equ 3Ch
LEVEL_TRIGGERED         equ 20h         ; in the first byte of an IRQ's entry

; From DS; the same as 0:0900h.
slot_buffer             equ 500h

; Out: EAX = the ID, its first byte lowest; carry if the slot has none. Changes DX.
read_slot_id:
        movzx dx, cl
        shl dx, 12
        add dx, SLOT_ID
        mov al, 0FFh                    ; charges the bus, so that an empty slot reads as ones
        out dx, al
%rep 4
        in al, dx
        ror eax, 8
        inc dx
%endrep
        bt ax, 7
        ret

; The same, but it gives a card time to start. Out: DX = the slot's control port.
wait_for_slot_id:
        mov si, ID_LIMIT_NAPS
.read:  call read_slot_id
        jc .done
        mov bl, al
        and bl, 0F0h
        cmp bl, ID_NOT_READY
        clc
        jne .done
        call nap
        dec si
        jnz .read
        stc
.done:  ret

configure_eisa_slots:
        cli
        load_segment es, ds
        load_field owner
        cmp al, FILLED_BY_UTILITY
        jne .list
        call check_store
        jz .configure
        show_error ERROR_EISA_CONFIGURATION, "The EISA configuration has a wrong checksum", CR, LF
        jmp .done
.list:  call list_slots
.configure:
        mov cl, 0
.slot:  checkpoint CHECKPOINT_SLOT, cl
        call configure_slot
        inc cl
        cmp cl, LAST_PHYSICAL_SLOT
        jbe .slot
.done:  out_byte EXTENDED_NMI, BUS_TIMEOUT_NMI_ON
        sti
        ret

list_slots:
        mov al, FILLED_BY_POST
        xor dx, dx
        call clear_store
        mov cl, 0
.slot:  push cx
        call wait_for_slot_id
        mov [slot_buffer + slot_record.id], eax
        mov dword [slot_buffer + slot_record.flags], CAN_BE_ENABLED << 8 | ID_IS_READABLE
        mov dword [slot_buffer + slot_record_size], 0
        mov cx, 0
        jc .append
        mov cl, slot_record_size + 4
.append:
        mov si, slot_buffer
        call append_record
        pop cx
        inc cl
        cmp cl, LAST_PHYSICAL_SLOT
        jbe .slot
        ret

configure_slot:
        call wait_for_slot_id
        setnc ch
        mov edi, eax
        call find_record
        jnz .stored
        case ch, 0, .done
        jmp .differs

; A record for a card that cannot be enabled may be an ISA card's, which has no ID.
.stored:
        call load_word
        shl eax, 16
        call load_word
        rol eax, 16
        xor edi, eax
        call load_word
        mov bp, ax
        case ch, 0, .no_id
        test edi, edi
        jnz .differs
        jmp .apply
.no_id: test ah, CAN_BE_ENABLED
        jnz .differs

.apply: push dx
        mov ch, 0
        mov di, slot_buffer
.function:
        call expand_function
        jc .applied
        call apply_function
        inc ch
        jnz .function
.applied:
        pop dx
        case cl, 0, .done
        test bp, CAN_BE_ENABLED << 8
        jz .done
        mov al, CAN_BE_ENABLED
        out dx, al
        test bp, CAN_REPORT_ERROR << 8
        jz .done
        in al, dx
        test al, CAN_REPORT_ERROR
        jz .done
        mov al, 0
        out dx, al
        show_error ERROR_EISA_SLOT, "The card reports an error, and is disabled, in slot "
        jmp .name

.differs:
        show_error ERROR_EISA_SLOT, "The stored configuration is for another card, or for none, in slot "
.name:  movzx ax, cl
        call print_number
        call print_new_line
        cli
.done:  ret

; Sets the edge or level of each IRQ, each DMA channel's size and timing, and the ports' values, from slot_buffer.
apply_function:
        pusha
        mov bl, [slot_buffer + function_block.contents]
        test bl, FUNCTION_DISABLED | HAS_FREE_FORM
        jnz .done

        test bl, HAS_IRQS
        jz .dma
        mov si, slot_buffer + function_block.irqs
.irq:   lodsw
        mov bh, al
        test al, LEVEL_TRIGGERED
        jz .next_irq
        and ax, 0Fh
        mov cx, ax
        shr ax, 3
        add ax, EDGE_OR_LEVEL
        mov dx, ax
        and cl, 7
        in al, dx
        bts ax, cx
        out dx, al
.next_irq:
        case si, slot_buffer + function_block.dma, .dma
        test bh, MORE_ENTRIES
        jnz .irq

.dma:   test bl, HAS_DMA
        jz .ports
        mov si, slot_buffer + function_block.dma
.channel:
        lodsw
        mov bh, al
        mov dx, DMA_LOW_EXTENDED_MODE
        test al, DMA_CHANNELS
        jz .mode
        mov dx, DMA_HIGH_EXTENDED_MODE
.mode:  and ax, DMA_SIZE_AND_TIMING << 8 | (DMA_CHANNELS - 1)
        or al, ah
        out dx, al
        case si, slot_buffer + function_block.ports, .ports
        test bh, MORE_ENTRIES
        jnz .channel

.ports: test bl, HAS_PORT_VALUES
        jz .done
        mov si, slot_buffer + function_block.port_values
.port:  mov al, [si]
        call port_value_bytes
        add cx, si
        cmp cx, slot_buffer + function_block_size
        ja .done
        mov bh, al
        call write_port_value
        mov si, cx
        test bh, MORE_ENTRIES
        jnz .port
.done:  popa
        ret

; port_value REGISTER, BYTES. The bits of a mask are those that keep what the port holds.
%macro port_value 2
        xor eax, eax
        test bh, PORT_VALUE_HAS_MASK
        jz %%write
        in %1, dx
        and %1, [si + 3 + %2]
%%write:
        or %1, [si + 3]
        out dx, %1
        ret
%endmacro

; In: SI = an entry, BH = its first byte. Changes EAX and DX.
write_port_value:
        mov dx, [si + 1]
        test bh, 2
        jnz .dword
        test bh, 1
        jnz .word
        port_value al, 1
.word:  port_value ax, 2
.dword: port_value eax, 4
