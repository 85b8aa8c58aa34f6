; INT 15h functions 87h to 89h: memory above 1 MB, and protected mode.

struc descriptor
  .limit:               resw 1
  .base_low:            resw 1
  .base_middle:         resb 1
  .access:              resb 1
  .flags:               resb 1
  .base_high:           resb 1
endstruc

SEGMENT_PRESENT         equ 80h
ROM_CODE_ACCESS         equ 9Bh
LIMIT_ABOVE_64_KB       equ 8Fh         ; in descriptor.flags
MAX_MOVE_WORDS          equ 8000h
MOVE_EXCEPTION          equ 02h

; The caller's table for function 87h.
MOVE_SOURCE             equ 10h
MOVE_TARGET             equ 18h

; The caller's table for function 89h.
USER_GDT                equ 08h
USER_IDT                equ 10h
USER_DS                 equ 18h
USER_ES                 equ 20h
USER_SS                 equ 28h
USER_CS                 equ 30h
BIOS_CS                 equ 38h

%macro save_upper_halves 1-*
  %rep %0
        push e%1
        pop %1
    %rotate 1
  %endrep
%endmacro

%macro restore_upper_halves 1-*
  %rep %0
    %rotate -1
        push %1
        pop e%1
  %endrep
%endmacro

; descriptor_base REGISTER, OFFSET. Loads all 32 bits with the base of the descriptor at ES:OFFSET. Changes AX.
%macro descriptor_base 2
        mov ah, [es:%2 + descriptor.base_high]
        mov al, [es:%2 + descriptor.base_middle]
        mov %1, ax
        shl e%1, 16
        mov %1, [es:%2 + descriptor.base_low]
%endmacro

; Function 87h. In: CX = words, ES:SI = the table. Out: zero flag set on success.
move_block:
        and byte [bp + caller.flags], ~FLAG_ZERO
        jcxz .moved
        cmp cx, MAX_MOVE_WORDS
        ja .exception
        lea bx, [si + MOVE_TARGET]
        call check_descriptor
        jc .exception
        lea bx, [si + MOVE_SOURCE]
        call check_descriptor
        jc .exception
        save_upper_halves cx, si, di
        descriptor_base si, bx
        descriptor_base di, bx + MOVE_TARGET - MOVE_SOURCE
        movzx ecx, cx
        call enter_flat_mode
        shr cx, 1
        a32 rep movsd
        adc cx, cx
        a32 rep movsw
        call leave_flat_mode
        restore_upper_halves cx, si, di
.moved: or byte [bp + caller.flags], FLAG_ZERO
        jmp system_success
.exception:
        mov ah, MOVE_EXCEPTION
        jmp return_status

; In: ES:BX = a descriptor, CX = words. Out: carry if a move through it would fault. Changes AX.
check_descriptor:
        test byte [es:bx + descriptor.access], SEGMENT_PRESENT
        stc
        jz .done
        test byte [es:bx + descriptor.flags], LIMIT_ABOVE_64_KB
        jnz .done
        imul ax, cx, 2
        dec ax
        cmp [es:bx + descriptor.limit], ax
.done:  ret

; Function 88h. Out: AX = KB above 1 MB.
extended_memory_size:
        mov al, CMOS_FOUND_EXTENDED_KB
        call read_cmos_word
        mov [bp + caller.ax], ax
        jmp return_success

; Function 89h. In: ES:SI = the table, BH = the vector of IRQ 0, BL = that of IRQ 8.
; Returns in protected mode with every IRQ masked. Changes AX and BX.
switch_to_protected_mode:
        cli
        read_a20_gate
        or al, A20_ON
        write_a20_gate al
        call initialize_interrupt_controllers
        mov dword [es:si + BIOS_CS + descriptor.limit], 0FFFFh
        mov dword [es:si + BIOS_CS + descriptor.base_middle], ROM_CODE_ACCESS << 8 | ROM_SEGMENT >> 12
        lgdt [es:si + USER_GDT]
        lidt [es:si + USER_IDT]
        smsw ax
        or al, CR0_PROTECTED
        lmsw ax
        jmp BIOS_CS:.protected
.protected:
        mov ax, USER_DS
        mov ds, ax
        mov ax, USER_ES
        mov es, ax
        mov ax, USER_SS
        mov ss, ax
        pop bx                          ; of the interrupt's frame, only IP still means anything
        add sp, 4
        push USER_CS
        push bx
        xor ax, ax
        retf
