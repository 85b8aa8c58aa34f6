; Functions 1Ah and 1Bh: what the display is, and what state it is in.

; In: AL = 0 to read the display code into BX, or 1 to set it from BL.
display_combination:
        cmp al, 1
        ja no_service
        jb .read
        mov [DISPLAY_CODE], bl
.read:
        movzx bx, byte [DISPLAY_CODE]
        mov [bp + caller.bx], bx
        mov byte [bp + caller.al], 0x1a
        ret

STATE_BYTES equ 64

; In: BX = 0, ES:DI = room for STATE_BYTES.
state_information:
        test bx, bx
        jnz no_service
        mov di, [bp + caller.di]
        mov ax, .abilities
        stosw
        mov ax, cs
        stosw
        push si
        mov si, MODE
        mov cx, CGA_PALETTE - MODE + 1
        rep movsb
        pop si
        mov al, [LAST_ROW]
        inc al
        stosb
        mov ax, [CHARACTER_HEIGHT]
        stosw
        movzx ax, byte [DISPLAY_CODE]
        stosw
        mov ax, [cs:si + mode.colors]
        stosw
        mov al, [cs:si + mode.pages]
        stosb

        call picture_lines              ; 200, 350, 400 and 480 become 0 to 3
        mov bx, ax
        mov al, 3
        cmp bx, 480
        sbb al, 0
        cmp bx, 400
        sbb al, 0
        cmp bx, 350
        sbb al, 0
        stosb

        mov dx, SEQUENCER
        mov al, CHARACTER_MAP_SELECT
        call read_register
        call .store_block
        shr ah, 1                       ; the second block has bits 5, 3 and 2 for the first's 4, 1 and 0
        mov al, ah
        and ax, 0x1006
        shr al, 1
        or ah, al
        call .store_block

        mov al, [MODE_OPTIONS]
        and al, 0x0f
        mov ah, [CGA_MODE]              ; blinking has the same bit in both
        and ah, 0x20
        or al, ah
        test byte [VIDEO_CONTROL], CONTROL_EXACT_CURSOR
        jnz .flags_known
        or al, 0x10
.flags_known:
        stosb

        xor al, al
        mov cx, STATE_BYTES - 0x2e
        rep stosb
        mov byte [es:di - STATE_BYTES + 0x31], 3        ; 256 KB
        mov byte [bp + caller.al], 0x1b
        ret

.store_block:                           ; from bits 4, 1 and 0 of AH
        mov al, ah
        and al, 0x03
        test ah, 0x10
        jz .store
        or al, 0x04
.store:
        stosb
        ret

.abilities:
        db 0xff, 0xe0, 0x0f             ; modes 0 to 7 and Dh to 13h
        times 4 db 0
        db 0x07                         ; 200, 350 and 400 lines
        db 8, 2                         ; font blocks, and how many show at once
        db 0xff                         ; every mode on every display, and all palette and font services
        db 0x0e                         ; save and restore, blinking, the display code; no light pen
        times 4 db 0
