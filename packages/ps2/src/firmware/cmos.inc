; The RT/CMOS RAM and its 2 KB extension. The offsets come from the machines package.

; CMOS_DIAGNOSTIC
ADAPTER_TIMED_OUT     equ 01h
ADAPTERS_DIFFER       equ 02h
TIME_INVALID          equ 04h
MEMORY_DIFFERS        equ 10h
EQUIPMENT_DIFFERS     equ 20h
BAD_CRC               equ 40h
POWER_LOST            equ 80h

DRIVE_B_TYPE            equ 0Fh         ; in CMOS_DISKETTE_TYPES
PASSWORD_LENGTH         equ 7

; Each CRC follows its data, high byte first, so that a run over both gives zero.
CMOS_CHECKED_START      equ CMOS_DISKETTE_TYPES
CMOS_CHECKED_END        equ CMOS_CRC + 2
EXTENSION_CHECKED_END   equ EXTENSION_CRC + 2
