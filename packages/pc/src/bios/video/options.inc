; Function 12h: options. Those that the VGA added answer with AL = 12h.

alternate_select:
        on_function bl, 0x10, .information
        on_function bl, 0x30, .scan_lines
        cmp al, 1
        ja no_service
        ; From here on AL = 0 enables and AL = 1 disables.
        on_function bl, 0x31, .default_palette
        on_function bl, 0x32, .video
        on_function bl, 0x33, .gray_summing
        on_function bl, 0x34, .cursor_emulation
        on_function bl, 0x36, .screen
        ret

.information:
        test byte [VIDEO_CONTROL], CONTROL_MONOCHROME
        setnz bh
        mov bl, 3                       ; 256 KB
        mov [bp + caller.bx], bx
        movzx cx, byte [VIDEO_SWITCHES]
        shl cx, 4
        shr cl, 4
        mov [bp + caller.cx], cx
        ret

; AL = 0, 1 or 2 for 200, 350 or 400 lines, from the next text mode on.
.scan_lines:
        cmp al, 2
        ja no_service
        and byte [MODE_OPTIONS], ~(OPTION_200_LINES | OPTION_400_LINES) & 0xff
        mov byte [VIDEO_SWITCHES], SWITCHES_ENHANCED_COLOR
        cmp al, 1
        je .supported
        jb .200_lines
        or byte [MODE_OPTIONS], OPTION_400_LINES
        jmp .supported
.200_lines:
        or byte [MODE_OPTIONS], OPTION_200_LINES
        mov byte [VIDEO_SWITCHES], SWITCHES_COLOR
        jmp .supported

.default_palette:
        mov di, MODE_OPTIONS
        mov ah, OPTION_KEEP_PALETTE
        jmp .store_bit
.gray_summing:
        xor al, 1
        mov di, MODE_OPTIONS
        mov ah, OPTION_GRAY_SUMMING
        jmp .store_bit
.cursor_emulation:
        mov di, VIDEO_CONTROL
        mov ah, CONTROL_EXACT_CURSOR
.store_bit:
        or [di], ah
        test al, al
        jnz .supported
        xor [di], ah
        jmp .supported

.video:
        xor al, 1
        mov dx, SUBSYSTEM_ENABLE
        out dx, al
        jmp .supported

.screen:
        mov bl, al
        shl bl, 5
        mov dx, SEQUENCER
        mov al, CLOCKING_MODE
        call read_register
        and ah, ~0x20 & 0xff
        or ah, bl
        out dx, ax
.supported:
        mov byte [bp + caller.al], 0x12
        ret
