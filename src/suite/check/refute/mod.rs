//! What a refutation rests on.

pub(super) mod attack;
pub(super) mod attacks;
pub(super) mod closed_form;
pub(super) mod code;
pub(super) mod confirm;
pub(super) mod evidence;
pub(super) mod noise;
pub(super) mod parameter;
pub(super) mod scene;
pub(super) mod setting;
pub(super) mod shift;
pub(super) mod target;
