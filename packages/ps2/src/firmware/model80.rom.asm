; The system ROM of the Model 80, 8580-041 and 8580-071.

%include "generated/8580-071.inc"
%define MACHINE_NAME    "Model 80"
%define BOARD_MEMORY    "board-8580.asm"

%include "layout.asm"
