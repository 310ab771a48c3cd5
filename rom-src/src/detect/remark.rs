//! What is said under a socket's name: what else it could be, what to do, or what is likely wrong.

/// Declares each remark with its name in the record, and its two lines on screen. An empty first line
/// leaves the device's own prompt there.
macro_rules! remarks {
    ($($variant:ident $key:literal $first:literal $second:literal,)*) => {
        crate::record::answers!(Remark { $($variant $key,)* });

        impl Remark {
            pub(super) const LINES: &[[&str; 2]] = &[$([$first, $second]),*];
        }
    };
}

// Their numbers are in the record, so new ones go at the end.
remarks! {
    None "none" "" "",

    // Set-ups that are identical on the wires.
    OrClonePad "or-clone-pad" "" "OR AN IDLE CLONE PAD",
    OrPalDiodes "or-pal-diodes" "OR AN NTSC PAD BEHIND" "PAL DIODES, OR A CLONE",
    OrIdle "or-idle-device" "" "SOME SHOW ONLY WHEN USED",
    OrFourScore "or-four-score" "" "MAY BE A 2P FOUR SCORE",
    OrHori "or-hori" "" "OR A 2-PLAYER HORI",
    OrSuborMouse "or-subor-mouse" "" "OR A SUBOR MOUSE",
    OrPachinko "or-pachinko" "" "OR A PACHINKO AT REST",
    OrSnesPad "or-snes-pad" "" "OR SNES PAD WITH A DOWN",
    OrMahjong "or-mahjong" "" "OR MAHJONG, OR A PADDLE",
    OrLonePad "or-lone-pad" "" "OR A LONE PAD 2, MAHJONG",
    OrTrainer "or-trainer" "" "OR TRAINER WITH 1-4 DOWN",
    OrBoxing "or-boxing" "" "OR BOXING BAG, KEYBOARD",
    OrKeyboard "or-keyboard" "" "OR ANOTHER KEYBOARD",
    OrExpansion "or-expansion" "" "OR ON THE EXPANSION PORT",
    OrPort2 "or-port-2" "" "OR IN PORT 2, WITH A PAD",
    OrStuckD3 "or-stuck-d3" "" "OR D3 IS STUCK AT 1",
    OrDeadMat "or-dead-mat" "" "OR A MAT WITH D3 DEAD",
    OrDeadHori "or-dead-hori" "" "OR A HORI 4P, HALF DEAD",
    OrToggling "or-toggling" "" "OR D4 JUST TOGGLES",

    // How a device departs from the usual one.
    Slow "slow" "" "SLOW: MISSES QUICK READS",
    Clones "clones" "" "CLONES: 0S AFTER READ 8",
    LoadsOnStrobe "loads-on-strobe" "" "LOADS ON THE STROBE",
    BesidePad "beside-pad" "" "A PAD ANSWERS HERE TOO",

    // What would settle an undecided socket.
    Trigger "trigger-down" "RELEASE TRIGGER OR MAT" "CLONE GUN? PULL IT ONCE",
    MatOrPaddle "mat-or-paddle" "RELEASE FIRE OR MAT" "A MAT, OR A PADDLE",
    HiddenWiring "hidden-wiring" "RELEASE TRIGGER OR MAT" "AV FAMICOM? ADD PAD 1",
    AllOnes "all-ones" "RELEASE ALL BUTTONS" "STILL? CLOCK WIRE DEAD",

    // The likely causes of an unknown one.
    DeadClock "dead-clock" "CLOCK WIRE DEAD?" "EVERY READ GIVES A",
    Stuck "stuck" "A LINE IS STUCK AT 1" "",
    StuckSerial "stuck-serial" "CLOCK OR STROBE DEAD?" "",
    StuckD2 "stuck-d2" "STUCK? BLANK TURBO FILE?" "",
    Toggling "toggling" "A LINE TOGGLES" "",
    HalfAdapter "half-adapter" "ADAPTER WITH A WIRE OFF?" "",
    DeadWire "dead-wire" "ONE WIRE DEAD?" "",
    Unsteady "unsteady" "NOISE, OR A LOOSE WIRE?" "",
}
