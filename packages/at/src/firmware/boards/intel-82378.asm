; The 486 board with the 82378IB and an 82424 host bridge. It has one speed. See ami-386xt.asm for the names.

%include "boards/i486.asm"

PCI_SPACE_ENABLE        equ 0CF8h
  PCI_KEY               equ 0F0h        ; the function's number goes in bits 3 to 1
PCI_FORWARD             equ 0CFAh
PCI_SPACE               equ 0C000h      ; the device's number goes in bits 11 to 8

HOST_BRIDGE             equ PCI_SPACE
SYSTEM_ROM_ATTRIBUTES   equ HOST_BRIDGE + 59h   ; its high half
VIDEO_ROM_ATTRIBUTES    equ HOST_BRIDGE + 5Ah   ; a half for each 16 KB of C0000h to C7FFFh
  SHADOW_READ           equ 11h
  SHADOW_WRITE          equ 22h
  HIGH_HALF             equ 0F0h
LAST_ROW_BOUNDARY       equ HOST_BRIDGE + 63h   ; the top of the board's memory, in MB

SIO                     equ PCI_SPACE + 200h
PCI_CONTROL             equ SIO + 40h
  BUFFERS_AND_INTA      equ 27h         ; both line buffers, posted writes, interrupt acknowledge
MEMCS_CONTROL           equ SIO + 44h
  MEMCS_BASE_MEMORY     equ 13h         ; on, with 512 to 640 KB
MEMCS_TOP               equ SIO + 47h   ; in units of 2 MB, less one
ISA_DECODER_CONTROL     equ SIO + 48h   ; its high half is the top of memory in MB, less one
  FORWARD_BASE_MEMORY   equ 03h
ISA_CLOCK_DIVISOR       equ SIO + 4Dh   ; bits 2 to 0 are zero for a PCI clock of 33 MHz
  RSTDRV                equ 08h
  FERR_TO_IRQ_13        equ 20h
  DECODE_ROM            equ 40h
BIOS_TIMER_BASE         equ SIO + 80h
  BIOS_TIMER_AT_78      equ 79h

CONTROL_A               equ 92h
  HOT_RESET             equ 01h

MEMORY_LIMIT            equ 10000000h
HAS_TWO_SPEEDS          equ 0

%define cache_on i486_cache_on
%define cache_off i486_cache_off

%macro open_bus_0 0
        out_byte PCI_FORWARD, 0
        out_byte PCI_SPACE_ENABLE, PCI_KEY
%endmacro

; configure PORT, VALUE, ... Writes bytes of configuration space. Needs no stack. Changes AL and DX.
%macro configure 2-*
        open_bus_0
  %rep %0 / 2
        out_byte %1, %2
    %rotate 2
  %endrep
        out_byte PCI_SPACE_ENABLE, 0
%endmacro

; Unlike an AT, this board can reset its cards at a restart.
%macro board_start 0
        i486_cache_off
        configure SYSTEM_ROM_ATTRIBUTES, 0, VIDEO_ROM_ATTRIBUTES, 0
        configure PCI_CONTROL, BUFFERS_AND_INTA, BIOS_TIMER_BASE, BIOS_TIMER_AT_78
        configure ISA_CLOCK_DIVISOR, DECODE_ROM | RSTDRV
        mov cx, LOOPS_PER_MS
        loop $
        configure ISA_CLOCK_DIVISOR, DECODE_ROM | FERR_TO_IRQ_13
        out_byte CONTROL_A, 0
%endmacro

; The next hot reset needs this bit to rise again. Keeps AH.
%macro after_processor_reset 0
        in_byte CONTROL_A
        and al, ~HOT_RESET
        out_byte CONTROL_A, al
        i486_restore_cache
%endmacro

%macro board_shadow_system_rom 0
        configure SYSTEM_ROM_ATTRIBUTES, SHADOW_WRITE & HIGH_HALF
        copy_to_shadow ROM_SEGMENT, 10000h
        configure SYSTEM_ROM_ATTRIBUTES, SHADOW_READ & HIGH_HALF
%endmacro

%macro board_shadow_video_rom 0
        call read_options
        test al, NO_VIDEO_SHADOW
        jnz %%done
        configure VIDEO_ROM_ATTRIBUTES, SHADOW_WRITE
        copy_to_shadow FIRST_ROM_SEGMENT, VIDEO_ROM_BYTES
        configure VIDEO_ROM_ATTRIBUTES, SHADOW_READ
%%done:
%endmacro

%define board_configure_slots call open_memory_to_isa
%define board_factory_test
%define board_setup_questions call ask_for_video_shadow
%define board_setup_summary call show_video_shadow
%define board_nmi_cases
%define board_int15_cases
%define board_int1a_cases case ah, 0B1h, pci_service
%define board_signature

read_cache_kb:
        mov ax, I486_CACHE_KB
        ret

set_cache:
        jmp switch_cache

; Tells the SIO where the board's memory is. DMA and ISA masters reach it only there.
open_memory_to_isa:
        cli
        open_bus_0
        in_byte LAST_ROW_BOUNDARY
        dec al
        mov bl, al
        shr bl, 1
        cmp al, 0Fh
        jbe .below_16_mb
        mov al, 0Fh
.below_16_mb:
        shl al, 4
        or al, FORWARD_BASE_MEMORY
        mov bh, al
        configure MEMCS_TOP, bl, MEMCS_CONTROL, MEMCS_BASE_MEMORY, ISA_DECODER_CONTROL, bh
        sti
        ret

%include "services/int1a-pci.asm"
