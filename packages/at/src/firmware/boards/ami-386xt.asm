; The AMI-386XT: two speeds, and a cache that works only at the higher.
;
; Each board defines the names below. board_start, cache_on and cache_off run with no stack, and change EAX and DX.

CACHE_PORT              equ 460h
SPEED_PORT              equ 461h

MEMORY_LIMIT            equ 0FE0000h    ; the ROM shows again from here
LOOPS_PER_MS            equ 1200        ; of LOOP, at the higher speed
HAS_TWO_SPEEDS          equ 1

%define cache_on out_byte CACHE_PORT, 1
%define cache_off out_byte CACHE_PORT, 0

; Only power-on shows switch 4, through the speed that it sets.
%macro board_start 0
        cache_off
        in_byte KBC_STATUS
        test al, KBC_SYSTEM_FLAG
        jnz %%restart
        out_byte CMOS_ADDRESS, NMI_MASKED | CMOS_SPEED
        in_byte SPEED_PORT
        and al, STARTS_FAST
        out_byte CMOS_DATA, al
%%restart:
        out_byte CMOS_ADDRESS, NMI_MASKED | CMOS_SPEED
        in_byte CMOS_DATA
        and al, STARTS_FAST
        out_byte SPEED_PORT, al
%endmacro

%define after_processor_reset
%define board_shadow_system_rom
%define board_shadow_video_rom
%define board_configure_slots
%define board_factory_test
%define board_setup_questions
%define board_setup_summary
%define board_nmi_cases
%define board_int15_cases
%define board_int1a_cases
%define board_signature

; Out: AX.
read_cache_kb:
        mov ax, 64
        ret

; In: AL = 1 for fast, or 0. The cache follows. Changes EAX and DX.
set_speed:
        out_byte SPEED_PORT, al
; In: AL = 1 for on, or 0. Changes EAX and DX.
set_cache:
        mov ah, al
        in_byte SPEED_PORT
        and al, ah
        jmp switch_cache
