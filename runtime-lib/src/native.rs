//! Functions written in Rust.

use crate::{Cx, Function, Outcome, SliceFrame, Value, heap};

/// A call to a native. The callee and the arguments stay alive until it returns.
pub struct Call<'a> {
    pub cx: Cx,
    pub callee: Function,
    pub args: &'a [Value],
}

impl Call<'_> {
    /// The argument at `index`, from 0, or nil.
    #[inline(always)]
    pub fn arg(&self, index: usize) -> Value {
        self.args.get(index).copied().unwrap_or(Value::NIL)
    }
}

/// Gives a native its frame, and the collector a chance to run.
#[inline(always)]
pub fn run_native(
    caller: Cx,
    callee: Function,
    args: &[Value],
    body: impl FnOnce(&Call) -> Outcome,
) -> Outcome {
    let frame = SliceFrame::new(caller, callee, args);
    let cx = frame.cx();
    cx.check_stack()?;
    heap::poll(cx);
    body(&Call { cx, callee, args })
}

/// Makes a [`Function`] of a `fn(&Call) -> Outcome`. Each use of the macro is one identity.
///
/// - `native!("floor", floor)`, or with an [`Intrinsic`](crate::Intrinsic), `native!("floor", floor, Floor)`.
/// - `native!("step", step, captures [a, b])` makes a new closure, which reads `call.callee.capture(0)`.
#[macro_export]
macro_rules! native {
    (@code $name:expr, $body:expr, $intrinsic:ident, $captures:expr) => {
        $crate::Code::native(
            $name,
            |caller, callee, args| $crate::run_native(caller, callee, args, $body),
            $crate::Intrinsic::$intrinsic,
            $captures,
        )
    };
    ($name:expr, $body:expr) => {
        $crate::native!($name, $body, None)
    };
    ($name:expr, $body:expr, captures [$($capture:expr),+]) => {{
        static CODE: $crate::Code =
            $crate::native!(@code $name, $body, None, [$(stringify!($capture)),+].len() as u32);
        $crate::Function::new(&CODE, &[$($capture),+])
    }};
    ($name:expr, $body:expr, $intrinsic:ident) => {{
        static CODE: $crate::Code = $crate::native!(@code $name, $body, $intrinsic, 0);
        static HEAD: $crate::FunctionHead = $crate::FunctionHead::new(&CODE);
        HEAD.function()
    }};
}
