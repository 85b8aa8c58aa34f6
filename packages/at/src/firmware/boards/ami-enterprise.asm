; The AMI 486 Enterprise: two speeds, a cache module, shadow RAM and the EISA slots. See ami-386xt.asm for the names.

%include "boards/i486.asm"

BOARD_CONTROL           equ 0C90h
  BOARD_FAST            equ 01h
  BOARD_CACHE_ON        equ 02h
  SYSTEM_SHADOW_ON      equ 04h
  VIDEO_SHADOW_ON       equ 08h
  CACHE_SIZE_BITS       equ 30h         ; in units of 64 KB

SLOW_COUNT              equ 4Ah
SECOND_TIMER_CONTROL    equ 4Bh
  SLOW_ONE_SHOT         equ 92h         ; counter 2, low byte only, mode 1
  BCLKS_PER_EIGHTH      equ 15          ; of the time between two refreshes
  DEFAULT_EIGHTHS       equ 2
  FAIL_SAFE_STOPPED     equ 30h         ; counter 0, mode 0, waiting for a count

EDGE_OR_LEVEL           equ 4D0h        ; and 4D1h

EXTENDED_NMI            equ 461h
  BUS_RESET             equ 01h
  BUS_TIMEOUT_NMI_ON    equ 08h
  BUS_TIMED_OUT         equ 40h
  FAIL_SAFE_RAN_OUT     equ 80h
LAST_MASTER             equ 464h

; In the keyboard controller's input port, and the commands that work the LED.
KBC_LED_DARK            equ 01h
KBC_NO_FACTORY_TEST     equ 20h
KBC_LIGHT_LED           equ 0B0h
KBC_DARKEN_LED          equ 0B8h

%define BOARD_ERRORS error_bit(ERROR_CACHE) | error_bit(ERROR_CMOS_RAM) | error_bit(ERROR_DMA) | error_bit(ERROR_MEMORY)

MEMORY_LIMIT            equ 10000000h
HAS_TWO_SPEEDS          equ 1

; change_board_control BITS_TO_CLEAR, BITS_TO_SET. Changes AL and DX.
%macro change_board_control 2
        in_byte BOARD_CONTROL
        and al, ~(%1)
        or al, %2
        out dx, al
%endmacro

%macro cache_on 0
        change_board_control 0, BOARD_CACHE_ON
        i486_cache_on
%endmacro

%macro cache_off 0
        i486_cache_off
        change_board_control BOARD_CACHE_ON, 0
%endmacro

; Unlike an AT, this board can reset its cards at a restart.
%macro board_start 0
        i486_cache_off
        out_byte BOARD_CONTROL, BOARD_FAST
        out_byte SECOND_TIMER_CONTROL, FAIL_SAFE_STOPPED
        out_byte SECOND_TIMER_CONTROL, SLOW_ONE_SHOT
        out_byte SLOW_COUNT, (8 - DEFAULT_EIGHTHS) * BCLKS_PER_EIGHTH
        out_byte EDGE_OR_LEVEL, 0
        out_byte EDGE_OR_LEVEL + 1, al
        out_byte EXTENDED_NMI, BUS_RESET
        mov cx, LOOPS_PER_MS
        loop $
        out_byte EXTENDED_NMI, 0
%endmacro

%define after_processor_reset i486_restore_cache

%macro board_shadow_system_rom 0
        copy_to_shadow ROM_SEGMENT, 10000h
        change_board_control 0, SYSTEM_SHADOW_ON
%endmacro

%macro board_shadow_video_rom 0
        call read_options
        test al, NO_VIDEO_SHADOW
        jnz %%done
        copy_to_shadow FIRST_ROM_SEGMENT, VIDEO_ROM_BYTES
        change_board_control 0, VIDEO_SHADOW_ON
%%done:
%endmacro

%macro board_nmi_cases 0
        in_byte EXTENDED_NMI
        test al, FAIL_SAFE_RAN_OUT
        jnz fail_safe_nmi
        test al, BUS_TIMED_OUT
        jnz bus_timeout_nmi
%endmacro

%define board_factory_test call loop_factory_test
%define board_setup_questions call ask_for_options
%define board_setup_summary call show_options
%define board_int15_cases case ah, 0D8h, eisa_service
%define board_int1a_cases

%macro board_configure_slots 0
        call set_low_speed
        call configure_eisa_slots
%endmacro

%macro board_signature 0
        at_address 0FFD9h
        db "EISA"
%endmacro

read_cache_kb:
        push dx
        in_byte BOARD_CONTROL
        pop dx
        and ax, CACHE_SIZE_BITS
        shl ax, 2
        jnz .done
        mov al, I486_CACHE_KB
.done:  ret

set_speed:
        mov ah, al
        change_board_control BOARD_FAST, ah
        ret

set_cache:
        jmp switch_cache

; In: AL = CMOS_OPTIONS. Out: AX.
low_speed_eighths:
        shr al, LOW_SPEED_SHIFT
        and ax, 7
        jnz .done
        mov al, DEFAULT_EIGHTHS
.done:  ret

; At the low speed, each refresh holds the processor for this count.
set_low_speed:
        call read_options
        call low_speed_eighths
        sub ax, 8
        imul ax, -BCLKS_PER_EIGHTH
        out_byte SLOW_COUNT, al
        ret

ask_for_options:
        call ask_for_video_shadow
        ask_number "The low speed, in eighths of the high", 1, 7
        shl al, LOW_SPEED_SHIFT
        or [new_cmos + CMOS_OPTIONS], al
        ret

show_options:
        call show_video_shadow
        print "Low speed:        "
        mov al, [new_cmos + CMOS_OPTIONS]
        call low_speed_eighths
        call print_number
        print "/8", CR, LF
        ret

; With the factory's jumper, the board's own tests repeat for ever. Each clean pass changes the LED.
loop_factory_test:
        mov ah, KBC_KEYBOARD_OFF | KBC_SYSTEM_FLAG
        call write_command_byte
        mov al, KBC_READ_INPUT_PORT
        call ask_8042
        test al, KBC_NO_FACTORY_TEST
        jz .again
        ret
.again: test dword [pending_errors], BOARD_ERRORS
        jnz restart_cold
        test al, KBC_LED_DARK
        mov al, KBC_LIGHT_LED
        jnz .change
        mov al, KBC_DARKEN_LED
.change:
        call write_8042_command
        jmp restart_cold

fail_safe_nmi:
        call print_new_line
        show_error ERROR_FAIL_SAFE, "The fail-safe timer ran out"
        jmp announce_halt

bus_timeout_nmi:
        call print_new_line
        show_error ERROR_BUS_TIMEOUT, "A bus master kept the bus too long"
        in_byte LAST_MASTER
        not al                          ; the last master's bit is the clear one
        movzx eax, al
        bsf ax, ax
        jz announce_halt
        inc ax
        print ": slot "
        call print_decimal
        jmp announce_halt

%include "boards/eisa-store.asm"
%include "boards/eisa-slots.asm"
%include "services/int15-eisa.asm"
