; The system ROM of the AMI 486 Enterprise.

%define MACHINE_NAME    "AMI 486 Enterprise"
%define BOARD           "boards/ami-enterprise.asm"

%include "layout.asm"
