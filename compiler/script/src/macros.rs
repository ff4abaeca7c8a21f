//! The surface of `script!`. What needs the compiler is left to `koinec-macros`.

/// Compiles a script with the crate, and evaluates it. The expression is a [`Result<T>`](crate::Result)
/// for any `T` that can be deserialized.
///
/// The dialect is `lua`, `rhai`, `aardio`, `mond` or `nlang`. The source is a string, tokens in
/// braces, or a `file` whose path is relative to the crate's root.
///
/// ```
/// # use koinec_script::script;
/// let names = vec!["Ann", "Bo"];
/// let joined: String = script!(<lua> r#"return table.concat(names, ", ")"#, names)?;
/// let half: f64 = script!(<lua> { return #names / divisor }, names, divisor = 4)?;
/// assert_eq!((&*joined, half), ("Ann, Bo", 0.5));
/// # Ok::<(), koinec_script::Error>(())
/// ```
///
/// Arguments are named as in [`format!`], and become variables of the script.
///
/// | argument | the script gets |
/// | --- | --- |
/// | anything that can be serialized | a copy. The argument is only borrowed |
/// | a handle or an [`Object`](crate::Object) | the same value |
/// | a function, or a closure that is `Fn + 'static` | a function that it may keep |
/// | `&mut` any closure | a function that works until the evaluation ends |
///
/// ```
/// # use koinec_script::script;
/// let mut seen = Vec::new();
/// let () = script!(
///     <lua> "for i = 1, 3 do note(square(i)) end",
///     square = |n: i64| n * n,
///     note = &mut |n: i64| seen.push(n),
/// )?;
/// assert_eq!(seen, [1, 4, 9]);
/// # Ok::<(), koinec_script::Error>(())
/// ```
///
/// Each use of the macro has its own globals, which last from one evaluation to the next on the
/// same thread.
#[macro_export]
macro_rules! script {
    (<$dialect:ident> file $path:tt $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::__evaluate!([$dialect file $path] $($name $(= $value)?),*)
    };
    (<$dialect:ident> $source:tt $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::__evaluate!([$dialect inline $source] $($name $(= $value)?),*)
    };
    ($($other:tt)*) => {
        ::core::compile_error!(
            "expected script!(<dialect> SOURCE, name, name = value, ...), \
             where SOURCE is r#\"text\"#, { tokens } or file \"path\""
        )
    };
}

/// Only the module sees the hidden interface: the arguments are evaluated outside it.
#[doc(hidden)]
#[macro_export]
macro_rules! __evaluate {
    ([$($script:tt)*] $($name:ident $(= $value:expr)?),*) => {{
        use $crate::__private::{KeepClosure as _, LendClosure as _, LendHost as _, PassData as _};
        mod koinec_compiled_script {
            use $crate::__private::*;
            $crate::__private::compile! { $($script)* $($name)* }
        }
        koinec_compiled_script::PROGRAM.evaluate([$((
            ::core::stringify!($name),
            &mut $crate::__argument!($name $(= $value)?).script_argument(),
        )),*])
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __argument {
    ($name:ident) => {
        $name
    };
    ($name:ident = $value:expr) => {
        $value
    };
}
