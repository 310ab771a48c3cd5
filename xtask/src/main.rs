//! Development tasks for padlab.

fn main() {}
