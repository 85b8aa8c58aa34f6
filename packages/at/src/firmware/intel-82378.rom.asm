; The system ROM of the Intel 82378IB board.

%define MACHINE_NAME    "Intel 82378IB board"
%define BOARD           "boards/intel-82378.asm"

%include "layout.asm"
