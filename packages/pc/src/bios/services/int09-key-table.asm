; The US layout: from a scan code and the shift state to the word that INT 16h gives, scan code above character.

NONE                    equ 0000h
; In the character's place, these mark keys that the 84-key keyboard lacked. INT 16h hides them from old programs.
GREY_KEY                equ 0E0h
ENHANCED_ONLY           equ 0F0h
GREY_ALT_OFFSET         equ 50h

struc key
  .plain:               resw 1
  .shifted:             resw 1
  .ctrl:                resw 1
  .alt:                 resw 1
endstruc

; In: AL = a make code. Out: CS:BX = its row.
find_key:
        movzx bx, al
        imul bx, key_size
        add bx, key_table - key_size
        ret

; In: AL = a make code, CL = the shift state, DH = the prefixes. Out: AX = the key; carry if it means nothing.
; Changes BX and CX.
translate_key:
        call find_key
        cmp bx, key_table
        jb .nothing
        cmp bx, key_table.end
        jae .nothing
        test dh, AFTER_E0
        jnz .grey

        ; A lock reverses Shift: Caps Lock for the letters, Num Lock for the keypad.
        mov ch, CAPS_LOCK
        mov ah, [cs:bx + key.plain]
        sub ah, "a"
        cmp ah, "z" - "a"
        jbe .lock
        mov ch, NUM_LOCK
        sub al, SCAN_HOME
        cmp al, SCAN_DELETE - SCAN_HOME
        ja .column
.lock:  test cl, ch
        jz .column
        test cl, SHIFT
        setz ch
        and cl, ~SHIFT
        or cl, ch

.column:
        mov ax, [cs:bx + key.alt]
        test cl, ALT
        jnz .found
        mov ax, [cs:bx + key.ctrl]
        test cl, CTRL
        jnz .found
        mov ax, [cs:bx + key.shifted]
        test cl, SHIFT
        jnz .found
        mov ax, [cs:bx + key.plain]
.found: cmp ax, NONE + 1                ; carry only for NONE
        ret
.nothing:
        stc
        ret

.grey:  case al, SCAN_ENTER, .keypad_enter
        case al, SCAN_SLASH, .keypad_slash
        cmp al, SCAN_HOME
        jb .nothing
        cmp al, SCAN_DELETE
        ja .nothing
        test cl, ALT
        jnz .grey_alt
        and cl, ~SHIFT
        call .column
        mov al, GREY_KEY
        ret
.grey_alt:
        add al, GREY_ALT_OFFSET
        shl ax, 8
        jmp .found
.keypad_enter:
        mov bx, keypad_enter
        jmp .column
.keypad_slash:
        mov bx, keypad_slash
        jmp .column

;          plain   Shift   Ctrl    Alt
keypad_enter:
        dw 0E00Dh, 0E00Dh, 0E00Ah, 0A600h
keypad_slash:
        dw 0E02Fh, 0E02Fh, 9500h,  0A400h

key_table:
        dw 011Bh,  011Bh,  011Bh,  01F0h       ; 01h Esc
        dw 0231h,  0221h,  NONE,   7800h       ; 02h 1
        dw 0332h,  0340h,  0300h,  7900h       ; 03h 2
        dw 0433h,  0423h,  NONE,   7A00h       ; 04h 3
        dw 0534h,  0524h,  NONE,   7B00h       ; 05h 4
        dw 0635h,  0625h,  NONE,   7C00h       ; 06h 5
        dw 0736h,  075Eh,  071Eh,  7D00h       ; 07h 6
        dw 0837h,  0826h,  NONE,   7E00h       ; 08h 7
        dw 0938h,  092Ah,  NONE,   7F00h       ; 09h 8
        dw 0A39h,  0A28h,  NONE,   8000h       ; 0Ah 9
        dw 0B30h,  0B29h,  NONE,   8100h       ; 0Bh 0
        dw 0C2Dh,  0C5Fh,  0C1Fh,  8200h       ; 0Ch -
        dw 0D3Dh,  0D2Bh,  NONE,   8300h       ; 0Dh =
        dw 0E08h,  0E08h,  0E7Fh,  0EF0h       ; 0Eh Backspace
        dw 0F09h,  0F00h,  9400h,  0A500h      ; 0Fh Tab
        dw 1071h,  1051h,  1011h,  1000h       ; 10h Q
        dw 1177h,  1157h,  1117h,  1100h       ; 11h W
        dw 1265h,  1245h,  1205h,  1200h       ; 12h E
        dw 1372h,  1352h,  1312h,  1300h       ; 13h R
        dw 1474h,  1454h,  1414h,  1400h       ; 14h T
        dw 1579h,  1559h,  1519h,  1500h       ; 15h Y
        dw 1675h,  1655h,  1615h,  1600h       ; 16h U
        dw 1769h,  1749h,  1709h,  1700h       ; 17h I
        dw 186Fh,  184Fh,  180Fh,  1800h       ; 18h O
        dw 1970h,  1950h,  1910h,  1900h       ; 19h P
        dw 1A5Bh,  1A7Bh,  1A1Bh,  1AF0h       ; 1Ah [
        dw 1B5Dh,  1B7Dh,  1B1Dh,  1BF0h       ; 1Bh ]
        dw 1C0Dh,  1C0Dh,  1C0Ah,  1CF0h       ; 1Ch Enter
        dw NONE,   NONE,   NONE,   NONE        ; 1Dh Ctrl
        dw 1E61h,  1E41h,  1E01h,  1E00h       ; 1Eh A
        dw 1F73h,  1F53h,  1F13h,  1F00h       ; 1Fh S
        dw 2064h,  2044h,  2004h,  2000h       ; 20h D
        dw 2166h,  2146h,  2106h,  2100h       ; 21h F
        dw 2267h,  2247h,  2207h,  2200h       ; 22h G
        dw 2368h,  2348h,  2308h,  2300h       ; 23h H
        dw 246Ah,  244Ah,  240Ah,  2400h       ; 24h J
        dw 256Bh,  254Bh,  250Bh,  2500h       ; 25h K
        dw 266Ch,  264Ch,  260Ch,  2600h       ; 26h L
        dw 273Bh,  273Ah,  NONE,   27F0h       ; 27h ;
        dw 2827h,  2822h,  NONE,   28F0h       ; 28h '
        dw 2960h,  297Eh,  NONE,   29F0h       ; 29h `
        dw NONE,   NONE,   NONE,   NONE        ; 2Ah left Shift
        dw 2B5Ch,  2B7Ch,  2B1Ch,  2BF0h       ; 2Bh backslash
        dw 2C7Ah,  2C5Ah,  2C1Ah,  2C00h       ; 2Ch Z
        dw 2D78h,  2D58h,  2D18h,  2D00h       ; 2Dh X
        dw 2E63h,  2E43h,  2E03h,  2E00h       ; 2Eh C
        dw 2F76h,  2F56h,  2F16h,  2F00h       ; 2Fh V
        dw 3062h,  3042h,  3002h,  3000h       ; 30h B
        dw 316Eh,  314Eh,  310Eh,  3100h       ; 31h N
        dw 326Dh,  324Dh,  320Dh,  3200h       ; 32h M
        dw 332Ch,  333Ch,  NONE,   33F0h       ; 33h ,
        dw 342Eh,  343Eh,  NONE,   34F0h       ; 34h .
        dw 352Fh,  353Fh,  NONE,   35F0h       ; 35h /
        dw NONE,   NONE,   NONE,   NONE        ; 36h right Shift
        dw 372Ah,  372Ah,  9600h,  37F0h       ; 37h keypad *
        dw NONE,   NONE,   NONE,   NONE        ; 38h Alt
        dw 3920h,  3920h,  3920h,  3920h       ; 39h Space
        dw NONE,   NONE,   NONE,   NONE        ; 3Ah Caps Lock
        dw 3B00h,  5400h,  5E00h,  6800h       ; 3Bh F1
        dw 3C00h,  5500h,  5F00h,  6900h       ; 3Ch F2
        dw 3D00h,  5600h,  6000h,  6A00h       ; 3Dh F3
        dw 3E00h,  5700h,  6100h,  6B00h       ; 3Eh F4
        dw 3F00h,  5800h,  6200h,  6C00h       ; 3Fh F5
        dw 4000h,  5900h,  6300h,  6D00h       ; 40h F6
        dw 4100h,  5A00h,  6400h,  6E00h       ; 41h F7
        dw 4200h,  5B00h,  6500h,  6F00h       ; 42h F8
        dw 4300h,  5C00h,  6600h,  7000h       ; 43h F9
        dw 4400h,  5D00h,  6700h,  7100h       ; 44h F10
        dw NONE,   NONE,   NONE,   NONE        ; 45h Num Lock
        dw NONE,   NONE,   NONE,   NONE        ; 46h Scroll Lock
        dw 4700h,  4737h,  7700h,  NONE        ; 47h keypad 7
        dw 4800h,  4838h,  8D00h,  NONE        ; 48h keypad 8
        dw 4900h,  4939h,  8400h,  NONE        ; 49h keypad 9
        dw 4A2Dh,  4A2Dh,  8E00h,  4AF0h       ; 4Ah keypad -
        dw 4B00h,  4B34h,  7300h,  NONE        ; 4Bh keypad 4
        dw 4CF0h,  4C35h,  8F00h,  NONE        ; 4Ch keypad 5
        dw 4D00h,  4D36h,  7400h,  NONE        ; 4Dh keypad 6
        dw 4E2Bh,  4E2Bh,  9000h,  4EF0h       ; 4Eh keypad +
        dw 4F00h,  4F31h,  7500h,  NONE        ; 4Fh keypad 1
        dw 5000h,  5032h,  9100h,  NONE        ; 50h keypad 2
        dw 5100h,  5133h,  7600h,  NONE        ; 51h keypad 3
        dw 5200h,  5230h,  9200h,  NONE        ; 52h keypad 0
        dw 5300h,  532Eh,  9300h,  NONE        ; 53h keypad .
        dw NONE,   NONE,   NONE,   NONE        ; 54h SysRq
        dw NONE,   NONE,   NONE,   NONE        ; 55h no key
        dw 565Ch,  567Ch,  NONE,   NONE        ; 56h 102nd key
        dw 8500h,  8700h,  8900h,  8B00h       ; 57h F11
        dw 8600h,  8800h,  8A00h,  8C00h       ; 58h F12
.end:
