; An AT's own ports, and all that the BIOS services ask of a board. boards/ holds what the three boards do differently.

DMA_LOW_COMMAND         equ 08h
DMA_LOW_MASTER_CLEAR    equ 0Dh
DMA_PAGES               equ 81h         ; to 8Fh
DMA_HIGH_BASE           equ 0C0h        ; its registers are at even ports
DMA_HIGH_MASK           equ 0D4h
DMA_HIGH_MODE           equ 0D6h
  DMA_CASCADE_MODE      equ 0C0h
DMA_HIGH_MASTER_CLEAR   equ 0DAh

TIMER1_COUNT            equ 41h
  REFRESH_COUNT         equ 18          ; 15 us
  TIMER2_GATE           equ 01h         ; in CONTROL_B

KBC_UNLOCKED            equ 10h         ; in KBC_STATUS
KBC_IGNORE_LOCK         equ 08h         ; in the command byte
KBC_INTERFACE_TEST      equ 0ABh
KBC_READ_INPUT_PORT     equ 0C0h
  KBC_MONOCHROME        equ 40h
A20_ON                  equ 02h

IRQ_FIXED_DISK          equ 1 << 14

POST_CODE_PORT          equ 80h
STAGE_PORT              equ POST_CARD_STAGE_PORT
STAGE_DETAIL_PORT       equ POST_CARD_DETAIL_PORT

MODEL                   equ 0FCh
SUBMODEL                equ 01h
REVISION                equ 00h
; A second interrupt controller, a real-time clock, INT 15h function 4Fh.
FEATURES                equ 01110000b

DMA_CROSSES_64_KB       equ 0
DMA_SINGLE_MODE         equ 40h
HAS_MOUSE_PORT          equ 0
HAS_AT_DRIVES           equ 1
IRQS_ARE_LEVELS         equ 0

BOARD_ICW1              equ 11h         ; edge-triggered, cascaded

%define SERIAL_ADDRESSES 03F8h, 02F8h, 03E8h, 02E8h

; POST's own data, in bytes of the data area that no program reads.
post_flags              equ 12h
  WARM_POST             equ 01h
  SKIP_MEMORY_TEST      equ 02h
  SETUP_WANTED          equ 04h
  SETUP_ADVISED         equ 08h
  STRAY_INTERRUPT       equ 10h
  HAS_VIDEO_ROM         equ 20h
  HAS_DISPLAY           equ 40h
drives_found            equ 16h         ; bit 0 for A, bit 1 for B
pending_errors          equ 0B4h        ; a doubleword: bit N is error FIRST_WAITING_ERROR + N
after_video_rom         equ 0B8h        ; the segment at which the scan for option ROMs goes on
faulty_block            equ 0BAh        ; the high word of its address

; post_code VALUE. AMI's checkpoints. Changes AL.
%macro post_code 1
        out_byte POST_CODE_PORT, %1
%endmacro

%define error_bit(number) (1 << (number - FIRST_WAITING_ERROR))

; note_error NUMBER. It is shown later, by show_errors. Changes the flags.
%macro note_error 1
        or dword [pending_errors], error_bit(%1)
%endmacro

; Out: AL = A20_ON or 0.
%define read_a20_gate call probe_a20

; Changes AL.
%macro write_a20_gate 1
  %ifnidni %1, al
        mov al, %1
  %endif
        call set_a20
%endmacro

; An ISA card gives no feedback, so this asks the POST card. With none there it always jumps. Changes AL.
%macro jump_if_devices_used 1
        in_byte STAGE_PORT
        test al, 1
        jnz %1
%endmacro

%define board_hot_keys jump_if_hot_key

; In: AL = a make code, CL = the shift state. Changes CH.
%macro jump_if_hot_key 0
        mov ch, cl
        not ch
        test ch, CTRL | ALT
        jnz %%other
        case al, SCAN_KEYPAD_PLUS, hot_key
        case al, SCAN_KEYPAD_MINUS, hot_key
%%other:
%endmacro

%define report_invalid_time note_error ERROR_TIME_NOT_SET
