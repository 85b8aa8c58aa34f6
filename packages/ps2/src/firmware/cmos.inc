; The RT/CMOS RAM and its 2 KB extension.

CMOS_DIAGNOSTIC         equ 0Eh
  ADAPTER_TIMED_OUT     equ 01h
  ADAPTERS_DIFFER       equ 02h
  TIME_INVALID          equ 04h
  MEMORY_DIFFERS        equ 10h
  EQUIPMENT_DIFFERS     equ 20h
  BAD_CRC               equ 40h
  POWER_LOST            equ 80h
CMOS_SHUTDOWN           equ 0Fh
CMOS_DISKETTE_TYPES     equ 10h
  DRIVE_B_TYPE          equ 0Fh
CMOS_EQUIPMENT          equ 14h
CMOS_BASE_KB            equ 15h
CMOS_EXTENDED_KB        equ 17h
CMOS_BOARD_POS2         equ 31h
CMOS_FOUND_EXTENDED_KB  equ 35h
CMOS_CENTURY            equ 37h
CMOS_PASSWORD           equ 38h
PASSWORD_LENGTH         equ 7

; Each CRC follows its data, high byte first, so that a run over both gives zero.
CMOS_CHECKED_START      equ 10h
CMOS_CHECKED_END        equ 34h
EXTENSION_CHECKED_END   equ 163h

; The extension starts with one of these for each slot.
struc slot_record
  .id:                  resw 1
  .pos_count:           resb 1
  .pos:                 resb 4
                        resb 28
endstruc
