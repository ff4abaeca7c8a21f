//! Allocation. Each size class bumps a cursor through a run of free cells.
#![allow(unsafe_code)]

use super::block::{self, BLOCK_SIZE, Block};
use super::{collector, large};
use crate::thread::per_thread;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::ptr::NonNull;

/// Every multiple of 16 up to 256, then four sizes to each doubling. The larger ones are 16 over a
/// round number, as an array of 2^n items also has a slot for item 0.
const CELL_SIZES: [usize; 33] = {
    let mut sizes = [0; 33];
    let mut class = 0;
    while class < sizes.len() {
        sizes[class] =
            if class < 16 { (class + 1) * 16 } else { ((4 + class % 4) << (class / 4 + 2)) + 16 };
        class += 1;
    }
    sizes
};
const CLASSES: usize = CELL_SIZES.len();
pub const MAX_SMALL: usize = CELL_SIZES[CLASSES - 1];

/// The class for each size, in units of 16 bytes.
const CLASS_BY_UNITS: [u8; MAX_SMALL / 16 + 1] = {
    let mut classes = [0; MAX_SMALL / 16 + 1];
    let (mut units, mut class) = (0, 0);
    while units < classes.len() {
        if units * 16 > CELL_SIZES[class] {
            class += 1;
        }
        classes[units] = class as u8;
        units += 1;
    }
    classes
};

struct Run {
    cursor: Cell<usize>,
    end: Cell<usize>,
}

per_thread!(fn runs() -> [Run; CLASSES] = [const { Run { cursor: Cell::new(0), end: Cell::new(0) } }; CLASSES]);

struct Class {
    /// The block that is being filled, and the cell to go on from.
    current: Option<(Block, usize)>,
    /// Blocks with enough free cells to be worth filling.
    sparse: Vec<Block>,
}

struct Space {
    classes: [Class; CLASSES],
    /// Blocks that were allocated from since the last collection.
    active: Vec<Block>,
    full: Vec<Block>,
    /// The addresses of empty blocks, the most recently used last.
    empty: Vec<usize>,
    /// Empty blocks whose memory went back to the system.
    discarded: Vec<usize>,
    unused: Range<usize>,
    marked_bytes: usize,
}

const NO_SPACE: Space = Space {
    classes: [const { Class { current: None, sparse: Vec::new() } }; CLASSES],
    active: Vec::new(),
    full: Vec::new(),
    empty: Vec::new(),
    discarded: Vec::new(),
    unused: 0..0,
    marked_bytes: 0,
};

per_thread!(fn space() -> RefCell<Space> = RefCell::new(NO_SPACE));

/// Uninitialised memory, aligned to 16 bytes. It never collects.
#[inline(always)]
pub fn allocate(size: usize) -> NonNull<u8> {
    let (class, cell_size) = if size <= 256 {
        let class = (size - 1) / 16;
        (class, class * 16 + 16)
    } else if size <= MAX_SMALL {
        let class = CLASS_BY_UNITS[size.div_ceil(16)] as usize;
        (class, CELL_SIZES[class])
    } else {
        return allocate_large(size);
    };
    let run = &runs()[class];
    let mut cell = run.cursor.get();
    if cell == run.end.get() {
        cell = refill(class);
    }
    run.cursor.set(cell + cell_size);
    // SAFETY: a run holds addresses within a block.
    unsafe { NonNull::new_unchecked(cell as *mut u8) }
}

#[inline(never)]
fn allocate_large(size: usize) -> NonNull<u8> {
    collector::count_allocation(size);
    large::allocate(size)
}

/// Moves a buffer that has one owner into one of another size.
pub fn reallocate(buffer: *mut u8, size: usize, new_size: usize) -> NonNull<u8> {
    if size > MAX_SMALL && new_size > MAX_SMALL {
        collector::count_allocation(new_size.saturating_sub(size));
        return large::reallocate(buffer as usize, new_size);
    }
    let moved = allocate(new_size);
    if size > 0 {
        // SAFETY: both buffers have at least that many bytes.
        unsafe { moved.as_ptr().copy_from_nonoverlapping(buffer, size.min(new_size)) };
    }
    release(buffer, size);
    moved
}

/// Gives up a buffer that had one owner. A small one is left to the collector.
#[inline]
pub fn release(buffer: *mut u8, size: usize) {
    if size > MAX_SMALL {
        large::free(buffer as usize);
    }
}

/// Marks an object, and tells whether that is news.
#[inline(always)]
pub fn mark(address: usize, size: usize) -> bool {
    if size <= MAX_SMALL { Block::mark(address) } else { large::mark(address) }
}

#[inline(always)]
pub fn is_marked(address: usize, size: usize) -> bool {
    if size <= MAX_SMALL { Block::is_marked(address) } else { large::is_marked(address) }
}

/// Starts the next run of a class, and gives its first cell.
#[cold]
#[inline(never)]
fn refill(class: usize) -> usize {
    let mut space = space().borrow_mut();
    loop {
        if let Some((block, cell)) = &mut space.classes[class].current
            && let Some((addresses, next_cell)) = block.free_run(*cell)
        {
            *cell = next_cell;
            runs()[class].end.set(addresses.end);
            collector::count_allocation(addresses.len());
            return addresses.start;
        }
        let block = space.classes[class].sparse.pop();
        let block =
            block.unwrap_or_else(|| Block::format(space.empty_block(), class, CELL_SIZES[class]));
        space.active.push(block);
        space.classes[class].current = Some((block, 0));
    }
}

impl Space {
    fn empty_block(&mut self) -> usize {
        if let Some(address) = self.empty.pop().or_else(|| self.discarded.pop()) {
            return address;
        }
        if self.unused.is_empty() {
            self.unused = block::map_blocks(self.unused.end != 0);
        }
        self.unused.start += BLOCK_SIZE;
        self.unused.start - BLOCK_SIZE
    }
}

/// Bytes that were counted as allocated, but are still free in the current runs.
pub fn unused_bytes() -> usize {
    runs().iter().map(|run| run.end.get() - run.cursor.get()).sum()
}

/// Makes every object new again, for a major collection.
pub fn clear_marks() {
    let Space { classes, active, full, .. } = &mut *space().borrow_mut();
    active.append(full);
    classes.iter_mut().for_each(|class| active.append(&mut class.sparse));
    active.iter().for_each(|block| block.clear_marks());
    large::clear_marks();
}

/// Frees what is unmarked, and gives the size of the rest.
pub fn sweep() -> usize {
    let Space { classes, active, full, empty, marked_bytes, .. } = &mut *space().borrow_mut();
    for (class, run) in classes.iter_mut().zip(runs()) {
        class.current = None;
        run.cursor.set(0);
        run.end.set(0);
    }
    for block in active.drain(..) {
        let (bytes, bytes_before) = block.recount();
        *marked_bytes = *marked_bytes + bytes - bytes_before;
        match bytes {
            0 => empty.push(block.address()),
            _ if bytes > BLOCK_SIZE * 3 / 4 => full.push(block),
            _ => classes[block.class()].sparse.push(block),
        }
    }
    *marked_bytes + large::sweep()
}

/// Returns empty blocks to the system, but for `spare` bytes of them.
pub fn trim(spare: usize) {
    let Space { empty, discarded, .. } = &mut *space().borrow_mut();
    let surplus = empty.len().saturating_sub(spare / BLOCK_SIZE);
    discarded.extend(empty.drain(..surplus).inspect(|&address| block::discard(address)));
}

pub fn free_all() {
    space().replace(NO_SPACE);
    large::free_all();
}
