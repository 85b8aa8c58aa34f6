ROM_SEGMENT             equ 0F000h
CR                      equ 0Dh
LF                      equ 0Ah

FLAG_CARRY              equ 0001h
FLAG_ZERO               equ 0040h
FLAG_INTERRUPT          equ 0200h

; out_byte PORT, VALUE. Changes AL, and DX for a port above FFh.
%macro out_byte 2
  %ifnidni %2, al
        mov al, %2
  %endif
  %if %1 > 0FFh
        mov dx, %1
        out dx, al
  %else
        out %1, al
  %endif
%endmacro

; in_byte PORT. Reads into AL. Changes DX for a port above FFh.
%macro in_byte 1
  %if %1 > 0FFh
        mov dx, %1
        in al, dx
  %else
        in al, %1
  %endif
%endmacro

; load_segment REGISTER, VALUE
%macro load_segment 2
        push %2
        pop %1
%endmacro

; case OPERAND, VALUE, LABEL
%macro case 3
        cmp %1, %2
        je %3
%endmacro

; widen REGISTER, ... Clears the upper half of each.
%macro widen 1-*
  %rep %0
        movzx e%1, %1
    %rotate 1
  %endrep
%endmacro

; print "text", CR, LF
%macro print 1+
        call print_inline
        db %1, 0
%endmacro

; Sleeps until an interrupt has been served. Enter with interrupts off: STI holds them back for one more
; instruction, so none can slip in between the caller's test and the HLT.
%macro sleep 0
        sti
        hlt
        cli
%endmacro

; The caller's registers, at SS:BP inside a service. A service returns results by changing them here.
struc caller
  .di:          resw 1
  .si:          resw 1
  .bp:          resw 1
  .sp:          resw 1
  .bx:
  .bl:          resb 1
  .bh:          resb 1
  .dx:
  .dl:          resb 1
  .dh:          resb 1
  .cx:
  .cl:          resb 1
  .ch:          resb 1
  .ax:
  .al:          resb 1
  .ah:          resb 1
  .es:          resw 1
  .ds:          resw 1
  .ip:          resw 1
  .cs:          resw 1
  .flags:       resw 1
endstruc

; Opens a software interrupt's handler. It ends by jumping to an exit in common/service.asm. The upper halves of the
; registers are not saved.
%macro enter_service 0
        push ds
        push es
        pusha
        mov bp, sp
        load_segment ds, BDA_SEGMENT
        cld
%endmacro

; Open and close a hardware interrupt's handler, which uses only 16-bit registers.
%macro enter_irq 0
        push ds
        pusha
        load_segment ds, BDA_SEGMENT
        cld
%endmacro

%macro leave_irq 0
        popa
        pop ds
        iret
%endmacro
