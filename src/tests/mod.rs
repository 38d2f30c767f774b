//! The tests of private code that share helpers. Smaller ones stand beside their code.

#[path = "../../tests/support/depth.rs"]
pub mod depth;
#[path = "../../tests/support/tree.rs"]
mod tree;

mod arithmetic;
mod checker;
mod precise;
mod proofs;
mod random;
mod theorems;
