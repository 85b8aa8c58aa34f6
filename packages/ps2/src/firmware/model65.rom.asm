; The system ROM of the Model 65 SX, 8565.

%include "generated/8565.inc"
%define MACHINE_NAME    "Model 65 SX"
%define BOARD_MEMORY    "board-8565.asm"

%include "layout.asm"
