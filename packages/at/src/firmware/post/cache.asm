; The cache: its test, which a warm start skips, and its switch.

CACHE_TEST_SEGMENT      equ 1000h

; Shows the result after the memory count, erases the offer to skip that, and leaves the cache on if it may be.
start_cache:
        test byte [post_flags], WARM_POST
        jnz .show
        call test_cache
        mov ax, CACHE_PASSED << 8 | CMOS_SPEED
        call clear_cmos_bits
        jne .show
        call set_cmos_bits
.show:  print ", cache "
        xor eax, eax
        call read_cache_kb
        call print_decimal
        call has_cache_passed
        jz .bad
        print " KB OK"
        jmp .switch
.bad:   print " KB bad"
        note_error ERROR_CACHE
.switch:
        mov al, 1
        call set_cache
        call print_new_line
        mov cx, ESCAPE_HINT_COLUMNS
.erase: print " "
        loop .erase
        jmp print_new_line

; Out: zero flag clear if so. Changes AL.
has_cache_passed:
        mov al, CMOS_SPEED
        call read_cmos
        test al, CACHE_PASSED
        ret

; In: bit 0 of AL. A cache that failed its test stays off. Changes EAX and DX.
switch_cache:
        test al, 1
        jz .off
        call has_cache_passed
        jz .off
        cache_on
        mov ax, CACHE_IS_ON << 8 | CMOS_SPEED
        jmp set_cmos_bits
.off:   cache_off
        mov ax, CACHE_IS_ON << 8 | CMOS_SPEED
        jmp clear_cmos_bits

; Reads 64 KB twice, so that the second read hits, with a pattern and with its inverse. The first fill, with the cache
; off, is what makes the 386XT's tags valid. While it is on, nothing relies on memory. Out: zero flag set if it passed.
test_cache:
        load_segment es, CACHE_TEST_SEGMENT
        xor di, di
        mov esi, TEST_PATTERN
        mov eax, esi
        mov cx, BLOCK_BYTES / 4
        rep stosd
        cli
        cache_on
        mov eax, esi
.pattern:
        mov cx, 2 * BLOCK_BYTES / 4     ; DI wraps
        repe scasd
        jne .off
        not eax
        case eax, esi, .off
        mov cx, BLOCK_BYTES / 4
        rep stosd
        jmp .pattern
.off:   setne bl
        cache_off
        sti
        xor eax, eax
        xor di, di
        mov cx, BLOCK_BYTES / 4
        rep stosd
        test bl, bl
        ret
