; INT 17h: the parallel ports. In: DX = the printer's number. Out: AH = its status. Here SI is its address.
; For a printer that is not there, as in IBM's BIOS, no register changes.

PRINTER_WRITE           equ 00h
MAX_PRINTERS            equ 3
PRINTER_RESET_REFRESHES equ 66          ; about 1 ms

PRINTER_STATUS          equ 1
  PRINTER_TIMED_OUT     equ 01h         ; only in the status that is returned
  PRINTER_ERROR         equ 08h
  PRINTER_NO_PAPER      equ 20h
  PRINTER_ACKNOWLEDGE   equ 40h
  PRINTER_NOT_BUSY      equ 80h
  PRINTER_STATUS_BITS   equ 0F8h
PRINTER_CONTROL         equ 2
  PRINTER_STROBE        equ 01h
  PRINTER_NOT_RESET     equ 04h
  PRINTER_SELECT        equ 08h

printer_service:
        enter_service
        sti
        cmp dx, MAX_PRINTERS
        jae leave_service
        mov di, dx
        imul si, dx, 2
        mov si, [bda.printer_ports + si]
        test si, si
        jz leave_service
        xor cl, cl
        case ah, PRINTER_WRITE, .write
        case ah, 01h, .initialize
        case ah, 02h, .status
        jmp leave_service

.write: mov dx, si
        out dx, al
        lea dx, [si + PRINTER_STATUS]
        mov ah, PRINTER_NOT_BUSY
        mov bl, [bda.printer_timeouts + di]
        call wait_for_port
        setc cl                         ; PRINTER_TIMED_OUT
        jc .status
        lea dx, [si + PRINTER_CONTROL]
        mov al, PRINTER_SELECT | PRINTER_NOT_RESET | PRINTER_STROBE
        out dx, al
        jmp .idle

.initialize:
        lea dx, [si + PRINTER_CONTROL]
        mov al, PRINTER_SELECT
        out dx, al
        mov cx, PRINTER_RESET_REFRESHES
        call wait_refreshes             ; leaves CL = 0
.idle:  mov al, PRINTER_SELECT | PRINTER_NOT_RESET
        out dx, al

.status:
        lea dx, [si + PRINTER_STATUS]
        in al, dx
        and al, PRINTER_STATUS_BITS
        xor al, PRINTER_ACKNOWLEDGE | PRINTER_ERROR     ; both are active low at the port
        or al, cl
        mov [bp + caller.ah], al
        jmp leave_service
