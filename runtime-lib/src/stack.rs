//! Machine stacks for scripts: big mappings whose pages cost nothing until they are touched.
//!
//! From the top down, a stack has room for frames, then [`STACK_RESERVE`], then a guard.
#![allow(unsafe_code)]

use crate::state::{self, STACK_RESERVE, Strand};
use crate::thread::per_thread;
use crate::{Cx, SliceFrame, Thrown, heap, stack_overflow};
use corosensei::stack::StackPointer;
use std::cell::Cell;

const FULL_SIZE: usize = 200 << 20;
const MIN_SIZE: usize = 2 * STACK_RESERVE;

/// A multiple of every page size in use.
const GRANULE: usize = 64 << 10;

/// A stack that was used beyond this depth has pages worth giving back.
const DEEP: usize = 1 << 20;

pub(crate) const MAIN_TAIL_CALL_ROOM: usize = 128 << 10;

/// A mapping that lasts until [`Stack::unmap`].
#[derive(Clone, Copy)]
pub(crate) struct Stack {
    bottom: usize,
    top: usize,
}

per_thread!(pub(crate) fn main_stack() -> Cell<Option<Stack>> = Cell::new(None));

/// Runs a program on a big stack of its own, on this thread.
pub fn run_main<R>(program: impl FnOnce(Cx) -> R) -> R {
    let stack = Stack::for_scripts().unwrap_or_else(|| heap::out_of_memory());
    let (strand, outer_stack) = (state::strand(), main_stack().replace(Some(stack)));
    let outer_limits = (strand.stack_limit.get(), strand.tail_call_limit.get());
    stack.set_limits(strand, MAIN_TAIL_CALL_ROOM);
    let result = corosensei::on_stack(stack, || program(SliceFrame::base().cx()));
    strand.stack_limit.set(outer_limits.0);
    strand.tail_call_limit.set(outer_limits.1);
    main_stack().set(outer_stack);
    stack.unmap();
    result
}

/// Runs `body` as if `bytes` more of the stack were in use. For a call that costs much more than
/// its frame, so that runaway recursion through it still ends in a stack overflow, and soon.
#[inline]
pub fn charging<R>(
    cx: Cx,
    bytes: usize,
    body: impl FnOnce() -> Result<R, Thrown>,
) -> Result<R, Thrown> {
    let limit = &state::strand().stack_limit;
    let outer = limit.get();
    if cx.address() < outer + bytes {
        return Err(stack_overflow(cx));
    }
    limit.set(outer + bytes);
    let result = body();
    limit.set(outer);
    result
}

/// An address at or just below the end of the caller's frame.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn current_depth() -> usize {
    let pointer;
    // SAFETY: it only reads the stack pointer.
    unsafe { std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, preserves_flags)) };
    pointer
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(never)]
pub(crate) fn current_depth() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)) as usize
}

/// Valgrind takes all below a stack pointer for unused, but a stack is copied with a margin.
#[inline(always)]
pub(crate) fn tell_valgrind_of_use(start: usize, len: usize) {
    const MAKE_MEM_DEFINED: usize = 0x4d43_0002;
    let request = [MAKE_MEM_DEFINED, start, len, 0, 0, 0];
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the rotations add up to none, so only valgrind sees anything happen.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(), inout("rdx") 0usize => _, options(nostack, readonly),
        )
    };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = request;
}

/// How much address space the process may have.
pub(crate) fn address_space() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: it only writes to `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
}

impl Stack {
    /// The biggest stack that can be had and leaves the heap its share of the address space.
    pub fn for_scripts() -> Option<Stack> {
        let wanted = (address_space() / 8).clamp(MIN_SIZE, FULL_SIZE);
        std::iter::successors(Some(wanted), |size| Some(size / 2))
            .take_while(|&size| size >= MIN_SIZE)
            .find_map(Stack::map)
    }

    pub fn map(size: usize) -> Option<Stack> {
        let size = size.next_multiple_of(GRANULE) + GRANULE;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
        // SAFETY: the mapping is new, and the other calls stay within it.
        unsafe {
            let start = libc::mmap(std::ptr::null_mut(), size, access, flags, -1, 0);
            if start == libc::MAP_FAILED {
                return None;
            }
            // Huge pages speed up deep recursion, but would make a shallow stack cost megabytes.
            #[cfg(target_os = "linux")]
            {
                let deep_part = size.saturating_sub(2 * DEEP);
                libc::madvise(start, deep_part, libc::MADV_HUGEPAGE);
                libc::madvise(start.byte_add(deep_part), size - deep_part, libc::MADV_NOHUGEPAGE);
            }
            let stack = Stack { bottom: start as usize, top: start as usize + size };
            if libc::mprotect(start, GRANULE, libc::PROT_NONE) != 0 {
                stack.unmap();
                return None;
            }
            Some(stack)
        }
    }

    pub fn unmap(self) {
        // SAFETY: the mapping is whole, and nothing runs on it any more.
        unsafe { libc::munmap(self.bottom as *mut _, self.size()) };
    }

    /// The same stack without its first `bytes`, a multiple of 16.
    pub fn lowered(self, bytes: usize) -> Stack {
        Stack { top: self.top - bytes, ..self }
    }

    pub fn top(self) -> usize {
        self.top
    }

    pub fn size(self) -> usize {
        self.top - self.bottom
    }

    pub fn set_limits(self, strand: &Strand, tail_call_room: usize) {
        strand.stack_limit.set(self.bottom + GRANULE + STACK_RESERVE);
        strand.tail_call_limit.set(self.top - tail_call_room);
    }

    #[inline(always)]
    pub fn is_deep(self, depth: usize) -> bool {
        depth < self.top - DEEP
    }

    /// Whether calls have gone deep since the last trim, judging by `WORDS` that start out zero.
    #[inline(always)]
    pub fn went_deep<const WORDS: usize>(self) -> bool {
        let sample = (self.top - DEEP - 2 * GRANULE) as *const usize;
        // SAFETY: the sample lies well within the mapping.
        (0..WORDS).fold(0, |bits, word| bits | unsafe { sample.add(word).read_volatile() }) != 0
    }

    /// Gives back the pages far beyond `depth`, where the last frame in use ends.
    pub fn trim(self, depth: usize) {
        let (start, end) = (self.bottom + GRANULE, (depth - DEEP) / GRANULE * GRANULE);
        if self.went_deep::<512>() && start < end {
            // SAFETY: no frame is in that part of the mapping.
            unsafe { libc::madvise(start as *mut _, end - start, libc::MADV_DONTNEED) };
        }
    }
}

// SAFETY: both ends are aligned, and there is a guard at the bottom.
unsafe impl corosensei::stack::Stack for Stack {
    #[inline(always)]
    fn base(&self) -> StackPointer {
        StackPointer::new(self.top).unwrap_or(StackPointer::MAX)
    }

    #[inline(always)]
    fn limit(&self) -> StackPointer {
        StackPointer::new(self.bottom).unwrap_or(StackPointer::MAX)
    }
}
