; Ports
ATTRIBUTE_ADDRESS       equ 0x3c0
MISCELLANEOUS_WRITE     equ 0x3c2
SUBSYSTEM_ENABLE        equ 0x3c3
SEQUENCER               equ 0x3c4
PEL_MASK                equ 0x3c6
DAC_READ_ADDRESS        equ 0x3c7
DAC_WRITE_ADDRESS       equ 0x3c8
DAC_DATA                equ 0x3c9
MISCELLANEOUS_READ      equ 0x3cc
GRAPHICS                equ 0x3ce
CRTC_MONOCHROME         equ 0x3b4
CRTC_COLOR              equ 0x3d4
CRTC_TO_INPUT_STATUS    equ 6

; Sequencer
SEQUENCER_RESET         equ 0
CLOCKING_MODE           equ 1
MAP_MASK                equ 2
CHARACTER_MAP_SELECT    equ 3
MEMORY_MODE             equ 4

; CRT controller
MAXIMUM_SCAN_LINE       equ 0x09
CURSOR_START            equ 0x0a
START_ADDRESS_HIGH      equ 0x0c
CURSOR_LOCATION_HIGH    equ 0x0e
VERTICAL_RETRACE_END    equ 0x11
UNDERLINE_LOCATION      equ 0x14

; Graphics controller
DATA_ROTATE             equ 3
FUNCTION_XOR            equ 0x18
READ_MAP_SELECT         equ 4
GRAPHICS_MODE           equ 5
GRAPHICS_MISCELLANEOUS  equ 6
BIT_MASK                equ 8

; Attribute controller
ATTRIBUTE_MODE_CONTROL  equ 0x10
ENABLE_BLINK            equ 0x08
P5_P4_SELECT            equ 0x80
OVERSCAN_COLOR          equ 0x11
COLOR_SELECT            equ 0x14
PALETTE_ADDRESS_SOURCE  equ 0x20

; Vectors
VECTOR_VIDEO            equ 0x10 * 4
VECTOR_UPPER_FONT       equ 0x1f * 4
VECTOR_GRAPHICS_FONT    equ 0x43 * 4

; The BIOS data area
DATA_AREA               equ 0x40
EQUIPMENT               equ 0x10
EQUIPMENT_COLOR         equ 0x20
EQUIPMENT_MONOCHROME    equ 0x30
MODE                    equ 0x49
COLUMNS                 equ 0x4a
PAGE_BYTES              equ 0x4c
PAGE_START              equ 0x4e
CURSORS                 equ 0x50
CURSOR_SHAPE            equ 0x60
ACTIVE_PAGE             equ 0x62
CRTC_PORT               equ 0x63
CGA_MODE                equ 0x65
CGA_PALETTE             equ 0x66
LAST_ROW                equ 0x84
CHARACTER_HEIGHT        equ 0x85
VIDEO_CONTROL           equ 0x87
CONTROL_EXACT_CURSOR    equ 0x01
CONTROL_MONOCHROME      equ 0x02
CONTROL_256_KB          equ 0x60
CONTROL_KEEP_MEMORY     equ 0x80
VIDEO_SWITCHES          equ 0x88
SWITCHES_COLOR          equ 0x08
SWITCHES_ENHANCED_COLOR equ 0x09
MODE_OPTIONS            equ 0x89
OPTION_VGA_ACTIVE       equ 0x01
OPTION_GRAY_SUMMING     equ 0x02
OPTION_KEEP_PALETTE     equ 0x08
OPTION_400_LINES        equ 0x10
OPTION_200_LINES        equ 0x80
DISPLAY_CODE            equ 0x8a
DISPLAY_VGA_COLOR       equ 0x08
SAVE_POINTER            equ 0xa8

; The caller's registers. A service finds them at BP, and returns a value by changing them there.
struc caller
.es:    resw 1
.ds:    resw 1
.di:    resw 1
.si:    resw 1
.bp:    resw 2
.bx:
.bl:    resb 1
.bh:    resb 1
.dx:    resw 1
.cx:    resw 1
.ax:
.al:    resb 1
.ah:    resb 1
.return: resd 1
.flags: resw 1
endstruc

; How a mode lays out its memory.
TEXT                    equ 0
CGA                     equ 1           ; two banks, for even and odd lines
PLANAR                  equ 2
PACKED                  equ 3           ; a byte for each PEL

struc mode
.number:        resb 1
.layout:        resb 1
.cell_bytes:    resb 1                  ; the width of a character in memory
.pages:         resb 1
.colors:        resw 1
.segment:       resw 1
.dac_table:     resw 1
.cga_mode:      resb 1
.parameters:    resb 3                  ; its entry in the parameter table for 200, 350 and 400 lines
endstruc

; An entry of the video parameter table, in the layout that programs reach through 40:A8.
struc parameters
.columns:       resb 1
.last_row:      resb 1
.height:        resb 1
.page_bytes:    resw 1
.sequencer:     resb 4
.miscellaneous: resb 1
.crtc:          resb 25
.attribute:     resb 20
.graphics:      resb 9
endstruc

; Writes a constant to an indexed register. Changes AX and DX.
%macro set_register 3                   ; port, index, value
        mov dx, %1
        mov ax, (%3) << 8 | (%2)
        out dx, ax
%endmacro

; Jumps to a routine when a register holds a function's number.
%macro on_function 3                    ; register, number, routine
        cmp %1, %2
        je %3
%endmacro
