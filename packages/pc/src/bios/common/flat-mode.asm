; A short stay in protected mode, with DS and ES covering all 4 GB and A20 on. CS and SS keep their real-mode values.

CR0_PROTECTED           equ 01h
FLAT_SELECTOR           equ 08h
REAL_MODE_SELECTOR      equ 10h

        align 8
flat_gdt:
        dq 0
        dq 008F93000000FFFFh            ; data, base 0, 4 GB; marked accessed, since ROM cannot be written
        dq 000093000000FFFFh            ; data, base 0, 64 KB
.pointer:
        dw $ - flat_gdt - 1
        dd (ROM_SEGMENT << 4) + flat_gdt

; What enter_flat_mode leaves on the stack for leave_flat_mode.
struc flat_frame
  .gdtr:                resb 6
  .a20_gate:            resw 1
  .es:                  resw 1
  .ds:                  resw 1
  .flags:               resw 1
endstruc

; Turns all interrupts off. Changes AX and DX.
enter_flat_mode:
        pop dx
        pushf
        cli
        push ds
        push es
        read_a20_gate
        push ax
        or al, A20_ON
        write_a20_gate al
        park_cmos_address NMI_MASKED | RTC_D
        sub sp, flat_frame.a20_gate
        push bp
        mov bp, sp
        o32 sgdt [bp + 2 + flat_frame.gdtr]
        pop bp
        lgdt [cs:flat_gdt.pointer]
        smsw ax
        or al, CR0_PROTECTED
        lmsw ax
        jmp short .protected
.protected:
        mov ax, FLAT_SELECTOR
        mov ds, ax
        mov es, ax
        jmp dx

; Puts back the flags, DS, ES, the GDT and A20.
leave_flat_mode:
        push eax
        mov ax, REAL_MODE_SELECTOR
        mov ds, ax
        mov es, ax
        mov eax, cr0
        and al, ~CR0_PROTECTED
        mov cr0, eax
        jmp short .real
.real:  pop eax
        push bp
        mov bp, sp
        add bp, 4                       ; the frame lies above BP and the return address
        push ax
        o32 lgdt [bp + flat_frame.gdtr]
        mov es, [bp + flat_frame.es]
        mov ds, [bp + flat_frame.ds]
        write_a20_gate [bp + flat_frame.a20_gate]
        park_cmos_address RTC_D
        pop ax
        push word [bp + flat_frame.flags]
        popf
        pop bp
        ret flat_frame_size
