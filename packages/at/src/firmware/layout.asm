; The 64 KB at F0000h. The video BIOS is the video card's option ROM.
;
; Unless a routine says otherwise: DS is the BIOS data area, the direction flag is clear, carry set means failure,
; and only the registers that carry results change.

        cpu 386
        bits 16
        org 0

%include "generated/at.inc"
%include "bios/include/macros.inc"
%include "bios/include/stack.inc"
%include "bios/include/ports.inc"
%include "bios/include/data-area.inc"
%include "bios/include/clock.inc"
%include "bios/include/diskette.inc"
%include "bios/include/checkpoints.inc"
%include "board.inc"
%include "cmos.inc"
%include "services/fixed-disk.inc"

banner: db "mca-kit system firmware, ", MACHINE_NAME, CR, LF, 0

%include "setup/input.asm"
%include BOARD

%include "bios/common/service.asm"
%include "bios/common/console.asm"
%include "bios/common/cmos.asm"
%include "bios/common/wait.asm"
%include "bios/common/flat-mode.asm"
%include "bios/common/8042.asm"
%include "bios/common/8259.asm"
%include "bios/common/765.asm"
%include "services/a20.asm"
%include "services/fixed-disk-controller.asm"

%include "post/post.asm"
%include "post/before-memory.asm"
%include "post/system-board.asm"
%include "post/configuration.asm"
%include "post/display.asm"
%include "post/protected-mode.asm"
%include "post/memory.asm"
%include "post/cache.asm"
%include "post/keyboard.asm"
%include "post/drives.asm"
%include "post/errors.asm"
%include "bios/post/resume.asm"
%include "bios/post/vectors.asm"
%include "bios/post/diagnostic-byte.asm"
%include "bios/post/time.asm"
%include "bios/post/equipment.asm"
%include "bios/post/option-roms.asm"
%include "bios/post/stop.asm"

%include "setup/setup.asm"
%include "setup/clock.asm"
%include "setup/drives.asm"

%include "services/int02-nmi.asm"
%include "bios/services/int05-print-screen.asm"
%include "bios/services/int06-invalid-opcode.asm"
%include "bios/services/int08-timer.asm"
%include "bios/services/int09-keys.asm"
%include "bios/services/int09-key-table.asm"
%include "services/int09-hot-keys.asm"
%include "bios/services/int11-int12-equipment.asm"
%include "bios/services/int13-diskette.asm"
%include "bios/services/int13-media.asm"
%include "services/int13-drive-types.asm"
%include "services/int13-fixed-disk.asm"
%include "bios/services/int14-serial.asm"
%include "bios/services/int15-system.asm"
%include "bios/services/int15-joystick.asm"
%include "bios/services/int15-memory.asm"
%include "bios/services/int15-wait.asm"
%include "bios/services/int16-keyboard.asm"
%include "bios/services/int17-printer.asm"
%include "bios/services/int19-boot.asm"
%include "bios/services/int1a-clock.asm"
%include "bios/services/int28-idle.asm"
%include "bios/services/other-irqs.asm"

%include "diagnostics/diagnostics.asm"

%include "bios/fixed-addresses.asm"
