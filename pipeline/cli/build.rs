//! Rebuilds the command when a bundled experiment is added, changed or removed.

fn main() {
    println!("cargo::rerun-if-changed=experiments");
}
