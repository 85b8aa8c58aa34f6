; The bits of an AT's CMOS. The offsets come from the machines package.

; CMOS_DIAGNOSTIC
TIME_INVALID            equ 04h
DISK_FAILED             equ 08h
MEMORY_DIFFERS          equ 10h
EQUIPMENT_DIFFERS       equ 20h
BAD_CRC                 equ 40h         ; here a sum
POWER_LOST              equ 80h

; Either half of CMOS_DISKETTE_TYPES; the high one is drive A's.
DRIVE_360               equ 1
DRIVE_1200              equ 2
DRIVE_720               equ 3
DRIVE_1440              equ 4

; Either half of CMOS_DISK_TYPES.
EXTENDED_DISK_TYPE      equ 0Fh

; CMOS_EQUIPMENT, and bda.equipment. In the CMOS, zero is a card with its own ROM.
DISPLAY_BITS            equ 30h
DISPLAY_COLOUR          equ 20h
DISPLAY_MONOCHROME      equ 30h

; CMOS_FLAGS
HAS_RAM_AT_512_KB       equ 80h

; What the firmware must know after a warm start or a reset of the processor. The byte is reserved, and outside the sum.
CMOS_SPEED              equ 34h
  STARTS_FAST           equ 01h
  CACHE_PASSED          equ 02h
  CACHE_IS_ON           equ 04h

; The 486 boards' own choices in set-up. Zero is the default of each.
CMOS_OPTIONS            equ 2Dh
  NO_VIDEO_SHADOW       equ 01h
  LOW_SPEED_SHIFT       equ 4           ; the high half: the Enterprise's low speed, in eighths of the high

; Each drive's record at CMOS_USER_DISKS.
struc user_disk
  .cylinders:           resw 1
  .heads:               resb 1
  .precompensation:     resw 1
  .control:             resb 1
  .landing_zone:        resw 1
  .sectors:             resb 1
endstruc
