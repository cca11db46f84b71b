; What our 6502 tape code uses of the first 6522 and of the monitor.

T2_LOW     = $BFC8
T2_HIGH    = $BFC9
PCR        = $BFCC
IFR        = $BFCD

CB2_RISING = $40                ; in PCR
CB2_FLAG   = $08                ; in IFR: the tape has made an edge
T2_FLAG    = $20                ; in IFR: timer 2 has run out

PROMPT     = $FC4B
OPCHR      = $FE75
RETURN     = $0D
