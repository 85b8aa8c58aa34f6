; A PS/2's own ports, and all that the BIOS services ask of a board.

DMA_FUNCTION            equ 18h
DMA_EXECUTE             equ 1Ah
  DMA_SET_ARBUS         equ 80h
  DMA_MASTER_CLEAR      equ 0D0h

WATCHDOG_COUNT          equ 44h
WATCHDOG_CONTROL        equ 47h
  WATCHDOG_LOAD         equ 10h

EXTENSION_ADDRESS_LOW   equ 74h
EXTENSION_ADDRESS_HIGH  equ 75h
EXTENSION_DATA          equ 76h

ARBITRATION             equ 90h
  ARBITRATION_LEVEL     equ 0Fh
  BUS_TIMEOUT           equ 20h
  PROCESSOR_CYCLES_ON   equ 80h
CARD_FEEDBACK           equ 91h
  CARD_WAS_SELECTED     equ 01h
CONTROL_A               equ 92h
  HOT_RESET             equ 01h
  A20_ON                equ 02h
  PASSWORD_LOCK         equ 08h
  WATCHDOG_FIRED        equ 10h
BOARD_SETUP             equ 94h
  BOARD_IN_SETUP        equ 7Fh
  BOARD_ENABLED         equ 0FFh
SLOT_SETUP              equ 96h
  NO_SLOT               equ 00h
  SLOT_IN_SETUP         equ 08h
  CHANNEL_RESET         equ 80h
SLOT_COUNT              equ 8

POS0                    equ 100h
POS1                    equ 101h
POS2                    equ 102h
  CARD_ENABLE           equ 01h
POS3                    equ 103h
POS4                    equ 104h
POS5                    equ 105h
  NO_CHANNEL_CHECK      equ 80h
POS6                    equ 106h
POS7                    equ 107h

; As in IBM's ROMs: DMA channel 3 is a fixed disk's, a second interrupt controller, a real-time clock, INT 15h function
; 4Fh, an extended data area, the Micro Channel.
FEATURES                equ 11110110b

DMA_CROSSES_64_KB       equ 1
DMA_SINGLE_MODE         equ 0           ; the mode register has no such field
HAS_MOUSE_PORT          equ 1           ; and an extended data area for its driver
HAS_AT_DRIVES           equ 0
IRQS_ARE_LEVELS         equ 1

STAGE_PORT              equ CHECKPOINT_PORT
STAGE_DETAIL_PORT       equ CHECKPOINT_DETAIL_PORT
ERROR_OPTION_ROM_CHECKSUM equ 114

; Serial 1 to Serial 8.
%define SERIAL_ADDRESSES 03F8h, 02F8h, 3220h, 3228h, 4220h, 4228h, 5220h, 5228h

BOARD_ICW1              equ 19h         ; level-triggered, cascaded

; Out: AL = a byte for write_a20_gate, in which A20_ON is the gate.
%macro read_a20_gate 0
        in_byte CONTROL_A
        and al, ~HOT_RESET
%endmacro

%define write_a20_gate out_byte CONTROL_A,

; Jumps if a card, a port, the diskette or the screen has been used since the last time. Changes AL.
%macro jump_if_devices_used 1
        in_byte CARD_FEEDBACK
        test al, CARD_WAS_SELECTED
        jnz %1
%endmacro

%macro board_int15_cases 0
        case ah, 04h, abios_service
        case ah, 05h, abios_service
        case ah, 0C3h, watchdog_service
        case ah, 0C4h, pos_service
%endmacro

%define board_int1a_cases
%define board_hot_keys
%define board_signature

; The next hot reset needs this bit to rise again. Keeps AH.
%macro after_processor_reset 0
        in_byte CONTROL_A
        and al, ~HOT_RESET
        out_byte CONTROL_A, al
%endmacro

%macro report_invalid_time 0
        show_error 163, "The clock is not set", CR, LF
%endmacro
