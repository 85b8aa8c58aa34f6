; The entry points and tables that every PC BIOS keeps at the same addresses, because programs use them directly.

%macro at_address 1
        times %1 - ($ - $$) db 0FFh
%endmacro

; entry ADDRESS, NAME, HANDLER
%macro entry 3
        at_address %1
%2:     jmp near %3
%endmacro

        entry 0E05Bh, entry_reset, reset
        entry 0E2C3h, entry_int02, nmi
%if HAS_AT_DRIVES
        entry 0E3FEh, entry_fixed_disk, fixed_disk_service
drive_types:
        drive_type_table
%else
        entry 0E3FEh, entry_fixed_disk, diskette_service
%endif
        entry 0E6F2h, entry_int19, boot

        at_address 0E6F5h
configuration_table:
        dw 8
        db MODEL, SUBMODEL, REVISION, FEATURES, 0, 0, 0, 0

        at_address 0E729h
        dw BAUD_DIVISORS

        entry 0E739h, entry_int14, serial_service
        entry 0E82Eh, entry_int16, keyboard_service
        entry 0E987h, entry_int09, keyboard_interrupt
        entry 0EC59h, entry_int13, diskette_service
        entry 0EF57h, entry_int0e, diskette_interrupt

        at_address 0EFC7h
diskette_table_1440:
        parameter_table 18, 1Bh, 6Ch

        entry 0EFD2h, entry_int17, printer_service

        at_address 0F065h
        int BOARD_VIDEO_VECTOR
        iret

        entry 0F841h, entry_int12, memory_size_service
        entry 0F84Dh, entry_int11, equipment_service
        entry 0F859h, entry_int15, system_service

; The first 128 glyphs of the video BIOS's 8 by 8 font. Each glyph there is one DB line, which this macro filters.
        at_address 0FA6Eh
graphics_font:
[warning -macro-params]
%macro db 8
  %if $ - graphics_font < 128 * 8
        db %{1:8}
  %endif
%endmacro
%include "bios/video/fonts/8x8.inc"
%unmacro db 8

        entry 0FE6Eh, entry_int1a, clock_service
        entry 0FEA5h, entry_int08, timer_interrupt

        at_address 0FF53h
entry_iret:
        iret
        entry 0FF54h, entry_int05, print_screen

        board_signature

        at_address 0FFF0h
        jmp ROM_SEGMENT:entry_reset
        db "12/18/26"
        at_address 0FFFEh
        db MODEL
        db 0                            ; becomes the checksum
