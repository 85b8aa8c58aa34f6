; Finds the serial and parallel ports and the coprocessor, and adds them to the equipment word.

SERIAL_TIMEOUT_SECONDS  equ 1
PRINTER_TIMEOUT_SECONDS equ 20
UART_ID_ZEROS           equ 30h         ; bits of the interrupt identification register that no UART sets
PRINTER_TEST_PATTERN    equ 0AAh
CR0_MONITOR_COPROCESSOR equ 02h
CR0_COPROCESSOR_BITS    equ 0Eh

serial_addresses:
        dw SERIAL_ADDRESSES
.end:

find_serial_ports:
        mov dword [bda.serial_timeouts], SERIAL_TIMEOUT_SECONDS * 01010101h
        mov si, serial_addresses
        mov di, bda.serial_ports
.port:  mov dx, [cs:si]
        add dx, UART_INTERRUPT_ID
        in al, dx
        test al, UART_ID_ZEROS
        jnz .next
        sub dx, UART_INTERRUPT_ID
        mov [di], dx
        add word [bda.equipment], ONE_SERIAL_PORT
        add di, 2
        cmp di, bda.serial_ports + 2 * MAX_SERIAL_PORTS
        jae .done
.next:  add si, 2
        cmp si, serial_addresses.end
        jb .port
.done:  ret

; Parallel 1 to Parallel 3.
printer_addresses:
        dw 03BCh, 0378h, 0278h
.end:

find_printers:
        mov dword [bda.printer_timeouts], PRINTER_TIMEOUT_SECONDS * 010101h
        mov si, printer_addresses
        mov di, bda.printer_ports
.port:  mov dx, [cs:si]
        mov al, PRINTER_TEST_PATTERN
        out dx, al
        in al, dx
        cmp al, PRINTER_TEST_PATTERN
        jne .next
        mov [di], dx
        add word [bda.equipment], ONE_PRINTER
        add di, 2
.next:  add si, 2
        cmp si, printer_addresses.end
        jb .port
        ret

; Only a coprocessor overwrites the word with its cleared status.
find_coprocessor:
        mov ebx, cr0
        and bl, ~CR0_COPROCESSOR_BITS
        mov cr0, ebx
        push 0FFFFh
        mov bp, sp
        fninit
        fnstsw [bp]
        pop ax
        test al, al
        jnz .done
        or bl, CR0_MONITOR_COPROCESSOR
        mov cr0, ebx
        or byte [bda.equipment], HAS_COPROCESSOR
        mov ax, IRQ_COPROCESSOR
        call unmask_irqs
.done:  ret
