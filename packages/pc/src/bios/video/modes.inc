; Functions 00h and 0Fh: the video mode.

; In: AL = mode. Out: CS:SI = its record; for an unknown mode, that of mode 3 and carry set.
find_mode:
        mov si, modes
.next:
        cmp al, [cs:si + mode.number]
        je .found
        add si, mode_size
        cmp si, modes.end
        jb .next
        mov si, modes
        stc
.found:
        ret

; In: AL = mode, with bit 7 set to keep the video memory.
set_mode:
        mov ah, al
        and ax, CONTROL_KEEP_MEMORY << 8 | 0x7f
        call find_mode
        jc no_service
        mov [MODE], al
        and byte [VIDEO_CONTROL], ~(CONTROL_KEEP_MEMORY | CONTROL_MONOCHROME) & 0xff
        or [VIDEO_CONTROL], ah

        call find_parameters
        call load_registers
        call note_mode
        test byte [MODE_OPTIONS], OPTION_KEEP_PALETTE
        jnz .palette_set
        call load_default_palette
.palette_set:
        test byte [VIDEO_CONTROL], CONTROL_KEEP_MEMORY
        jnz .cleared
        call clear_memory
.cleared:
        mov al, [CHARACTER_HEIGHT]
        call find_rom_font
        cmp byte [cs:si + mode.layout], TEXT
        jne set_graphics_font_vector
        call set_graphics_font_vector
        mov bh, al
        xor bl, bl
        call load_whole_font
        mov cx, 0x0607
        jmp set_cursor_shape

; Out: ES:BX = the mode's entry in the parameter table, which a program may have replaced.
find_parameters:
        call wanted_scan_lines
        movzx ax, byte [cs:si + bx + mode.parameters]
        imul ax, parameters_size
        les bx, [SAVE_POINTER]
        les bx, [es:bx]
        add bx, ax
        ret

; Out: BX = 0, 1 or 2 for text in 200, 350 or 400 lines.
wanted_scan_lines:
        mov bx, 2
        test byte [MODE_OPTIONS], OPTION_400_LINES
        jnz .done
        dec bx
        test byte [MODE_OPTIONS], OPTION_200_LINES
        jz .done
        dec bx
.done:
        ret

; Fills in the data area. In: ES:BX = parameters.
note_mode:
        movzx ax, byte [es:bx + parameters.columns]
        mov [COLUMNS], ax
        mov al, [es:bx + parameters.height]
        mov [CHARACTER_HEIGHT], ax
        mov al, [es:bx + parameters.last_row]
        mov [LAST_ROW], al
        mov ax, [es:bx + parameters.page_bytes]
        mov [PAGE_BYTES], ax
        mov al, [cs:si + mode.cga_mode]
        mov [CGA_MODE], al
        mov byte [CGA_PALETTE], 0x30

        push ds
        pop es
        mov di, PAGE_START              ; the eight cursors and the cursor's shape follow it
        mov cx, 10
        xor ax, ax
        rep stosw
        mov [ACTIVE_PAGE], al

        and byte [EQUIPMENT], ~EQUIPMENT_MONOCHROME & 0xff
        or byte [EQUIPMENT], EQUIPMENT_COLOR
        cmp word [CRTC_PORT], CRTC_COLOR
        je .done
        or byte [EQUIPMENT], EQUIPMENT_MONOCHROME
        or byte [VIDEO_CONTROL], CONTROL_MONOCHROME
.done:
        ret

clear_memory:
        mov es, [cs:si + mode.segment]
        xor di, di
        mov ax, 0x0720
        mov cx, 0x4000
        cmp byte [cs:si + mode.layout], CGA
        jb .fill
        mov ax, 0
        je .fill
        mov cx, 0x8000
.fill:
        rep stosw
        ret

; Out: AL = mode, AH = columns, BH = active page.
get_mode:
        mov al, [VIDEO_CONTROL]
        and al, CONTROL_KEEP_MEMORY
        or al, [MODE]
        mov ah, [COLUMNS]
        mov [bp + caller.ax], ax
        mov al, [ACTIVE_PAGE]
        mov [bp + caller.bh], al
        ret
