//! Files: stored results, and the arrays and curves that users bring.
