; The system ROM of the Model 80 Type 2, 8580-111.

%include "generated/8580-111.inc"
%define MACHINE_NAME    "Model 80 Type 2"
%define BOARD_MEMORY    "board-8580.asm"
%define TYPE_2

%include "layout.asm"
