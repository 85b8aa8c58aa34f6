; The DAC's default contents. Each table is a count, then red, green and blue for each register.

; The CGA's sixteen colours: one bit for each gun and one for intensity. Dark yellow shows as brown.
%macro cga_color 1
  %assign bright ((%1) >> 3 & 1) * 0x15
  %assign green ((%1) >> 1 & 1) * 0x2a + bright
  %if (%1) == 6
    %assign green 0x15
  %endif
        db ((%1) >> 2 & 1) * 0x2a + bright, green, ((%1) & 1) * 0x2a + bright
%endmacro

; In 200-line modes the intensity is bit 4 of the palette register.
dac_cga:
        dw 64
%assign i 0
%rep 64
        cga_color (i & 7) | (i >> 1 & 8)
  %assign i i + 1
%endrep

; The EGA has two bits for each gun: 2 to 0 are worth two thirds, and 5 to 3 one third.
dac_ega:
        dw 64
%assign i 0
%rep 64
        db (i >> 2 & 1) * 0x2a + (i >> 5 & 1) * 0x15
        db (i >> 1 & 1) * 0x2a + (i >> 4 & 1) * 0x15
        db (i & 1) * 0x2a + (i >> 3 & 1) * 0x15
  %assign i i + 1
%endrep

; Bit 3 is video and bit 4 is intensity.
dac_mono:
        dw 64
%rep 2
        times 8 * 3 db 0
        times 8 * 3 db 0x2a
        times 8 * 3 db 0
        times 8 * 3 db 0x3f
%endrep

; Twenty-four hues from blue through red and green, made of five levels.
%macro color_wheel 5
        db %1, %1, %5,  %2, %1, %5,  %3, %1, %5,  %4, %1, %5
        db %5, %1, %5,  %5, %1, %4,  %5, %1, %3,  %5, %1, %2
        db %5, %1, %1,  %5, %2, %1,  %5, %3, %1,  %5, %4, %1
        db %5, %5, %1,  %4, %5, %1,  %3, %5, %1,  %2, %5, %1
        db %1, %5, %1,  %1, %5, %2,  %1, %5, %3,  %1, %5, %4
        db %1, %5, %5,  %1, %4, %5,  %1, %3, %5,  %1, %2, %5
%endmacro

%macro grays 1-*
  %rep %0
        times 3 db %1
    %rotate 1
  %endrep
%endmacro

; The CGA's colours, sixteen grays, then three saturations at each of three intensities.
dac_256:
        dw 256
%assign i 0
%rep 16
        cga_color i
  %assign i i + 1
%endrep
        grays 0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63
        color_wheel 0, 16, 31, 47, 63
        color_wheel 31, 39, 47, 55, 63
        color_wheel 45, 49, 54, 58, 63
        color_wheel 0, 7, 14, 21, 28
        color_wheel 14, 17, 21, 24, 28
        color_wheel 20, 22, 24, 26, 28
        color_wheel 0, 4, 8, 12, 16
        color_wheel 8, 10, 12, 14, 16
        color_wheel 11, 12, 13, 15, 16
        times 8 * 3 db 0
