; The ports of every PC. Those of the diskette, serial and parallel controllers are with their services.

DMA_LOW_MASK            equ 0Ah
DMA_LOW_MODE            equ 0Bh
DMA_CLEAR_POINTER       equ 0Ch

PIC1_COMMAND            equ 20h
PIC1_MASK               equ 21h
PIC2_COMMAND            equ 0A0h
PIC2_MASK               equ 0A1h
  END_OF_INTERRUPT      equ 20h
  READ_REQUESTS         equ 0Ah
  READ_IN_SERVICE       equ 0Bh

IRQ_TIMER               equ 1 << 0
IRQ_KEYBOARD            equ 1 << 1
IRQ_CASCADE             equ 1 << 2
IRQ_DISKETTE            equ 1 << 6
IRQ_CLOCK               equ 1 << 8
IRQ_REDIRECT            equ 1 << 9
IRQ_MOUSE               equ 1 << 12
IRQ_COPROCESSOR         equ 1 << 13

TIMER0_COUNT            equ 40h
TIMER2_COUNT            equ 42h
TIMER_CONTROL           equ 43h
  TIMER0_LATCH          equ 00h
  TIMER0_SQUARE_WAVE    equ 36h
  TIMER2_SQUARE_WAVE    equ 0B6h
TIMER_HZ                equ 1193182

KBC_DATA                equ 60h
KBC_STATUS              equ 64h
  KBC_OUTPUT_FULL       equ 01h
  KBC_INPUT_FULL        equ 02h
  KBC_SYSTEM_FLAG       equ 04h
  KBC_FROM_MOUSE        equ 20h
KBC_COMMAND             equ 64h

CONTROL_B               equ 61h
  SPEAKER_ON            equ 03h
  PARITY_CHECK_OFF      equ 04h
  CHANNEL_CHECK_OFF     equ 08h
  CONTROL_B_WRITABLE    equ 0Fh
  REFRESH_TOGGLE        equ 10h
  CHANNEL_CHECK         equ 40h
  PARITY_CHECK          equ 80h         ; when read
  RESET_TIMER_IRQ       equ 80h         ; when written

CMOS_ADDRESS            equ 70h
  NMI_MASKED            equ 80h
CMOS_DATA               equ 71h

COPROCESSOR_CLEAR_BUSY  equ 0F0h
