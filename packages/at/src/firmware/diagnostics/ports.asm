; The serial and printer ports. BP is the port's address.

UART_7_BITS             equ 02h
UART_8_BITS             equ 03h
UART_ODD_PARITY         equ 08h
UART_EVEN_PARITY        equ 18h
UART_FIFO_CONTROL       equ 2
TESTED_BAUD_RATES       equ 8
UART_CLOCK_BAUD         equ 115200
PRINTED_LINES           equ 4
PRINTED_COLUMNS         equ 79
PRINTER_INITIALIZE      equ 01h

; Asks only if there are several. In: BX = the ports' addresses in the data area, CX = the room there.
; Out: BP; DI = its number from 0.
choose_port:
        xor di, di
.count: imul si, di, 2
        case word [bx + si], 0, .counted
        inc di
        loop .count
.counted:
        sub di, 1
        jc .none
        jz .chosen
        push bx
        inc di
        ask "Port", 1, di, 1
        pop bx
        mov di, ax
        dec di
.chosen:
        imul si, di, 2
        mov bp, [bx + si]
        say "The port is at "
        mov ax, bp
        call print_hex_word
        print "h."
        ret
.none:  give_up "POST has found no such port."

; out_register OFFSET, VALUE and in_register OFFSET. Both change AL and DX.
%macro out_register 2
        lea dx, [bp + %1]
        mov al, %2
        out dx, al
%endmacro

%macro in_register 1
        lea dx, [bp + %1]
        in al, dx
%endmacro

test_serial_port:
        mov bx, bda.serial_ports
        mov cx, MAX_SERIAL_PORTS
        call choose_port
        say "Fit a plug that joins TD to RD, DTR to DSR and RTS to CTS"
        call await_enter
        call test_modem_lines
        out_register UART_FIFO_CONTROL, 0
        say " Baud  7 odd   7 even  8 odd   8 even"
        xor di, di
.rate:  call start_line
        mov ax, [cs:baud_divisors + di]
        call set_baud_rate
        mov cl, 5
        call print_padded
        mov si, .formats
.format:
        call stop_if_escape
        cs lodsb
        call loop_characters
        jz .good
        inc dword [diag.errors]
        print "  BAD   "
        jmp .next
.good:  print "  good  "
.next:  cmp si, .end
        jb .format
        add di, 2
        cmp di, 2 * TESTED_BAUD_RATES
        jb .rate
        ret
.formats:
        db UART_7_BITS | UART_ODD_PARITY, UART_7_BITS | UART_EVEN_PARITY
        db UART_8_BITS | UART_ODD_PARITY, UART_8_BITS | UART_EVEN_PARITY
.end:

; Tries the four states of DTR and RTS, and leaves both off.
test_modem_lines:
        mov bx, UART_DTR | UART_RTS     ; BH gathers the inputs that were wrong
.state: out_register UART_MODEM_CONTROL, bl
        call nap
        in_register UART_MODEM_STATUS
        test bl, UART_DTR
        jz .rts
        xor al, UART_DSR
.rts:   test bl, UART_RTS
        jz .note
        xor al, UART_CTS
.note:  or bh, al
        dec bl
        jns .state
        test bh, UART_DSR
        jz .cts
        fault "DSR does not follow DTR."
.cts:   test bh, UART_CTS
        jz .done
        fault "CTS does not follow RTS."
.done:  ret

; In: AX = the divisor. Out: AX = the rate. Changes EAX, EBX and EDX.
set_baud_rate:
        movzx ebx, ax
        out_register UART_LINE_CONTROL, UART_DIVISOR_ACCESS
        out_register UART_DATA, bl
        out_register UART_INTERRUPT_ENABLE, bh
        out_register UART_LINE_CONTROL, UART_8_BITS
        mov eax, UART_CLOCK_BAUD
        xor edx, edx
        div ebx
        ret

; Sends characters that give each bit and the parity both values. In: AL = the line control byte.
; Out: zero flag set if all came back whole. Changes AX, BX, CX and DX.
loop_characters:
        push si
        mov bh, 0FFh                    ; the bits that are sent
        test al, UART_8_BITS ^ UART_7_BITS
        jnz .format
        shr bh, 1
.format:
        out_register UART_LINE_CONTROL, al
        in_register UART_DATA
        in_register UART_LINE_STATUS
        mov si, .characters
.send:  out_register UART_DATA, [cs:si]
        lea dx, [bp + UART_LINE_STATUS]
        mov ah, UART_DATA_READY
        mov bl, 1
        call wait_for_port
        jc .silent
        test al, UART_ERRORS
        jnz .done
        in_register UART_DATA
        xor al, [cs:si]
        test al, bh
        jnz .done
        inc si
        cmp si, .end
        jb .send
.done:  pop si
        ret
.silent:
        give_up "Nothing comes back on RD. Is the plug fitted?"
.characters:
        db 55h, 0AAh, 01h
.end:

test_printer_port:
        mov bx, bda.printer_ports
        mov cx, MAX_PRINTERS
        call choose_port
        mov bl, 0
.value: out_register 0, bl
        in al, dx
        case al, bl, .held
        give_up "The data lines do not hold what is written."
.held:  inc bl
        jnz .value

        mov ah, PRINTER_INITIALIZE
        call call_printer
        activity "Printing"
        xor si, si
.line:  call stop_if_escape
        mov cx, PRINTED_COLUMNS
        imul bx, si, ("~" - " ") / PRINTED_LINES
        add bl, "!"
.character:
        mov al, bl
        call print_on_paper
        inc bl
        cmp bl, "~"
        jbe .next
        mov bl, "!"
.next:  loop .character
        mov al, CR
        call print_on_paper
        mov al, LF
        call print_on_paper
        inc si
        cmp si, PRINTED_LINES
        jb .line
        say "The paper should show ", %num(PRINTED_LINES), " lines of characters in ASCII order."
        ret

; In: AL; DI = the printer.
print_on_paper:
        mov ah, PRINTER_WRITE
; Ends the test if the printer complains. In: AH = a function of INT 17h. Changes AH and DX.
call_printer:
        mov dx, di
        int 17h
        test ah, PRINTER_NO_PAPER
        jnz .no_paper
        test ah, PRINTER_ERROR | PRINTER_TIMED_OUT
        jnz .failed
        ret
.no_paper:
        give_up "The printer has no paper."
.failed:
        give_up "The printer reports an error, or stays busy."
