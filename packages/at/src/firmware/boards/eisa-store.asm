; The 8 KB of EISA configuration RAM. After a header come the slots' records in order, from slot 0, the board. Each is
; a word for its length, zero for an empty slot, and then the bytes that INT 15h function D803h was given.
; BX is an offset in this RAM. Interrupts are off, since the page register is shared.

STORE_PAGE              equ 0C00h
STORE_WINDOW            equ 800h
STORE_BYTES             equ 2000h

struc store
  .sum:                 resw 1          ; of the bytes from here to the end
  .end:                 resw 1
  .owner:               resb 1
  .slots:               resb 1
  .utility_version:     resw 1
endstruc

; store.owner. With any other value the RAM is blank.
FILLED_BY_POST          equ 5Ah
FILLED_BY_UTILITY       equ 0A5h

; The start of a record. Its functions follow, each after a word for its length, then a zero word and a checksum.
struc slot_record
  .id:                  resd 1
  .flags:               resb 1
  .features:            resb 1
  .file_version:        resw 1
endstruc

ID_IS_READABLE          equ 40h         ; in .flags
CAN_BE_ENABLED          equ 01h         ; in .features; like the next, also the bit in the slot's control port
CAN_REPORT_ERROR        equ 02h

; A function starts with its selections, counted by a byte, and then this byte, which says what else it has.
HAS_TYPE                equ 01h
HAS_MEMORY              equ 02h
HAS_IRQS                equ 04h
HAS_DMA                 equ 08h
HAS_PORTS               equ 10h
HAS_PORT_VALUES         equ 20h
HAS_FREE_FORM           equ 40h
FUNCTION_DISABLED       equ 80h

MORE_ENTRIES            equ 80h         ; in the first byte of an entry
PORT_VALUE_WIDTH        equ 03h         ; there too, for a port's value: 1, 2 or 4 bytes
PORT_VALUE_HAS_MASK     equ 04h

; What function D801h gives.
struc function_block
  .slot:                resb slot_record_size
  .selections:          resb 26
  .contents:            resb 1
  .type:                resb 80
  .memory:              resb 9 * 7      ; or free-form data, from here to the end
  .irqs:                resb 7 * 2
  .dma:                 resb 4 * 2
  .ports:               resb 20 * 3
  .port_values:         resb 60
endstruc

; Out: DX = the port for BX.
address_store:
        push ax
        mov al, bh
        and al, (STORE_BYTES >> 8) - 1
        out_byte STORE_PAGE, al
        movzx dx, bl
        add dx, STORE_WINDOW
        pop ax
        ret

; These four move AL or AX, and advance BX.
load_word:
        call load_byte
        mov ah, al
        call load_byte
        xchg al, ah
        ret
load_byte:
        push dx
        call address_store
        in al, dx
        jmp store_byte.done
store_word:
        call store_byte
        xchg al, ah
        call store_byte
        xchg al, ah
        ret
store_byte:
        push dx
        call address_store
        out dx, al
.done:  inc bx
        pop dx
        ret

; load_field FIELD. Out: AX = the word there in the header. Changes BX.
%macro load_field 1
        mov bx, store.%1
        call load_word
%endmacro

; Out: AX; carry if the end makes no sense. Changes BX.
sum_store:
        save cx, dx
        load_field end
        mov cx, ax
        cmp ax, store_size
        jb .done
        cmp ax, STORE_BYTES + 1
        cmc
        jc .done
        mov bx, store.end
        xor dx, dx
        mov ah, 0
.byte:  call load_byte
        add dx, ax
        cmp bx, cx
        jb .byte
        mov ax, dx
.done:  restore cx, dx
        ret

; Out: zero flag set if the RAM is sound. Changes AX and BX.
check_store:
        push dx
        call sum_store
        jc .bad
        mov dx, ax
        load_field sum
        case ax, dx, .done
.bad:   test sp, sp
.done:  pop dx
        ret

; In: AL = the owner, DX = the utility's version. Changes AX and BX.
clear_store:
        mov bx, store.owner
        mov ah, 0
        call store_word
        mov ax, dx
        call store_word
; In: BX = the new end. Changes AX and BX.
seal_store:
        mov ax, bx
        mov bx, store.end
        call store_word
        call sum_store
        mov bx, store.sum
        jmp store_word

; Adds the next slot's record. In: ES:SI, CX = its length. Out: carry if there is no room. Changes AX, BX, CX and SI.
append_record:
        mov bx, store.slots
        call load_byte
        cmp al, MAX_LOGICAL_SLOTS
        jae .full
        load_field end
        add ax, 2
        add ax, cx
        jc .full
        cmp ax, STORE_BYTES
        ja .full
        mov bx, store.slots
        call load_byte
        inc al
        dec bx
        call store_byte
        load_field end
        mov bx, ax
        mov ax, cx
        call store_word
        jcxz .seal
.byte:  es lodsb
        call store_byte
        loop .byte
.seal:  call seal_store
        clc
        ret
.full:  stc
        ret

; In: CL = a slot. Out: BX = its record, AX = the record's length; zero flag set if the slot is empty.
find_record:
        push cx
        mov bx, store.slots
        call load_byte
        cmp cl, al
        mov ax, 0
        jae .found
        mov bx, store_size
.record:
        add bx, ax
        call load_word
        sub cl, 1
        jnc .record
.found: pop cx
        test ax, ax
        ret

; In: CL = a slot that is not empty, CH = a function. Out: BX = the function; carry if there is none such. Changes AX.
find_function:
        save cx, dx
        call find_record
        mov dx, bx
        add dx, ax
        mov ax, slot_record_size
.function:
        add bx, ax
        jc .done
        call load_word
        cmp dx, bx
        jc .done
        cmp ax, 1
        jc .done
        sub ch, 1
        jnc .function
        clc
.done:  restore cx, dx
        ret

; list FLAG, FIELD, END, ENTRY_BYTES. The entries of the port values have no one size, and get zero.
%macro list 4
        db %1, %4
        dw function_block.%2, function_block%3
%endmacro

function_lists:
        list HAS_MEMORY, memory, .irqs, 7
        list HAS_IRQS, irqs, .dma, 2
        list HAS_DMA, dma, .ports, 2
        list HAS_PORTS, ports, .port_values, 3
        list HAS_PORT_VALUES, port_values, _size, 0
.end:

; Spreads a function over a function_block. What does not fit its field is left out.
; In: CL and CH as for find_function, ES:DI = the block. Out: carry if there is no such function.
expand_function:
        pusha
        call find_function
        jc .done
        mov bp, di
        push bx
        call find_record
        mov cx, function_block_size
        mov al, 0
        rep stosb
        mov di, function_block.slot
        mov dx, function_block.selections
        mov cx, slot_record_size
        call .copy
        pop bx
        mov dx, function_block.contents
        call .copy_counted
        call load_byte
        mov [es:bp + function_block.contents], al
        mov ah, al
        test ah, HAS_TYPE
        jz .data
        mov di, function_block.type
        mov dx, function_block.memory
        call .copy_counted

.data:  test ah, HAS_FREE_FORM
        jz .lists
        call load_byte
        mov [es:bp + function_block.memory], al
        dec bx
        mov di, function_block.memory + 1
        mov dx, function_block_size
        call .copy_counted
        jmp .expanded

.lists: mov si, function_lists
.list:  test ah, [cs:si]
        jz .next
        mov di, [cs:si + 2]
        mov dx, [cs:si + 4]
.entry: call load_byte
        dec bx
        movzx cx, byte [cs:si + 1]
        test cx, cx
        jnz .sized
        call port_value_bytes
.sized: push ax
        call .copy
        pop ax
        cmp bx, STORE_BYTES
        jae .expanded
        test al, MORE_ENTRIES
        jnz .entry
.next:  add si, 6
        cmp si, function_lists.end
        jb .list
.expanded:
        clc
.done:  popa
        ret

; These copy from BX to offset DI of the block, as far as offset DX.
.copy_counted:
        call load_byte
        movzx cx, al
        jcxz .copied
.copy:  call load_byte
        cmp di, dx
        jae .skip
        mov [es:bp + di], al
        inc di
.skip:  loop .copy
.copied:
        ret

; In: AL = the first byte of an entry of the port values. Out: CX = the entry's length.
port_value_bytes:
        push ax
        mov cl, al
        and cl, PORT_VALUE_WIDTH
        test al, PORT_VALUE_HAS_MASK
        jz .shift
        inc cl
.shift: mov ax, 1
        shl ax, cl
        add ax, 3
        mov cx, ax
        pop ax
        ret
