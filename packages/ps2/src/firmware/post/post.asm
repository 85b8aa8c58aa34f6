; The power-on self-test, from the reset vector to INT 19h. The steps that it calls may change any general register.

VIDEO_SEGMENT           equ 0E000h
VIDEO_INITIALIZE        equ 3
TEST_PATTERN            equ 5AA5C33Ch
CHANNEL_RESET_MS        equ 105         ; at least 100, and a nap is a little short of 1 ms

; While the ROM is on, writes to it reach the RAM beneath. Needs no stack.
%macro copy_rom 0
        mov ax, VIDEO_SEGMENT
%%half: mov ds, ax
        mov es, ax
        xor si, si
        xor di, di
        mov cx, BLOCK_BYTES / 4
        rep movsd
        add ax, BLOCK_BYTES >> 4
        jnc %%half
%endmacro

post:
        cli
        cld
        checkpoint CHECKPOINT_START
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
        out_byte BOARD_SETUP, BOARD_ENABLED

        ; Power-on has reset the cards. On a restart they may still be running, so do it first.
        in_byte KBC_STATUS
        test al, KBC_SYSTEM_FLAG
        mov al, NO_SLOT
        jz .channel
        mov al, CHANNEL_RESET
.channel:
        out_byte SLOT_SETUP, al

        checkpoint CHECKPOINT_BASE_MEMORY
        enable_board_memory
        move_rom_to_ram
        xor ax, ax
        mov es, ax
        mov ss, ax
        mov esp, STACK_TOP
        mov ax, BDA_SEGMENT
        mov ds, ax
        mov bp, [bda.reset_flag]

        ; The first 64 KB, which will hold the stack: a pattern, its inverse, then zero.
        mov eax, TEST_PATTERN
.pattern:
        xor di, di
        mov cx, BLOCK_BYTES / 4
        rep stosd
        mov cx, BLOCK_BYTES / 4
        repe scasd
        jne .no_memory
        not eax
        cmp eax, TEST_PATTERN
        jne .pattern
        xor eax, eax
        mov cx, BLOCK_BYTES / 4
        rep stosd
        mov [bda.reset_flag], bp

        checkpoint CHECKPOINT_SYSTEM_BOARD
        call note_battery
        call install_vectors
        call initialize_system_board
        call size_base_memory

        checkpoint CHECKPOINT_VIDEO
        call initialize_video
        mov si, banner
        call print_string
        call test_system_board
        sti
        call end_channel_reset

        checkpoint CHECKPOINT_CMOS
        call check_stored_configuration
        call check_time
        call configure_board
        call configure_slots

        checkpoint CHECKPOINT_MEMORY_COUNT
        call count_memory
        checkpoint CHECKPOINT_KEYBOARD
        call start_keyboard
        checkpoint CHECKPOINT_DISKETTE
        call start_diskettes
        checkpoint CHECKPOINT_PORTS
        call find_serial_ports
        call find_printers
        call find_coprocessor
        call check_equipment

        out_byte CONTROL_B, 0           ; parity and channel checks on
        call run_option_roms
        call ask_for_password
        call announce_result
        checkpoint CHECKPOINT_POST_DONE
        int 19h

.no_memory:
        error_checkpoint 201
        jmp halt_for_good

initialize_video:
        call VIDEO_SEGMENT:VIDEO_INITIALIZE
        load_segment ds, BDA_SEGMENT
        load_segment es, 0
        cld
        mov eax, [es:4 * 10h]
        mov [es:4 * BOARD_VIDEO_VECTOR], eax
        ret

end_channel_reset:
        in_byte SLOT_SETUP
        test al, CHANNEL_RESET
        jz .done
        mov cx, CHANNEL_RESET_MS
        call delay_ms
        out_byte SLOT_SETUP, NO_SLOT
.done:  ret
