//! Values, heap, tables, calls and coroutines for programs built by koinec.
