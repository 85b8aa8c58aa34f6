; Sizes memory in blocks of 64 KB. Three places in each block are tested, which keeps POST short.

BLOCK_BYTES             equ 10000h
MEGABYTE                equ 100000h

; Sizes and clears base memory, and sets the extended BIOS data area aside at its top.
size_base_memory:
        mov ebx, BLOCK_BYTES
.block: call test_block
        jnz .sized
        mov eax, ebx
        shr eax, 4
        mov es, ax
        xor di, di
        xor eax, eax
        mov cx, BLOCK_BYTES / 4
        rep stosd
        add ebx, BLOCK_BYTES
        cmp ebx, BASE_LIMIT
        jb .block
.sized: shr ebx, 10
        sub bx, EBDA_KB
        mov [bda.base_kb], bx
        shl bx, 6
        mov [bda.ebda_segment], bx
        mov es, bx
        mov byte [es:ebda.size_kb], EBDA_KB
        ret

; Counts the memory that follows 1 MB without a gap, on the board and in the channel, and compares it with the CMOS.
count_memory:
        mov ebx, MEGABYTE
        call count_blocks
        jc .faulty
        call finish_board_memory
        call count_blocks
        jc .faulty
        call show_memory_count
        call print_new_line
        jmp .store

.faulty:
        call show_memory_count
        call print_new_line
        show_error 201, "Memory error in the 64 KB at "
        mov eax, ebx
        shr eax, 16
        call print_hex_word
        print "0000h", CR, LF

.store: sub ebx, MEGABYTE
        shr ebx, 10
        mov al, CMOS_FOUND_EXTENDED_KB
        mov ah, bl
        call write_cmos
        inc al
        mov ah, bh
        call write_cmos

        call test_configuration
        jnz .done
        mov al, CMOS_EXTENDED_KB
        call read_cmos_word
        cmp ax, bx
        jne .differs
        mov al, CMOS_BASE_KB
        call read_cmos_word
        sub ax, EBDA_KB
        cmp ax, [bda.base_kb]
        jne .differs
.done:  ret
.differs:
        mov ah, MEMORY_DIFFERS
        call set_diagnostic
        show_error 164, "The memory size has changed", CR, LF
        ret

; In: EBX = an address. Out: EBX = the first block from there that is missing, or with carry, faulty.
count_blocks:
        cmp ebx, MEMORY_LIMIT
        jae .done
        call test_block
        jnz .done
        add ebx, BLOCK_BYTES
        test ebx, MEGABYTE - 1
        jnz count_blocks
        call show_memory_count
        jmp count_blocks
.done:  ret

; In: EBX = the end of extended memory so far.
show_memory_count:
        lea eax, [ebx - MEGABYTE]
        shr eax, 10
        movzx edx, word [bda.base_kb]
        lea eax, [eax + edx + EBDA_KB]
        print CR
        call print_decimal
        print " KB OK"
        ret

; In: EBX = a block. Out: zero flag set if it is good memory; otherwise carry if something there stores data, but
; wrongly. Changes EAX, ECX, EDX and ESI.
test_block:
        call enter_flat_mode
        mov eax, TEST_PATTERN
        xor eax, ebx
        mov [ebx], eax
        mov [ebx + BLOCK_BYTES - 4], ebx
        not eax
        mov [ebx + BLOCK_BYTES / 2], eax
        mov ecx, [ebx]
        mov edx, [ebx + BLOCK_BYTES / 2]
        mov esi, [ebx + BLOCK_BYTES - 4]
        call leave_flat_mode

        cmp ecx, edx
        je .missing
        cmp edx, eax
        jne .faulty
        not eax
        cmp ecx, eax
        jne .faulty
        cmp esi, ebx
        jne .faulty
        ret
.faulty:
        stc
        ret
.missing:
        test sp, sp                     ; clears both flags
        ret
