//! A program written against each release. It names each public item with its type, so it stops
//! compiling if one changes. Add a file at a release, and change nothing in the others.
#![allow(
    dead_code,
    irrefutable_let_patterns,
    clippy::type_complexity,
    reason = "it is there to compile"
)]

macro_rules! implements {
    ($type:ty: $($trait:path),*) => {{
        fn implements<T: $($trait +)*>() {}
        implements::<$type>();
    }};
}

macro_rules! has {
    ($($name:ident)::+ { $($field:ident: $type:ty),* }) => {
        let _ = |value| {
            if let $($name)::+ { $($field,)* .. } = value {
                let _: ($($type,)*) = ($($field,)*);
            }
        };
    };
}

mod first;
mod second;
mod third;
