; Looks for option ROMs every 2 KB from C0000h to DFFFFh, and calls each one whose bytes sum to zero.

FIRST_ROM_SEGMENT       equ 0C000h
END_ROM_SEGMENT         equ 0E000h
ROM_STEP_PARAGRAPHS     equ 2048 / 16
ROM_BLOCK_BYTES         equ 512
ROM_SIGNATURE           equ 0AA55h

struc option_rom
  .signature:           resw 1
  .blocks:              resb 1
  .entry:
endstruc

run_option_roms:
        mov bx, FIRST_ROM_SEGMENT
; In: BX = where to start.
run_option_roms_from:
.probe: mov es, bx
        mov di, ROM_STEP_PARAGRAPHS
        cmp word [es:option_rom.signature], ROM_SIGNATURE
        jne .next
        movzx cx, byte [es:option_rom.blocks]
        jcxz .next
        imul di, cx, ROM_BLOCK_BYTES / 16
        add di, ROM_STEP_PARAGRAPHS - 1
        and di, -ROM_STEP_PARAGRAPHS
        call sum_option_rom
        jnz .damaged
        checkpoint CHECKPOINT_OPTION_ROM, bh
        call call_option_rom
.next:  add bx, di
        cmp bx, END_ROM_SEGMENT
        jb .probe
        ret

.damaged:
        show_error ERROR_OPTION_ROM_CHECKSUM, "Wrong checksum in the option ROM at "
        mov ax, bx
        call print_hex_word
        print "0h", CR, LF
        jmp .next

; In: BX = its segment, CX = its length in blocks. Out: zero flag set if it sums to zero.
sum_option_rom:
        pusha
        push ds
        xor dl, dl
.block: mov ds, bx
        xor si, si
.word:  lodsw
        add dl, al
        add dl, ah
        cmp si, ROM_BLOCK_BYTES
        jb .word
        add bx, ROM_BLOCK_BYTES / 16
        loop .block
        test dl, dl
        pop ds
        popa
        ret

; In: BX = its segment. The ROM may change anything but the stack.
call_option_rom:
        pushf
        pusha
        push ds
        push cs
        push .back
        push bx
        push option_rom.entry
        retf
.back:  pop ds
        popa
        popf
        ret
