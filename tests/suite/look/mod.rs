//! A tree in the course's own look.
