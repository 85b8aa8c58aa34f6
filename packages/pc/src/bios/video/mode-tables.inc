; What each mode is (Model 80 manual, Figure 4-14), and the register values that set it.

%macro mode_record 11
        db %1, %2, %3, %4
        dw %5, %6, %7
        db %8, %9, %10, %11
%endmacro

modes:  ;           mode  layout  cell pages colours segment DAC        3D8h  parameters
        mode_record 0x03, TEXT,   2,   8,    16,     0xb800, dac_ega,   0x29, 3, 22, 24
        mode_record 0x00, TEXT,   2,   8,    16,     0xb800, dac_ega,   0x2c, 0, 19, 23
        mode_record 0x01, TEXT,   2,   8,    16,     0xb800, dac_ega,   0x28, 1, 20, 23
        mode_record 0x02, TEXT,   2,   8,    16,     0xb800, dac_ega,   0x2d, 2, 21, 24
        mode_record 0x04, CGA,    2,   1,    4,      0xb800, dac_cga,   0x2a, 4, 4, 4
        mode_record 0x05, CGA,    2,   1,    4,      0xb800, dac_cga,   0x2e, 5, 5, 5
        mode_record 0x06, CGA,    1,   1,    2,      0xb800, dac_cga,   0x1e, 6, 6, 6
        mode_record 0x07, TEXT,   2,   8,    0,      0xb000, dac_mono,  0x29, 7, 7, 25
        mode_record 0x0d, PLANAR, 1,   8,    16,     0xa000, dac_cga,   0x29, 13, 13, 13
        mode_record 0x0e, PLANAR, 1,   4,    16,     0xa000, dac_cga,   0x29, 14, 14, 14
        mode_record 0x0f, PLANAR, 1,   2,    0,      0xa000, dac_mono,  0x29, 17, 17, 17
        mode_record 0x10, PLANAR, 1,   2,    16,     0xa000, dac_ega,   0x29, 18, 18, 18
        mode_record 0x11, PLANAR, 1,   1,    2,      0xa000, dac_ega,   0x29, 26, 26, 26
        mode_record 0x12, PLANAR, 1,   1,    16,     0xa000, dac_ega,   0x29, 27, 27, 27
        mode_record 0x13, PACKED, 8,   1,    256,    0xa000, dac_256,   0x29, 28, 28, 28
.end:

save_table:
        dw parameter_table, VIDEO_ROM_SEGMENT
        times 6 dd 0

; CRT controller registers 00h to 05h.
%define ACROSS_40_TEXT          0x2d, 0x27, 0x28, 0x90, 0x2b, 0xa0
%define ACROSS_80_TEXT          0x5f, 0x4f, 0x50, 0x82, 0x55, 0x81
%define ACROSS_320              0x2d, 0x27, 0x28, 0x90, 0x2b, 0x80
%define ACROSS_640              0x5f, 0x4f, 0x50, 0x82, 0x54, 0x80

; CRT controller registers 06h to 18h, from: Maximum Scan Line, the cursor's first and last line, Offset,
; Underline Location and Mode Control.
%define DOWN_350(scan, first, last, offset, underline, control) \
        0xbf, 0x1f, 0, scan, first, last, 0, 0, 0, 0, 0x83, 0x85, 0x5d, offset, underline, 0x63, 0xba, control, 0xff
%define DOWN_400(scan, first, last, offset, underline, control) \
        0xbf, 0x1f, 0, scan, first, last, 0, 0, 0, 0, 0x9c, 0x8e, 0x8f, offset, underline, 0x96, 0xb9, control, 0xff
%define DOWN_480(scan, first, last, offset, underline, control) \
        0x0b, 0x3e, 0, scan, first, last, 0, 0, 0, 0, 0xea, 0x8c, 0xdf, offset, underline, 0xe7, 0x04, control, 0xff

; Attribute registers 00h to 0Fh.
%define PALETTE_CGA             0, 1, 2, 3, 4, 5, 6, 7, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17
%define PALETTE_EGA             0, 1, 2, 3, 4, 5, 0x14, 7, 0x38, 0x39, 0x3a, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f
%define PALETTE_4_COLORS        0, 0x13, 0x15, 0x17, 2, 4, 6, 7, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17
%define PALETTE_2_COLORS(on)    0, on, on, on, on, on, on, on, on, on, on, on, on, on, on, on
%define PALETTE_MONO_TEXT       0, 8, 8, 8, 8, 8, 8, 8, 0x10, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18
%define PALETTE_MONO_GRAPHICS   0, 8, 0, 0, 0x18, 0x18, 0, 0, 0, 8, 0, 0, 0, 0x18, 0, 0
%define PALETTE_STRAIGHT        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15

; The graphics controller, from: Mode, Miscellaneous and Color Don't Care.
%define MEMORY(mode, window, care) 0, 0, 0, 0, 0, mode, window, care, 0xff

; Starts an entry at its place in the table. The places that the VGA does not use hold zeros.
%macro entry 9  ; place, columns, rows, height, page bytes, Clocking Mode, Map Mask, Memory Mode, Miscellaneous Output
        times (%1) * parameters_size - ($ - parameter_table) db 0
        db %2, %3 - 1, %4
        dw %5
        db %6, %7, 0, %8, %9
%endmacro

%macro text_200_lines 4+                 ; place, columns, Clocking Mode, horizontal timing
        entry %1, %2, 25, 8, %2 / 40 * 0x800, %3, 0x03, 0x02, 0x63
        db %4, DOWN_400(0xc7, 6, 7, %2 / 2, 0x1f, 0xa3), PALETTE_CGA, 0x08, 0, 0x0f, 0, MEMORY(0x10, 0x0e, 0)
%endmacro

%macro text_350_lines 4+
        entry %1, %2, 25, 14, %2 / 40 * 0x800, %3, 0x03, 0x02, 0xa3
        db %4, DOWN_350(0x4d, 11, 12, %2 / 2, 0x1f, 0xa3), PALETTE_EGA, 0x08, 0, 0x0f, 0, MEMORY(0x10, 0x0e, 0)
%endmacro

%macro text_400_lines 4+
        entry %1, %2, 25, 16, %2 / 40 * 0x800, %3, 0x03, 0x02, 0x67
        db %4, DOWN_400(0x4f, 13, 14, %2 / 2, 0x1f, 0xa3), PALETTE_EGA, 0x0c, 0, 0x0f, 8, MEMORY(0x10, 0x0e, 0)
%endmacro

%macro four_colors 1
        entry %1, 40, 25, 8, 0x4000, 0x09, 0x03, 0x02, 0x63
        db ACROSS_320, DOWN_400(0xc1, 0, 0, 20, 0, 0xa2), PALETTE_4_COLORS, 0x01, 0, 0x03, 0, MEMORY(0x30, 0x0f, 0)
%endmacro

parameter_table:
        text_200_lines 0, 40, 0x09, ACROSS_40_TEXT
        text_200_lines 1, 40, 0x09, ACROSS_40_TEXT
        text_200_lines 2, 80, 0x01, ACROSS_80_TEXT
        text_200_lines 3, 80, 0x01, ACROSS_80_TEXT
        four_colors 4
        four_colors 5

        entry 6, 80, 25, 8, 0x4000, 0x01, 0x01, 0x06, 0x63
        db ACROSS_640, DOWN_400(0xc1, 0, 0, 40, 0, 0xc2), PALETTE_2_COLORS(0x17), 0x01, 0, 0x01, 0, MEMORY(0, 0x0d, 0)

        entry 7, 80, 25, 14, 0x1000, 0x00, 0x03, 0x02, 0xa6
        db ACROSS_80_TEXT, DOWN_350(0x4d, 11, 12, 40, 0x0d, 0xa3), PALETTE_MONO_TEXT, 0x0e, 0, 0x0f, 8
        db MEMORY(0x10, 0x0a, 0)

        entry 13, 40, 25, 8, 0x2000, 0x09, 0x0f, 0x06, 0x63
        db ACROSS_320, DOWN_400(0xc0, 0, 0, 20, 0, 0xe3), PALETTE_CGA, 0x01, 0, 0x0f, 0, MEMORY(0, 0x05, 0x0f)

        entry 14, 80, 25, 8, 0x4000, 0x01, 0x0f, 0x06, 0x63
        db ACROSS_640, DOWN_400(0xc0, 0, 0, 40, 0, 0xe3), PALETTE_CGA, 0x01, 0, 0x0f, 0, MEMORY(0, 0x05, 0x0f)

        entry 17, 80, 25, 14, 0x8000, 0x01, 0x0f, 0x06, 0xa2
        db ACROSS_640, DOWN_350(0x40, 0, 0, 40, 0x0f, 0xe3), PALETTE_MONO_GRAPHICS, 0x0b, 0, 0x05, 0
        db MEMORY(0, 0x05, 0x05)

        entry 18, 80, 25, 14, 0x8000, 0x01, 0x0f, 0x06, 0xa3
        db ACROSS_640, DOWN_350(0x40, 0, 0, 40, 0x0f, 0xe3), PALETTE_EGA, 0x01, 0, 0x0f, 0, MEMORY(0, 0x05, 0x0f)

        text_350_lines 19, 40, 0x09, ACROSS_40_TEXT
        text_350_lines 20, 40, 0x09, ACROSS_40_TEXT
        text_350_lines 21, 80, 0x01, ACROSS_80_TEXT
        text_350_lines 22, 80, 0x01, ACROSS_80_TEXT
        text_400_lines 23, 40, 0x08, ACROSS_40_TEXT
        text_400_lines 24, 80, 0x00, ACROSS_80_TEXT

        entry 25, 80, 25, 16, 0x1000, 0x00, 0x03, 0x02, 0x66
        db ACROSS_80_TEXT, DOWN_400(0x4f, 13, 14, 40, 0x0f, 0xa3), PALETTE_MONO_TEXT, 0x0e, 0, 0x0f, 8
        db MEMORY(0x10, 0x0a, 0)

        entry 26, 80, 30, 16, 0xa000, 0x01, 0x0f, 0x06, 0xe3
        db ACROSS_640, DOWN_480(0x40, 0, 0, 40, 0, 0xc3), PALETTE_2_COLORS(0x3f), 0x01, 0, 0x01, 0, MEMORY(0, 0x05, 0x01)

        entry 27, 80, 30, 16, 0xa000, 0x01, 0x0f, 0x06, 0xe3
        db ACROSS_640, DOWN_480(0x40, 0, 0, 40, 0, 0xe3), PALETTE_EGA, 0x01, 0, 0x0f, 0, MEMORY(0, 0x05, 0x0f)

        entry 28, 40, 25, 8, 0x2000, 0x01, 0x0f, 0x0e, 0x63
        db ACROSS_640, DOWN_400(0x41, 0, 0, 40, 0x40, 0xa3), PALETTE_STRAIGHT, 0x41, 0, 0x0f, 0, MEMORY(0x40, 0x05, 0x0f)
