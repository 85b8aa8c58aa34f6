; The system ROM of the AMI-386XT.

%define MACHINE_NAME    "AMI-386XT"
%define BOARD           "boards/ami-386xt.asm"

%include "layout.asm"
