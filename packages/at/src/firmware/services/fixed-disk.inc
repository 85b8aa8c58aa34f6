; What the fixed disk service shares with programs: more status codes, and the tables that INT 41h and 46h point to.

STATUS_RESET_FAILED     equ 05h
STATUS_BAD_SECTOR       equ 0Ah
STATUS_NOT_READY        equ 0AAh
STATUS_UNDEFINED        equ 0BBh
STATUS_WRITE_FAULT      equ 0CCh

DISKETTE_VECTOR         equ 40h
FIRST_DISK_VECTOR       equ 41h
SECOND_DISK_VECTOR      equ 46h

struc disk_table
  .cylinders:           resw 1
  .heads:               resb 1
                        resw 1
  .precompensation:     resw 1
                        resb 1
  .control:             resb 1
                        resb 3
  .landing_zone:        resw 1
  .sectors:             resb 1
                        resb 1
endstruc

MORE_THAN_8_HEADS       equ 08h         ; in disk_table.control

; DISK_TYPES has the cylinders, heads, precompensation and landing zone of each type.
%define drive_type_table disk_tables DISK_TYPES

%macro disk_tables 4-*
  %rep %0 / 4
        dw %1
        db %2, 0, 0
        dw %3
        db 0, (%2 > 8) * MORE_THAN_8_HEADS, 0, 0, 0
        dw %4
        db (%1 > 0) * DISK_TYPE_SECTORS, 0
    %rotate 4
  %endrep
%endmacro

; get_geometry FIELD. Reads the word there, in the table of drive DI, into AX.
%macro get_geometry 1
        mov al, disk_table.%1
        call read_disk_table
%endmacro
