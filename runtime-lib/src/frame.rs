//! The shadow stack: a chain of frames that live on the machine stack.
//!
//! A frame names its function, the *site* (operation) that it is stopped at, and its roots. The
//! site gives the line for errors, and says which root slots are live, so slots are never cleared
//! and a frame costs two stores to set up. Each call takes its caller's frame as an argument, so
//! there is nothing to pop.
#![allow(unsafe_code)]

use crate::heap::Tracer;
use crate::{Code, CodeKind, Function, Intrinsic, Returned, Thrown, Value, state};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::NonNull;

#[repr(C)]
struct Header {
    parent: Option<Cx>,
    code: &'static Code,
    site: Cell<MaybeUninit<u32>>,
}

/// The innermost frame. It must not be used once that frame's function has returned.
#[derive(Clone, Copy)]
pub struct Cx(NonNull<Header>);

/// The frame of a compiled function.
#[repr(C)]
pub struct Frame<const ROOTS: usize> {
    header: Cell<MaybeUninit<Header>>,
    roots: Cell<MaybeUninit<[Value; ROOTS]>>,
}

/// The frame of anything else, whose roots lie elsewhere.
#[repr(C)]
pub struct SliceFrame {
    header: Header,
    callee: Option<Function>,
    roots: *const [Value],
}

static ROOTS_ONLY: Code = Code {
    kind: CodeKind::Roots,
    ..Code::native("", |_, _, _| Ok(Returned::NOTHING), Intrinsic::None, 0)
};

impl<const ROOTS: usize> Frame<ROOTS> {
    /// Before the frame is passed to anything it must be linked, and stopped at a site. A path
    /// that passes it to nothing costs nothing.
    #[inline(always)]
    pub fn unlinked() -> Self {
        Frame { header: Cell::new(MaybeUninit::uninit()), roots: Cell::new(MaybeUninit::uninit()) }
    }

    #[inline(always)]
    pub fn cx(&self) -> Cx {
        Cx(NonNull::from_ref(self).cast())
    }
}

impl SliceFrame {
    /// `roots` must outlive the frame. They may be cells.
    #[inline(always)]
    pub fn new(caller: Cx, callee: Function, roots: *const [Value]) -> SliceFrame {
        Self::with(Some(caller), callee.code(), Some(callee), roots)
    }

    /// A frame that is no function call, and only keeps `roots` alive.
    #[inline(always)]
    pub fn roots(parent: Cx, roots: *const [Value]) -> SliceFrame {
        Self::with(Some(parent), &ROOTS_ONLY, None, roots)
    }

    /// The bottom of a stack.
    #[inline(always)]
    pub fn base() -> SliceFrame {
        Self::with(None, &ROOTS_ONLY, None, &[])
    }

    #[inline(always)]
    fn with(
        parent: Option<Cx>,
        code: &'static Code,
        callee: Option<Function>,
        roots: *const [Value],
    ) -> Self {
        SliceFrame {
            header: Header { parent, code, site: Cell::new(MaybeUninit::new(0)) },
            callee,
            roots,
        }
    }

    #[inline(always)]
    pub fn cx(&self) -> Cx {
        Cx(NonNull::from_ref(self).cast())
    }
}

impl Cx {
    #[inline(always)]
    fn header(self) -> &'static Header {
        // SAFETY: a `Cx` is only used while its frame exists.
        unsafe { self.0.as_ref() }
    }

    /// Makes a compiled function's frame the innermost.
    #[inline(always)]
    pub fn link(self, caller: Cx, code: &'static Code) {
        let site = Cell::new(MaybeUninit::uninit());
        // SAFETY: the header of a `Frame` is a cell.
        unsafe { self.0.write(Header { parent: Some(caller), code, site }) }
    }

    /// Records the operation that is about to run.
    #[inline(always)]
    pub fn at(self, site: u32) -> Cx {
        self.header().site.set(MaybeUninit::new(site));
        self
    }

    /// Fills a root slot of a compiled function's frame.
    #[inline(always)]
    pub fn root(self, slot: usize, value: Value) {
        // SAFETY: generated code names only slots that its frame has, and they follow the header.
        unsafe { self.0.add(1).cast::<Value>().add(slot).write(value) }
    }

    /// The frame of this function's caller.
    #[inline(always)]
    pub fn caller(self) -> Cx {
        self.header().parent.unwrap_or(self)
    }

    /// Where the frame is on the machine stack, which grows down.
    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// Fails if the stack is nearly used up. Every cycle of calls must pass through this.
    #[inline(always)]
    pub fn check_stack(self) -> Result<(), Thrown> {
        if self.address() < state::strand().stack_limit.get() {
            Err(crate::stack_overflow(self))
        } else {
            Ok(())
        }
    }

    /// Runs `body` with `values` kept alive.
    #[inline(always)]
    pub fn rooting<R>(self, values: &[Value], body: impl FnOnce(Cx) -> R) -> R {
        body(SliceFrame::roots(self, values).cx())
    }

    /// Like [`Cx::rooting`], for values that change meanwhile.
    #[inline(always)]
    pub fn rooting_cells<R>(self, values: &[Cell<Value>], body: impl FnOnce(Cx) -> R) -> R {
        body(SliceFrame::roots(self, std::ptr::from_ref(values) as *const [Value]).cx())
    }

    pub fn frames(self) -> Frames {
        self.moved_frames(0..0, 0)
    }

    /// The frames of a suspended stack whose bytes in `range` are now at `copy`.
    pub fn moved_frames(self, range: Range<usize>, copy: usize) -> Frames {
        Frames { next: Some(self), range, copy }
    }

    /// The code of the innermost function that is not a native.
    #[inline]
    pub(crate) fn script_code(self) -> Option<&'static Code> {
        let mut headers =
            std::iter::successors(Some(self), |cx| cx.header().parent).map(Cx::header);
        let is_script = |kind| matches!(kind, CodeKind::Compiled | CodeKind::Interpreted);
        headers.find(|header| is_script(header.code.kind)).map(|header| header.code)
    }

    /// The running function is level 0, its caller level 1.
    pub fn level(self, level: usize) -> Option<Activation> {
        self.frames().calls().nth(level)
    }
}

/// Frames from the innermost out.
#[derive(Clone)]
pub struct Frames {
    next: Option<Cx>,
    range: Range<usize>,
    copy: usize,
}

/// One frame, as read from a stack.
#[derive(Clone, Copy)]
pub struct Activation {
    pub code: &'static Code,
    site: usize,
    callee: Option<Function>,
    roots: *const [Value],
}

impl Frames {
    /// Only those that are function calls. One that is at line 0 has called a part of itself.
    pub fn calls(self) -> impl Iterator<Item = Activation> + Clone {
        self.filter(|frame| match frame.code.kind {
            CodeKind::Roots => false,
            CodeKind::Compiled => frame.line() != Some(0),
            CodeKind::Interpreted | CodeKind::Native => true,
        })
    }

    /// Marks the roots of them all.
    pub fn trace(self, tracer: &mut Tracer) {
        for frame in self {
            tracer.count_work(4);
            tracer.mark(frame.callee.into());
            (0..frame.roots.len())
                .filter_map(|slot| frame.root(slot))
                .for_each(|root| tracer.mark(root));
        }
    }

    fn locate<T>(&self, pointer: *const T) -> *const T {
        let address = pointer as usize;
        if self.range.contains(&address) {
            (address - self.range.start + self.copy) as *const T
        } else {
            pointer
        }
    }
}

impl Iterator for Frames {
    type Item = Activation;

    fn next(&mut self) -> Option<Activation> {
        let address = self.locate(self.next?.0.as_ptr());
        // SAFETY: every frame in a chain is alive and stopped at a site, and its code tells which
        // of the two layouts it has.
        unsafe {
            let Header { parent, code, ref site } = *address;
            let (callee, first_root, roots) = if code.kind == CodeKind::Compiled {
                (None, address.add(1).cast(), code.roots as usize)
            } else {
                let frame = &*address.cast::<SliceFrame>();
                (frame.callee, self.locate(frame.roots.cast::<Value>()), frame.roots.len())
            };
            self.next = parent;
            let roots = std::ptr::slice_from_raw_parts(first_root, roots);
            Some(Activation { code, site: site.get().assume_init() as usize, callee, roots })
        }
    }
}

impl Activation {
    #[inline]
    fn root(&self, slot: usize) -> Option<Value> {
        let word = self.site * self.roots.len().div_ceil(64) + slot / 64;
        let is_live = self.code.live.is_empty() || self.code.live[word] >> (slot % 64) & 1 == 1;
        // SAFETY: the slot is in range, and a live slot has been written.
        is_live.then(|| unsafe { self.roots.cast::<Value>().add(slot).read() })
    }

    /// The closure that is running. A compiled function keeps it, in its first root slot, only if
    /// the program is reflective.
    pub fn function(&self) -> Option<Function> {
        let is_kept = self.code.kind == CodeKind::Compiled && self.code.capture_names.is_some();
        if is_kept && !self.roots.is_empty() { self.root(0)?.as_function() } else { self.callee }
    }

    /// The same place in the same code, valid after the frame is gone. Its function must be kept
    /// alive, as that may own the code.
    pub(crate) fn detached(self) -> Activation {
        Activation { roots: &[], ..self }
    }

    /// A native has none.
    pub fn line(&self) -> Option<u32> {
        self.code.lines.get(self.site).copied()
    }

    /// The kind and name of an operand of the current operation. A call's callee is operand 0.
    pub fn operand_name(&self, position: usize) -> Option<(&'static str, &'static str)> {
        let names = self.code.operand_names.split('\n').nth(self.site)?;
        names.split('\t').find_map(|entry| {
            let (place, rest) = entry.split_once(':')?;
            rest.split_once(':').filter(|_| place.parse() == Ok(position))
        })
    }

    /// Whether it is neither a native nor part of a dialect's linked library.
    pub fn is_in_script(&self) -> bool {
        self.line().is_some() && !self.is_in_library()
    }

    pub fn is_in_library(&self) -> bool {
        self.code.source.is_library()
    }

    /// `file:line: `, or nothing for a native.
    pub fn position(&self) -> String {
        self.line().map(|line| format!("{}:{line}: ", self.code.source.name)).unwrap_or_default()
    }
}
