; The power-on self-test, from the reset vector to INT 19h. The steps that it calls may change any general register.
; The order and the codes at port 80h are those of AMI's ROMs before April 1990.

SETUP_OFFER_TICKS       equ 18
KEY_ESCAPE              equ 1Bh

post:
        cli
        cld
        park_cmos_address NMI_MASKED | RTC_D
        checkpoint CHECKPOINT_START
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
        board_start
        jmp test_before_memory

; Here the first 64 KB are clear and hold the stack. BL = post_flags, and BH is not zero if counter 2 has failed.
post_with_memory:
        mov [post_flags], bl
        push bx
        board_shadow_system_rom
        checkpoint CHECKPOINT_SYSTEM_BOARD
        call note_battery
        call install_vectors
        call look_for_stray_interrupt
        post_code 13h
        call start_keyboard_controller
        post_code 14h
        call test_cmos_ram
        post_code 15h
        call check_stored_configuration
        post_code 16h

        checkpoint CHECKPOINT_VIDEO
        call start_display
        mov si, banner
        call print_string
        post_code 22h
        pop bx
        call start_interrupts

        checkpoint CHECKPOINT_MEMORY_COUNT
        post_code 30h
        call test_a20
        call test_protected_mode
        call count_memory
        call start_cache
        post_code 40h
        write_a20_gate 0
        post_code 41h
        call start_dma
        board_factory_test

        checkpoint CHECKPOINT_KEYBOARD
        post_code 70h
        call start_keyboard
        post_code 73h
        call check_time
        call offer_setup
        push word [bda.ticks]
        post_code 74h
        call start_diskettes
        post_code 76h
        call start_fixed_disks
        post_code 7Dh
        call check_memory_size
        call check_key_lock
        pop bx
        call end_setup_offer
        call show_errors

        post_code 7Fh
        board_configure_slots
        out_byte CONTROL_B, 0           ; parity and channel checks on
        mov bx, [after_video_rom]
        call run_option_roms_from
        post_code 81h
        checkpoint CHECKPOINT_PORTS
        call find_printers
        post_code 82h
        call find_serial_ports
        post_code 83h
        call find_coprocessor
        post_code 84h

        post_code 85h
        call announce_result
        test byte [post_flags], SETUP_WANTED
        jz .boot
        call choose_setup
.boot:  mov byte [post_flags], 0
        post_code 86h
        call run_system_extension
        post_code 00h
        checkpoint CHECKPOINT_POST_DONE
        int 19h

; A ROM at E0000h has no length in its header, but fills 64 KB. With a wrong sum it is passed over, as on an AT.
run_system_extension:
        mov bx, END_ROM_SEGMENT
        mov es, bx
        cmp word [es:option_rom.signature], ROM_SIGNATURE
        jne .done
        mov cx, BLOCK_BYTES / ROM_BLOCK_BYTES
        call sum_option_rom
        jz call_option_rom
.done:  ret

offer_setup:
        call read_post_keys
        and byte [post_flags], ~SETUP_WANTED
        print "Press Del for set-up or diagnostics.", CR, LF, LF
        checkpoint CHECKPOINT_SETUP_OFFERED
        ret

; In: BX = the tick count when it was made.
end_setup_offer:
        call read_post_keys
        test byte [post_flags], SETUP_WANTED
        jnz .done
        mov ax, [bda.ticks]
        sub ax, bx
        cmp ax, SETUP_OFFER_TICKS
        jae .done
        hlt
        jmp end_setup_offer
.done:  checkpoint CHECKPOINT_DISKETTE  ; the offer is over
        ret

; Empties the key buffer, and notes Esc and Del. Changes AX.
read_post_keys:
        mov ah, 01h
        int 16h
        jz .done
        mov ah, READ_KEY
        int 16h
        case al, KEY_ESCAPE, .escape
        cmp ah, SCAN_DELETE
        jne read_post_keys
        or byte [post_flags], SETUP_WANTED
        jmp read_post_keys
.escape:
        or byte [post_flags], SKIP_MEMORY_TEST
        jmp read_post_keys
.done:  ret
