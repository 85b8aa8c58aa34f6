; What the diskette service shares with programs: its status codes and the parameter table that INT 1Eh points to.

STATUS_OK               equ 00h
STATUS_BAD_REQUEST      equ 01h
STATUS_NO_ADDRESS_MARK  equ 02h
STATUS_PROTECTED        equ 03h
STATUS_NO_SECTOR        equ 04h
STATUS_CHANGED          equ 06h
STATUS_OVERRUN          equ 08h
STATUS_DMA_BOUNDARY     equ 09h
STATUS_UNKNOWN_MEDIUM   equ 0Ch
STATUS_BAD_CRC          equ 10h
STATUS_CONTROLLER       equ 20h
STATUS_SEEK_FAILED      equ 40h
STATUS_TIMEOUT          equ 80h

struc parameters
  .step_and_unload:     resb 1
  .load_and_mode:       resb 1
  .motor_off_ticks:     resb 1
  .size_code:           resb 1
  .last_sector:         resb 1
  .gap:                 resb 1
  .data_length:         resb 1
  .format_gap:          resb 1
  .filler:              resb 1
  .settle_ms:           resb 1
  .start_eighths:       resb 1          ; of a second
endstruc

; parameter_table SECTORS, GAP, FORMAT_GAP
%macro parameter_table 3
        db 0DFh, 02h, 37, 2, %1, %2, 0FFh, %3, 0F6h, 15, 4
%endmacro

; get_parameter FIELD. Reads it from the current table into AL.
%macro get_parameter 1
        mov al, parameters.%1
        call read_parameter
%endmacro

; send_parameter FIELD. Changes AL.
%macro send_parameter 1
        get_parameter %1
        call send_to_controller
%endmacro
