; The box of devices under the menus: the drives as set-up has them, and the rest as POST has found it.

DEVICES_ROW             equ 15
DEVICE_ROWS             equ 6

; device_line ROW, COLUMN. In the box. Changes DX.
%macro device_line 2
        mov dx, (DEVICES_ROW + 1 + %1) << 8 | 2 + 40 * %2
        call move_cursor
%endmacro

show_devices:
        mov bx, cell(DEVICES_ROW, 0)
        mov cx, DEVICE_ROWS << 8 | SCREEN_COLUMNS - 2
        call put_box
        add bx, cell(0, 2)
        mov ah, BRIGHT_TEXT
        put " Devices "
%assign unit 0
%rep 2
        mov di, unit
        device_line unit, 0
        call show_drives.disk
        device_line (2 + unit), 0
        call show_drives.diskette
  %assign unit unit + 1
%endrep
%undef unit

        device_line 4, 0
        print "Serial ports:    "
        mov si, bda.serial_ports
        mov cx, MAX_SERIAL_PORTS
        call .ports
        device_line 5, 0
        print "Printer ports:   "
        mov si, bda.printer_ports
        mov cx, MAX_PRINTERS
        call .ports

        call note_equipment
        device_line 0, 1
        print "Base memory:      "
        print_value [new_cmos + CMOS_BASE_KB]
        print " KB"
        device_line 1, 1
        print "Extended memory:  "
        print_value [new_cmos + CMOS_EXTENDED_KB]
        print " KB"
        device_line 2, 1
        print "Coprocessor:      "
        test byte [bda.equipment], HAS_COPROCESSOR
        jnz .fitted
        print "none"
        jmp .display
.fitted:
        print "fitted"
.display:
        device_line 3, 1
        print "Display:          "
        call display_kind
        case al, DISPLAY_MONOCHROME, .monochrome
        print "colour"
        ret
.monochrome:
        print "monochrome"
        ret

; In: SI = their addresses, CX = the room for them.
.ports: cmp word [si], 0
        jne .port
        print " none"
        ret
.port:  lodsw
        case ax, 0, .listed
        print " "
        xchg al, ah
        call print_digit
        mov al, ah
        call print_two_digits
        print "h"
        loop .port
.listed:
        ret
