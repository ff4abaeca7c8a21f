//! Running out of memory.
//!
//! Most allocations cannot fail, so that no caller has to check: one that finds no memory ends the
//! process. It has no frame at hand, so it blames the line that ran at the last collection, which
//! a growing program reaches again and again. What takes much memory at once asks first, and is
//! refused with an error that the script can catch.
#![allow(unsafe_code)]

use super::collector;
use crate::realm::Realm;
use crate::thread::per_thread;
use crate::{Activation, Cx, Str, Thrown, Value, literal, rethrow, throw};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;

/// Smaller requests are not worth asking about.
const LARGE: usize = 1 << 20;

struct Shortage {
    /// The line to blame, or 0, and a copy of its file's name, as loaded code may be freed.
    line: Cell<u32>,
    file: Cell<String>,
    /// The position of the last request that was refused.
    last_refused: Cell<String>,
    /// The allocation under way may fail.
    is_tolerated: Cell<bool>,
}

per_thread!(fn shortage() -> Shortage = Shortage {
    line: Cell::new(0),
    file: Cell::new(String::new()),
    last_refused: Cell::new(String::new()),
    is_tolerated: Cell::new(false),
});

/// The global allocator of a process that koinec owns. It makes Rust's own allocations end as the
/// heap's do, and not in an abort.
pub struct Allocator;

// SAFETY: it passes each request on to the system's allocator, and never unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises hold for this call too.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline(always)]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() && !shortage().is_tolerated.get() { out_of_memory() } else { memory }
}

/// Flushes the script's output, and ends the process. It allocates nothing.
#[cold]
pub fn out_of_memory() -> ! {
    crate::system::run_exit_hook();
    let (file, line) = (shortage().file.take(), shortage().line.get());
    drop(match line {
        0 => writeln!(std::io::stderr(), "error: not enough memory"),
        _ => writeln!(std::io::stderr(), "{file}:{line}: not enough memory"),
    });
    std::process::exit(1)
}

/// Blames the script's current line, should memory run out before this is next called.
#[inline(never)]
pub fn note_position(cx: Cx) {
    let Some(frame) = cx.frames().calls().find(Activation::is_in_script) else { return };
    let (shortage, mut file) = (shortage(), shortage().file.take());
    shortage.line.set(0);
    file.clear();
    file.push_str(frame.code.source.name);
    shortage.file.set(file);
    shortage.line.set(frame.line().unwrap_or(0));
}

pub(super) fn forget_positions() {
    shortage().line.set(0);
    shortage().file.take();
    shortage().last_refused.take();
}

/// Makes room in a vector, if the memory can be had.
pub fn try_reserve<T>(vector: &mut Vec<T>, additional: usize) -> bool {
    shortage().is_tolerated.set(true);
    let reserved = vector.try_reserve(additional);
    shortage().is_tolerated.set(false);
    reserved.is_ok()
}

/// Whether a string of this length, or as much memory for anything else, could be had now.
#[inline(always)]
pub fn has_room(len: usize) -> bool {
    #[cold]
    #[inline(never)]
    fn probe(len: usize) -> bool {
        let mut trial = Vec::<u8>::new();
        let is_granted = len <= Str::MAX_LEN && try_reserve(&mut trial, len + LARGE);
        // An allocation that nothing uses may be optimised away.
        std::hint::black_box(trial);
        is_granted
    }
    len < LARGE || probe(len)
}

/// Throws unless [`has_room`], if need be after a collection that spares `keep`. If it succeeds,
/// no script code has run.
#[inline(always)]
pub fn make_room(cx: Cx, len: usize, keep: &[Value]) -> Result<(), Thrown> {
    #[cold]
    #[inline(never)]
    fn try_harder(cx: Cx, len: usize, keep: &[Value]) -> Result<(), Thrown> {
        cx.rooting(keep, |cx| collector::reclaim(cx, collector::Extent::Major));
        if has_room(len) { Ok(()) } else { Err(refuse(cx)) }
    }
    if has_room(len) { Ok(()) } else { try_harder(cx, len, keep) }
}

/// It is known by its address, so there must be no second copy of the literal.
fn bare_refusal() -> Value {
    literal!("not enough memory").value()
}

/// Throws the error for a request that cannot be met. In Lua it has no position, and no handler
/// sees it. A linked library expects a position on every error of the runtime's.
#[cold]
#[inline(never)]
pub fn refuse(cx: Cx) -> Thrown {
    let frame = cx.frames().calls().find(Activation::is_in_script);
    shortage().last_refused.set(frame.map(|frame| frame.position()).unwrap_or_default());
    // What the script drops as it handles the error should be free for its next request.
    collector::collect_all_soon();
    if Realm::current().is_linked() {
        return throw(cx, locate_refusal(bare_refusal()));
    }
    rethrow(bare_refusal())
}

/// An error that no script caught, with its position if it is a refusal that has none.
pub fn locate_refusal(error: Value) -> Value {
    if !error.is_identical(bare_refusal()) {
        return error;
    }
    format!("{}not enough memory", shortage().last_refused.take()).as_str().into()
}
