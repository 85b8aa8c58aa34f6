; The frame of a 64 KB test ROM. The test's own code follows `main`, and ends with END_ROM.
; It reports doublewords as four bytes each on port E9h, which QEMU can log too.

ROM         equ 0xf0000
GDT         equ 0x1000
IDT         equ 0x2000
TSS         equ 0x3000
RESUME      equ 0x4000          ; where the test goes on after an interrupt
DIRECTORY   equ 0x5000
PAGE_TABLE  equ 0x6000
STACK0      equ 0x9000
STACK_OUTER equ 0x8000

CODE0       equ 0x08            ; code segments start at the ROM, so that a label is an offset
DATA0       equ 0x10            ; data segments are flat
CODE3       equ 0x38 | 3        ; each privilege level has such a pair, 10h apart
DATA3       equ 0x40 | 3
TASK        equ 0x48
FREE        equ 0x50            ; the first descriptor that is the test's own
GDT_LIMIT   equ 0xff

EXIT_VECTOR equ 0x30            ; open to every level

; selector, base, limit, access byte, G and D nibble
%macro DESCRIPTOR 5
    mov dword [GDT + ((%1) & ~7)], ((%2) & 0xffff) << 16 | ((%3) & 0xffff)
    mov dword [GDT + ((%1) & ~7) + 4], ((%2) & 0xff000000) | (%5) << 20 | ((%3) & 0xf0000) | (%4) << 8 | ((%2) >> 16 & 0xff)
%endmacro

; address, selector, offset, access byte, parameters
%macro GATE 4-5 0
    mov word [%1], %3
    mov word [%1 + 2], %2
    mov dword [%1 + 4], (%4) << 8 | %5
%endmacro

%macro REPORT 1-*
  %rep %0
    push dword %1
    call report
    %rotate 1
  %endrep
%endmacro

; Between TRY and CATCH, an interrupt reports its vector and error code (or -1), and goes on at level 0 after CATCH.
; It leaves the interrupted EIP, CS and EFLAGS in ESI, EDI and EBP, and the address of its frame in EDX.
%macro TRY 0
  %push try
    mov dword [RESUME], %$caught
%endmacro

%macro CATCH 0
    int EXIT_VECTOR
  %$caught:
  %pop
%endmacro

; level, EFLAGS
%macro DROP_TO 1-2 2
  %if %1 > 0
    push dword DATA0 + 0x10 * %1 + %1
    push dword STACK_OUTER
  %endif
    push dword %2
    push dword CODE0 + 0x10 * %1 + %1
    push dword %%there
    iretd
  %%there:
    push ss
    pop ds
%endmacro

; EFLAGS beside VM. The code that follows is 16-bit until `bits 32`.
%macro DROP_TO_V86 1
    push dword 0x44
    push dword 0x33
    push dword 0x22
    push dword 0x11
    push dword 0
    push dword STACK_OUTER
    push dword 0x20002 | %1
    push dword ROM >> 4
    push dword %%there
    iretd
    bits 16
  %%there:
%endmacro

%macro END_ROM 0
    out 0xf4, al                ; ends QEMU
    hlt
  %if $ - $$ > 0xfff0
    %error the test does not fit in the ROM
  %endif
    times 0xfff0 - ($ - $$) db 0xf4
    bits 16
    jmp ROM >> 4:start
    times 0x10000 - ($ - $$) db 0xf4
%endmacro

    bits 16
start:
    xor ax, ax
    mov ds, ax
%assign level 0
%rep 4
    DESCRIPTOR CODE0 + 0x10 * level, ROM, 0xffff, 0x9a | level << 5, 4
    DESCRIPTOR DATA0 + 0x10 * level, 0, 0xfffff, 0x92 | level << 5, 0xc
  %if level < 3
    mov dword [TSS + 4 + 8 * level], STACK0 - 0x400 * level
    mov dword [TSS + 8 + 8 * level], DATA0 + 0x10 * level + level
  %endif
  %assign level level + 1
%endrep
    DESCRIPTOR TASK, TSS, 0x68 + 0x20, 0x89, 0
    mov word [TSS + 0x66], 0x68
%assign vector 0
%rep EXIT_VECTOR + 1
    GATE IDT + 8 * vector, CODE0, vector_%[vector], 0x8e | (vector == EXIT_VECTOR) * 0x60
  %assign vector vector + 1
%endrep
    lgdt [cs:gdt_register]
    lidt [cs:idt_register]
    mov eax, cr0
    or al, 1
    mov cr0, eax
    jmp CODE0:protected

gdt_register: dw GDT_LIMIT
    dd GDT
idt_register: dw 8 * 0x40 - 1
    dd IDT

    bits 32
%assign vector 0
%rep EXIT_VECTOR + 1
vector_%[vector]:
  %if vector != 8 && vector != 17 && (vector < 10 || vector > 14)
    push dword -1
  %endif
    push dword vector
    jmp interrupted
  %assign vector vector + 1
%endrep

interrupted:
    call report
    call report
    mov edx, esp
    pop esi
    pop edi
    pop ebp
    and edi, 0xffff
    mov sp, DATA0
    mov ds, sp
    mov es, sp
    mov ss, sp
    mov esp, STACK0 - 0x100     ; clear of a frame from an outer level
    push dword 2
    popfd
    jmp [RESUME]

; Takes a doubleword from the stack, and changes nothing else.
report:
    push eax
%assign index 0
%rep 4
    mov al, [esp + 8 + index]
    out 0xe9, al
  %assign index index + 1
%endrep
    pop eax
    ret 4

; Maps the first 4 MB to themselves, for every level.
enable_paging:
    mov dword [DIRECTORY], PAGE_TABLE | 7
    mov eax, 7
    mov edi, PAGE_TABLE
    mov ecx, 1024
.entry:
    stosd
    add eax, 0x1000
    loop .entry
    mov eax, DIRECTORY
    mov cr3, eax
    mov eax, cr0
    bts eax, 31
    mov cr0, eax
    ret

protected:
    mov ax, DATA0
    mov ds, ax
    mov es, ax
    mov ss, ax
    mov esp, STACK0 - 0x100
    mov ax, TASK
    ltr ax
    mov dword [RESUME], unexpected
    jmp main
unexpected:
    REPORT 0xbad, esi
    out 0xf4, al
    hlt
main:
