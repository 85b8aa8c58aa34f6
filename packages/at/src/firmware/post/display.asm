; Starts the video card through its ROM, tests its memory, and compares it with the switch and the CMOS.

VIDEO_ROM_BYTES         equ 8000h
COLOUR_TEXT_SEGMENT     equ 0B800h
MONOCHROME_TEXT_SEGMENT equ 0B000h
TEXT_PAGE_WORDS         equ 2048
BLANK_CELL              equ TEXT_COLOUR << 8 | " "

start_display:
        or byte [bda.equipment], DISPLAY_COLOUR
        post_code 19h
        call run_video_rom
        load_segment es, 0
        mov eax, [es:4 * 10h]
        mov [es:4 * BOARD_VIDEO_VECTOR], eax
        post_code 1Ah
        call test_display_memory
        jne .failed
        or byte [post_flags], HAS_DISPLAY
        post_code 1Bh
        call check_display_settings
        post_code 1Eh
        ret

; The only beep code after which POST goes on.
.failed:
        error_checkpoint ERROR_DISPLAY_MEMORY
        mov cl, ERROR_DISPLAY_MEMORY % 100
        mov si, .done
        jmp sound_beeps
.done:  ret

; A damaged ROM is left to the later scan, which reports it.
run_video_rom:
        mov bx, FIRST_ROM_SEGMENT
        mov [after_video_rom], bx
        mov es, bx
        cmp word [es:option_rom.signature], ROM_SIGNATURE
        jne .done
        movzx cx, byte [es:option_rom.blocks]
        jcxz .done

        ; Shadow RAM would hide any other card in its range. The copy is much quicker to add up than the ROM.
        cmp cx, VIDEO_ROM_BYTES / ROM_BLOCK_BYTES
        jb .sum
        push cx
        board_shadow_video_rom
        pop cx
.sum:   call sum_option_rom
        jnz .done
        imul cx, ROM_BLOCK_BYTES / 16
        add cx, ROM_STEP_PARAGRAPHS - 1
        and cx, -ROM_STEP_PARAGRAPHS
        add [after_video_rom], cx
        or byte [post_flags], HAS_VIDEO_ROM
        call call_option_rom
.done:  ret

; Out: AL = DISPLAY_COLOUR or DISPLAY_MONOCHROME, as the video ROM has found it.
display_kind:
        mov al, [bda.equipment]
        and al, DISPLAY_BITS
        ret

; Out: zero flag set if the first page of text holds a pattern and its inverse. Leaves it blank.
test_display_memory:
        load_segment es, COLOUR_TEXT_SEGMENT
        call display_kind
        cmp al, DISPLAY_MONOCHROME
        jne .test
        load_segment es, MONOCHROME_TEXT_SEGMENT
.test:  mov ax, TEST_PATTERN >> 16
.pattern:
        call .fill
        xor di, di
        mov cx, TEXT_PAGE_WORDS
        repe scasw
        jne .blank
        xor ax, -1
        js .pattern
        cmp ax, ax
.blank: mov ax, BLANK_CELL
.fill:  mov di, 0
        mov cx, TEXT_PAGE_WORDS
        rep stosw
        ret

; Out: AL = the display's bits as the CMOS should hold them.
display_for_cmos:
        mov al, 0
        test byte [post_flags], HAS_VIDEO_ROM
        jz display_kind
        ret

check_display_settings:
        mov al, KBC_READ_INPUT_PORT
        call ask_8042
        test al, KBC_MONOCHROME
        setnz bl
        call display_kind
        cmp al, DISPLAY_MONOCHROME
        sete al
        case al, bl, .cmos
        note_error ERROR_DISPLAY_SWITCH

.cmos:  call test_configuration
        jnz .done
        call display_for_cmos
        mov bl, al
        mov al, CMOS_EQUIPMENT
        call read_cmos
        and al, DISPLAY_BITS
        case al, bl, .done
        note_mismatch ERROR_DISPLAY_TYPE, EQUIPMENT_DIFFERS
.done:  ret
