; The set-up dialogue. It works on a copy of the CMOS, which it stores only once the user has agreed to it.

; Plus an address in the CMOS, from 10h to 2Dh.
new_cmos                equ 210h

; Returns if the user wants neither.
choose_setup:
        checkpoint CHECKPOINT_SETUP
        ask_yes_or_no "Run set-up or diagnostics"
        jnz .done
        print "1 for set-up, or 2 for diagnostics? "
.key:   mov ah, READ_KEY
        int 16h
        case al, "1", setup
        cmp al, "2"
        jne .key
        checkpoint CHECKPOINT_DIAGNOSTICS
        call diagnostics
        jmp restart_cold
.done:  ret

setup:
        call copy_cmos
        call ask_first_questions
        mov ah, POWER_LOST | BAD_CRC
        call test_diagnostic
        jnz .drives
        call do_diskettes_match
        jz .confirm
.drives:
        call ask_for_drives
        board_setup_questions
.confirm:
        call note_equipment
        call show_summary
        ask_yes_or_no "Is all of this right"
        jz .store
        call ask_first_questions
        jmp .drives

.store: mov bx, CMOS_DISKETTE_TYPES
.byte:  mov al, bl
        mov ah, [new_cmos + bx]
        call write_cmos
        inc bx
        cmp bx, CMOS_CHECKSUM
        jb .byte
        call sum_cmos
        xchg dl, dh
        mov al, CMOS_CHECKSUM
        call write_cmos_word
        mov ax, CMOS_DIAGNOSTIC
        call write_cmos
restart_cold:
        mov word [bda.reset_flag], 0
        jmp post

; A CMOS that cannot be trusted gives zeros.
copy_cmos:
        mov bx, CMOS_DISKETTE_TYPES
.byte:  mov al, bl
        call read_cmos
        call test_configuration
        jz .keep
        mov al, 0
.keep:  mov [new_cmos + bx], al
        inc bx
        cmp bx, CMOS_CHECKSUM
        jb .byte
        ret

ask_first_questions:
        call clear_screen
        print "CMOS set-up. Enter alone keeps the date or the time.", CR, LF, LF
        call ask_for_date
        call ask_for_time
        print LF, "Display:          "
        call display_kind
        case al, DISPLAY_MONOCHROME, .monochrome
        print "colour"
        jmp .rom
.monochrome:
        print "monochrome"
.rom:   test byte [post_flags], HAS_VIDEO_ROM
        jz .done
        print ", on a card with its own ROM"
.done:  jmp print_new_line

; What POST has found needs no question.
note_equipment:
        call display_for_cmos
        mov ah, [bda.equipment]
        and ah, ~DISPLAY_BITS
        or al, ah
        mov [new_cmos + CMOS_EQUIPMENT], al
        mov ax, [bda.base_kb]
        mov [new_cmos + CMOS_BASE_KB], ax
        mov al, CMOS_FOUND_EXTENDED_KB
        call read_cmos_word
        mov [new_cmos + CMOS_EXTENDED_KB], ax
        ret

show_summary:
        call print_new_line
        call show_drives
        board_setup_summary
        print "Base memory:      "
        mov ax, [new_cmos + CMOS_BASE_KB]
        call print_number
        print " KB", CR, LF, "Extended memory:  "
        mov ax, [new_cmos + CMOS_EXTENDED_KB]
        call print_number
        print " KB", CR, LF, "Coprocessor:      "
        test byte [new_cmos + CMOS_EQUIPMENT], HAS_COPROCESSOR
        jz .none
        print "fitted", CR, LF, LF
        ret
.none:  print "none", CR, LF, LF
        ret
