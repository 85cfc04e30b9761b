//! The RTL is in `rtl/`, and its tests are in `tests/`.
