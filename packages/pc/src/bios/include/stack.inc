; A service runs on its caller's stack, where DOS 4 leaves about 100 bytes, interrupts included. So a routine saves only
; the registers that it changes. A test holds each service near the depth of IBM's.

; save REGISTER, ...
%macro save 1-*
  %rep %0
        push %1
    %rotate 1
  %endrep
%endmacro

; restore REGISTER, ... in the order that save was given them.
%macro restore 1-*
  %rep %0
    %rotate -1
        pop %1
  %endrep
%endmacro
