//! Type inference and optimisation passes over koinec's IR.
