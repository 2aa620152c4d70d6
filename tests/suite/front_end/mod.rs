//! The views of the front end, and the lecture's compiler.

mod graphs;
mod views;
