//! Which registers are taken. A taken register has been written, and is a root.

use koinec_runtime::registers::Register;

#[derive(Default)]
pub struct Pool {
    taken: Vec<u64>,
    /// All registers before this one are taken.
    first_candidate: usize,
    size: usize,
}

impl Pool {
    /// How many registers have ever been offered.
    pub fn size(&self) -> usize {
        self.size
    }

    /// One bit for each register.
    pub fn taken(&self) -> &[u64] {
        &self.taken
    }

    fn is_taken(&self, index: usize) -> bool {
        self.taken.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// The first of `count` free registers in a row. They stay free until they are taken.
    pub fn offer(&mut self, count: usize) -> Register {
        while self.is_taken(self.first_candidate) {
            let is_word_full = self.taken[self.first_candidate / 64] == u64::MAX;
            self.first_candidate += if is_word_full { 64 - self.first_candidate % 64 } else { 1 };
        }
        let mut first = self.first_candidate;
        while (first..first + count).any(|index| self.is_taken(index)) {
            first += 1;
        }
        self.size = self.size.max(first + count);
        self.taken.resize(self.size.div_ceil(64), 0);
        Register::new(first)
    }

    pub fn take(&mut self, register: Register) {
        self.taken[register.index() / 64] |= 1 << (register.index() % 64);
    }

    pub fn release(&mut self, register: Register) {
        self.taken[register.index() / 64] &= !(1 << (register.index() % 64));
        self.first_candidate = self.first_candidate.min(register.index());
    }
}
