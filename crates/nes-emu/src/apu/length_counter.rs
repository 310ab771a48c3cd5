//! A channel's note length, which shows in $4015.

const LENGTHS: [u8; 32] = [
    10, 254, 20, 2, 40, 4, 80, 6, 160, 8, 60, 10, 14, 12, 26, 14, 12, 16, 24, 18, 48, 20, 96, 22,
    192, 24, 72, 26, 16, 28, 32, 30,
];

/// A clock on the cycle after a write still sees the old state, so each write keeps it.
#[derive(Clone, Default)]
pub(super) struct LengthCounter {
    enabled: bool,
    count: u8,
    halted: bool,
    before_halt: Option<(u64, bool)>,
    before_load: Option<(u64, u8)>,
}

impl LengthCounter {
    pub(super) fn is_running(&self) -> bool {
        self.count > 0
    }

    pub(super) fn enable(&mut self, enabled: bool) {
        self.enabled = enabled;
        if !enabled {
            self.count = 0;
        }
    }

    pub(super) fn set_halt(&mut self, cycle: u64, halted: bool) {
        self.before_halt = Some((cycle, std::mem::replace(&mut self.halted, halted)));
    }

    pub(super) fn load(&mut self, cycle: u64, index: u8) {
        if self.enabled {
            self.before_load = Some((
                cycle,
                std::mem::replace(&mut self.count, LENGTHS[usize::from(index)]),
            ));
        }
    }

    pub(super) fn clock(&mut self, cycle: u64) {
        let halted = match self.before_halt {
            Some((written, old)) if written + 1 == cycle => old,
            _ => self.halted,
        };
        let count = match self.before_load {
            Some((written, old)) if written + 1 == cycle => old,
            _ => self.count,
        };
        if count > 0 && !halted {
            self.count = count - 1;
        }
    }
}
