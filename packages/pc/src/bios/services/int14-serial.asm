; INT 14h: the serial ports, polled. In: DX = the port's number. Here SI is its address.
; For a port that is not there, as in IBM's BIOS, no register changes.

UART_DATA               equ 0
UART_INTERRUPT_ENABLE   equ 1
UART_INTERRUPT_ID       equ 2
UART_LINE_CONTROL       equ 3
  UART_FORMAT_BITS      equ 1Fh
  UART_DIVISOR_ACCESS   equ 80h
UART_MODEM_CONTROL      equ 4
  UART_DTR              equ 01h
  UART_RTS              equ 02h
UART_LINE_STATUS        equ 5
  UART_DATA_READY       equ 01h
  UART_ERRORS           equ 1Eh
  UART_CAN_SEND         equ 20h
UART_MODEM_STATUS       equ 6
  UART_CTS              equ 10h
  UART_DSR              equ 20h

SERIAL_TIMED_OUT        equ 80h
FASTEST_BAUD_CODE       equ 8

; For 110 to 9600 baud. Function 04h adds 19200.
%define BAUD_DIVISORS   1047, 768, 384, 192, 96, 48, 24, 12
baud_divisors:
        dw BAUD_DIVISORS, 6

; For function 04h: the line control bits for no, odd, even, stick odd and stick even parity.
parity_bits:
        db 00h, 08h, 18h, 28h, 38h
.end:

serial_service:
        enter_service
        sti
        cmp dx, MAX_SERIAL_PORTS
        jae leave_service
        mov di, dx
        imul si, dx, 2
        mov si, [bda.serial_ports + si]
        test si, si
        jz leave_service
        case ah, 00h, .initialize
        case ah, 01h, .send
        case ah, 02h, .receive
        case ah, 03h, .status
        case ah, 04h, .initialize_extended
        case ah, 05h, .modem_control
        jmp leave_service

.timed_out:
        or al, SERIAL_TIMED_OUT
        mov [bp + caller.ah], al
        jmp leave_service

; In: AL = the baud code in bits 7-5, and the line control bits below it.
.initialize:
        mov cl, al
        shr cl, 5
        and al, UART_FORMAT_BITS
        mov ch, al
        jmp .program

; In: AL = 1 to send a break, BH = parity, BL = stop bits less one, CH = data bits less five, CL = the baud code.
.initialize_extended:
        cmp cl, FASTEST_BAUD_CODE
        ja .status
        cmp bh, parity_bits.end - parity_bits
        jae .status
        and ch, 3
        and al, 1
        shl al, 6
        or ch, al
        and bl, 1
        shl bl, 2
        or ch, bl
        movzx bx, bh
        or ch, [cs:parity_bits + bx]

; In: CL = the baud code, CH = the line control byte.
.program:
        lea dx, [si + UART_LINE_CONTROL]
        mov al, UART_DIVISOR_ACCESS
        out dx, al
        movzx bx, cl
        shl bx, 1
        mov ax, [cs:baud_divisors + bx]
        mov dx, si
        out dx, al
        inc dx
        mov al, ah
        out dx, al
        lea dx, [si + UART_LINE_CONTROL]
        mov al, ch
        out dx, al
        lea dx, [si + UART_INTERRUPT_ENABLE]
        mov al, 0
        out dx, al

; Out: AH = the line status, AL = the modem status.
.status:
        lea dx, [si + UART_LINE_STATUS]
        in al, dx
        mov ah, al
        inc dx
        in al, dx
        jmp return_ax

; In: AL. Out: AH = the line status.
.send:  mov cx, (UART_DSR | UART_CTS) << 8 | UART_DTR | UART_RTS
        mov bh, UART_CAN_SEND
        call .handshake
        jc .timed_out
        mov [bp + caller.ah], al
        mov al, [bp + caller.al]
        lea dx, [si + UART_DATA]
        out dx, al
        jmp leave_service

; Out: AL, and AH = the line's errors.
.receive:
        mov cx, UART_DSR << 8 | UART_DTR
        mov bh, UART_DATA_READY
        call .handshake
        jc .timed_out
        and al, UART_ERRORS
        mov ah, al
        lea dx, [si + UART_DATA]
        in al, dx
        jmp return_ax

; In: AL = 0 to read the modem control register into BL, or 1 to write BL to it.
.modem_control:
        lea dx, [si + UART_MODEM_CONTROL]
        test al, al
        jnz .write_control
        in al, dx
        mov [bp + caller.bl], al
        jmp .status
.write_control:
        mov al, bl
        out dx, al
        jmp .status

; Sets the modem lines to CL, then waits for the modem status CH and the line status BH. Out: AL = the line status.
.handshake:
        lea dx, [si + UART_MODEM_CONTROL]
        mov al, cl
        out dx, al
        mov bl, [bda.serial_timeouts + di]
        lea dx, [si + UART_MODEM_STATUS]
        mov ah, ch
        call wait_for_port
        lea dx, [si + UART_LINE_STATUS]
        mov ah, bh
        mov bl, [bda.serial_timeouts + di]
        jnc wait_for_port
        in al, dx
        ret
