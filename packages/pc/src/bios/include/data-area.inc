; The BIOS data area at 40h:0, and the extended one in the last KB of base memory. Programs know these offsets.

BDA_SEGMENT             equ 40h

struc bda
  .serial_ports:        resw 4          ; 00h
  .printer_ports:       resw 3          ; 08h
  .ebda_segment:        resw 1          ; 0Eh
  .equipment:           resw 1          ; 10h
                        resb 1
  .base_kb:             resw 1          ; 13h
  .post_failed:         resb 1          ; 15h
                        resb 1
  .shift_state:         resb 1          ; 17h
  .keys_down:           resb 1          ; 18h
  .alt_keypad:          resb 1          ; 19h
  .key_head:            resw 1          ; 1Ah
  .key_tail:            resw 1          ; 1Ch
  .key_buffer:          resw 16         ; 1Eh
  .seek_state:          resb 1          ; 3Eh
  .motor_state:         resb 1          ; 3Fh
  .motor_ticks:         resb 1          ; 40h
  .diskette_status:     resb 1          ; 41h
  .diskette_result:     resb 7          ; 42h
                        resb 67h - 49h  ; the video BIOS's
  .resume_address:      resd 1          ; 67h
  .unexpected_irq:      resb 1          ; 6Bh
  .ticks:               resd 1          ; 6Ch
  .passed_midnight:     resb 1          ; 70h
  .break_flag:          resb 1          ; 71h
  .reset_flag:          resw 1          ; 72h
  .disk_status:         resb 1          ; 74h
  .disk_count:          resb 1          ; 75h
  .disk_control:        resb 1          ; 76h
                        resb 1
  .printer_timeouts:    resb 4          ; 78h, seconds
  .serial_timeouts:     resb 4          ; 7Ch, seconds
  .key_buffer_start:    resw 1          ; 80h
  .key_buffer_end:      resw 1          ; 82h
                        resb 8Ch - 84h
  .disk_last_status:    resb 1          ; 8Ch, the controller's registers
  .disk_last_error:     resb 1          ; 8Dh
  .disk_interrupted:    resb 1          ; 8Eh
                        resb 1
  .media_state:         resb 2          ; 90h
                        resb 2
  .cylinders:           resb 2          ; 94h
  .keyboard_state:      resb 1          ; 96h
  .keyboard_leds:       resb 1          ; 97h
  .wait_flag_address:   resd 1          ; 98h
  .wait_microseconds:   resd 1          ; 9Ch
  .wait_state:          resb 1          ; A0h
                        resb 0ACh - 0A1h
  .quiet_idle_calls:    resb 1          ; ACh: these two are ours, in bytes that IBM reserves
  .nap_flag:            resb 1
                        resb 100h - 0AEh
  .print_screen_state:  resb 1          ; 50h:0
endstruc

; bda.equipment
HAS_DISKETTE            equ 0001h
HAS_COPROCESSOR         equ 0002h
HAS_MOUSE               equ 0004h
HAS_SECOND_DISKETTE     equ 0040h
ONE_SERIAL_PORT         equ 0200h
ONE_PRINTER             equ 4000h

; bda.shift_state. The top four bits are the same in bda.keys_down.
RIGHT_SHIFT             equ 01h
LEFT_SHIFT              equ 02h
CTRL                    equ 04h
ALT                     equ 08h
SCROLL_LOCK             equ 10h
NUM_LOCK                equ 20h
CAPS_LOCK               equ 40h
INSERT                  equ 80h

; bda.keys_down
LEFT_CTRL               equ 01h
LEFT_ALT                equ 02h
SYSTEM_REQUEST          equ 04h
PAUSED                  equ 08h

; bda.keyboard_state
AFTER_E1                equ 01h
AFTER_E0                equ 02h
RIGHT_CTRL              equ 04h
RIGHT_ALT               equ 08h
ENHANCED_KEYBOARD       equ 10h

; bda.keyboard_leds
LED_BITS                equ 07h
ACKNOWLEDGED            equ 10h
SETTING_LEDS            equ 40h

; bda.seek_state. Bits 0 and 1: that drive has been recalibrated.
DISKETTE_INTERRUPTED    equ 80h

; bda.motor_state. Bits 4 and 5: the selected drive.
MOTOR_BITS              equ 0Fh

; bda.wait_state
WAIT_ACTIVE             equ 01h
WAIT_OVER               equ 80h

; bda.reset_flag
WARM_START              equ 1234h

EBDA_KB                 equ 1

struc ebda
  .size_kb:             resb 1
                        resb 22h - 1
  .mouse_handler:       resd 1          ; 22h
  .mouse_count:         resb 1          ; 26h, bytes of the packet so far
  .mouse_state:         resb 1          ; 27h
  .mouse_packet:        resb 8          ; 28h
endstruc

; ebda.mouse_state
MOUSE_LAST_INDEX        equ 07h
MOUSE_HAS_HANDLER       equ 80h

MAX_SERIAL_PORTS        equ 4
BASE_LIMIT              equ 640 * 1024
STACK_TOP               equ 7C00h
DISKETTE_TABLE_VECTOR   equ 1Eh
BOARD_VIDEO_VECTOR      equ 6Dh
