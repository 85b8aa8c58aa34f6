; Sizes, tests and clears memory in blocks of 64 KB, with a running count on the screen's second line.

MEGABYTE                equ 100000h
; Below this every byte is tested. Above, it is the start of each block, which keeps POST short.
FULL_TEST_LIMIT         equ 280000h
SAMPLE_BYTES            equ 1024
; The count stops for a timer tick this often, so that there is time to press Esc.
COUNT_STEPS             equ 12
MAX_STORED_KB           equ 0FFFFh
COUNT_ROW               equ 1
%define ESCAPE_HINT     "Press Esc to skip the memory test."
%strlen ESCAPE_HINT_COLUMNS ESCAPE_HINT

; The data of count_memory, at SS:BP. The ends are addresses.
struc count
  .base_end:            resd 1
  .extended_end:        resd 1
  .faulty_block:        resd 1
  .blocks:              resw 1
  .progress:            resw 1
endstruc

count_memory:
        sub sp, count_size
        mov bp, sp
        mov dword [bp + count.faulty_block], 0
        mov word [bp + count.progress], 0
        post_code 33h
        mov ebx, BLOCK_BYTES
        mov ecx, BASE_LIMIT
        call find_memory_end
        mov [bp + count.base_end], ebx
        post_code 35h
        mov ebx, MEGABYTE
        mov ecx, MEMORY_LIMIT
        call find_memory_end
        mov [bp + count.extended_end], ebx
        add ebx, [bp + count.base_end]
        sub ebx, MEGABYTE
        shr ebx, 16
        mov [bp + count.blocks], bx
        post_code 36h

        call print_new_line
        test byte [post_flags], SKIP_MEMORY_TEST
        jnz .test
        print ESCAPE_HINT
.test:  mov ah, VIDEO_SET_CURSOR
        mov bh, 0
        mov dx, COUNT_ROW << 8
        int 10h
        post_code 3Bh
        mov ebx, BLOCK_BYTES
        mov edi, [bp + count.base_end]
        call test_blocks
        mov [bp + count.base_end], ebx
        post_code 3Ch
        mov ebx, MEGABYTE
        mov edi, [bp + count.extended_end]
        call test_blocks
        call show_memory_count
        post_code 3Dh

        sub ebx, MEGABYTE
        shr ebx, 10
        mov dx, MAX_STORED_KB
        cmp ebx, MAX_STORED_KB
        ja .store
        mov dx, bx
.store: mov al, CMOS_FOUND_EXTENDED_KB
        call write_cmos_word
        mov eax, [bp + count.base_end]
        shr eax, 10
        mov [bda.base_kb], ax
        cmp ax, 512
        mov ax, HAS_RAM_AT_512_KB << 8 | CMOS_FLAGS
        call clear_cmos_bits
        jbe .flagged
        call set_cmos_bits
.flagged:
        mov ax, [bp + count.faulty_block + 2]
        mov [faulty_block], ax
        add sp, count_size
        ret

; An empty bus reads the same whatever was written. In: EBX = a block, ECX = a limit. Out: EBX = the first gap.
find_memory_end:
        call enter_flat_mode
.block: mov dword [ebx], TEST_PATTERN
        mov dword [ebx + 4], ~TEST_PATTERN
        mov eax, [ebx]
        case eax, [ebx + 4], .done
        add ebx, BLOCK_BYTES
        cmp ebx, ecx
        jb .block
.done:  call leave_flat_mode
        ret

; In: EBX = the first block, EDI = the end. Out: EBX = the end of good memory.
test_blocks:
        cmp ebx, edi
        jae .done
        call test_block
        jnz .faulty
        add ebx, BLOCK_BYTES
        test byte [post_flags], SKIP_MEMORY_TEST
        jnz test_blocks
        mov ax, [bp + count.progress]
        add ax, COUNT_STEPS
        xor dx, dx
        div word [bp + count.blocks]
        mov [bp + count.progress], dx
        test ax, ax
        jz test_blocks
        call show_memory_count
        mov cx, 1
        call delay_ticks
        call read_post_keys
        jmp test_blocks
.faulty:
        note_error ERROR_MEMORY
        mov [bp + count.faulty_block], ebx
.done:  ret

; In: EBX = how far the test has come.
show_memory_count:
        mov eax, ebx
        cmp eax, MEGABYTE
        jb .print
        sub eax, MEGABYTE
        add eax, [bp + count.base_end]
.print: shr eax, 10
        print CR
        call print_decimal
        print " KB OK"
        ret

; Tests a block, unless the test is being skipped, and clears it, which sets its parity.
; In: EBX. Out: zero flag set if it is good. Changes EAX, ECX, EDX and ESI.
test_block:
        push edi
        mov esi, BLOCK_BYTES / 4
        cmp ebx, FULL_TEST_LIMIT
        jb .sized
        mov si, SAMPLE_BYTES / 4
.sized: mov cl, [post_flags]
        call enter_flat_mode
        test cl, SKIP_MEMORY_TEST
        jnz .clear
        mov edx, TEST_PATTERN
.pattern:
        mov eax, edx
        call .fill
        out_byte CONTROL_B, CHANNEL_CHECK_OFF
        mov eax, edx
        mov edi, ebx
        mov ecx, esi
        a32 repe scasd
        setne cl
        in_byte CONTROL_B
        and al, PARITY_CHECK
        or cl, al
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
        jnz .leave
        xor edx, -1
        js .pattern
.clear: xor eax, eax
        call .fill
.leave: call leave_flat_mode
        pop edi
        test cl, cl
        ret

.fill:  mov edi, ebx
        mov ecx, esi
        a32 rep stosd
        ret
