//! Recursion that cannot overflow, so that every pass may follow the shape of its input.

/// Room for the deepest run of frames between two calls of [`grow`].
const RED_ZONE: usize = 128 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

/// Runs `body`, on a new stack segment if the current one is nearly full.
#[inline(always)]
pub fn grow<T>(body: impl FnOnce() -> T) -> T {
    match stacker::remaining_stack() {
        Some(room) if room >= RED_ZONE => body(),
        _ => on_new_segment(body),
    }
}

/// Out of line, to keep the frames of recursive callers small.
#[cold]
#[inline(never)]
fn on_new_segment<T>(body: impl FnOnce() -> T) -> T {
    stacker::grow(SEGMENT, body)
}
