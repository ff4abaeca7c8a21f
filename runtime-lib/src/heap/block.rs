//! A block is an aligned piece of memory cut into cells of one size, with their mark bits in front.
//!
//! The marks double as the free map: after a collection every unmarked cell is free, so a sweep
//! never touches a dead object.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc, dealloc};
use std::cell::Cell;
use std::ops::Range;

pub const BLOCK_SIZE: usize = 32 << 10;
const MARK_WORDS: usize = BLOCK_SIZE / 16 / 64;
const FIRST_CELL: usize = size_of::<Header>().next_multiple_of(64);

#[repr(C)]
struct Header {
    /// 2^32 / `cell_size`, rounded up, to find a cell without dividing.
    reciprocal: u32,
    cell_size: u32,
    cells: u32,
    class: u32,
    /// How many cells were marked when last counted.
    counted: Cell<usize>,
    marks: [Cell<u64>; MARK_WORDS],
}

#[derive(Clone, Copy)]
pub struct Block(&'static Header);

impl Block {
    /// `address` must be unused memory from [`map_blocks`].
    pub fn format(address: usize, class: usize, cell_size: usize) -> Block {
        let header = Header {
            reciprocal: (1u64 << 32).div_ceil(cell_size as u64) as u32,
            cell_size: cell_size as u32,
            cells: ((BLOCK_SIZE - FIRST_CELL) / cell_size) as u32,
            class: class as u32,
            counted: Cell::new(0),
            marks: [const { Cell::new(0) }; MARK_WORDS],
        };
        // SAFETY: the memory is ours, aligned and unused.
        unsafe { (address as *mut Header).write(header) };
        Block::containing(address)
    }

    #[inline(always)]
    pub fn containing(address: usize) -> Block {
        // SAFETY: every small object lies in a formatted block.
        Block(unsafe { &*((address & !(BLOCK_SIZE - 1)) as *const Header) })
    }

    pub fn address(self) -> usize {
        std::ptr::from_ref(self.0) as usize
    }

    pub fn class(self) -> usize {
        self.0.class as usize
    }

    /// The word and bit that mark the cell which `address` points into.
    #[inline(always)]
    fn mark_of(address: usize) -> (&'static Cell<u64>, u64) {
        let header = Block::containing(address).0;
        let offset = (address % BLOCK_SIZE - FIRST_CELL) as u64;
        let cell = ((offset * u64::from(header.reciprocal)) >> 32) as usize;
        (&header.marks[cell / 64 % MARK_WORDS], 1 << (cell % 64))
    }

    /// Marks a cell, and tells whether that is news.
    #[inline(always)]
    pub fn mark(address: usize) -> bool {
        let (word, bit) = Block::mark_of(address);
        word.replace(word.get() | bit) & bit == 0
    }

    #[inline(always)]
    pub fn is_marked(address: usize) -> bool {
        let (word, bit) = Block::mark_of(address);
        word.get() & bit != 0
    }

    pub fn clear_marks(self) {
        self.0.marks.iter().for_each(|word| word.set(0));
    }

    /// The bytes that are marked, and those that were at the last count.
    pub fn recount(self) -> (usize, usize) {
        let marked = self.0.marks.iter().map(|word| word.get().count_ones() as usize).sum();
        let size = self.0.cell_size as usize;
        (marked * size, self.0.counted.replace(marked) * size)
    }

    /// The addresses of the first free cells from cell `from` on, and the cell after them.
    pub fn free_run(self, from: usize) -> Option<(Range<usize>, usize)> {
        let start = self.find(from, u64::MAX);
        let end = self.find(start, 0);
        let address = |cell| self.address() + FIRST_CELL + cell * self.0.cell_size as usize;
        (start < end).then(|| (address(start)..address(end), end))
    }

    /// The first cell from `from` on whose mark differs from the bits of `skipped`.
    fn find(self, from: usize, skipped: u64) -> usize {
        let cells = self.0.cells as usize;
        let mut cell = from;
        while cell < cells {
            let others = (self.0.marks[cell / 64].get() ^ skipped) >> (cell % 64);
            if others != 0 {
                return cells.min(cell + others.trailing_zeros() as usize);
            }
            cell = (cell / 64 + 1) * 64;
        }
        cells
    }
}

/// Memory for blocks, which goes back when the thread's heap is freed.
struct Region {
    start: *mut u8,
    layout: Layout,
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start, self.layout) };
    }
}

/// Gets memory for more blocks. Huge pages make a big heap much cheaper to touch, but would
/// inflate a small one.
pub fn map_blocks(in_huge_pages: bool) -> Range<usize> {
    const HUGE_PAGE: usize = 2 << 20;
    const SIZE: usize = 8 * HUGE_PAGE;
    let size = if in_huge_pages { SIZE } else { SIZE / 2 };
    let layout =
        Layout::from_size_align(size, HUGE_PAGE).unwrap_or_else(|_| super::out_of_memory());
    // SAFETY: the size is not zero.
    let start = unsafe { alloc(layout) };
    if start.is_null() {
        super::out_of_memory();
    }
    crate::keep_for_thread(Region { start, layout });
    #[cfg(target_os = "linux")]
    if in_huge_pages {
        // SAFETY: the range is ours, and the advice changes no contents.
        unsafe { libc::madvise(start.cast(), size, libc::MADV_HUGEPAGE) };
    }
    start as usize..start as usize + size
}

/// Lets the system take back the memory of an unused block.
pub fn discard(address: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: the block is ours and nothing in it is needed.
    unsafe {
        libc::madvise(address as *mut _, BLOCK_SIZE, libc::MADV_DONTNEED)
    };
    #[cfg(not(target_os = "linux"))]
    let _ = address;
}
