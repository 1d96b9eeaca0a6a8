//! Sets `cfg(native)` if the `jit` feature is on and the target is one for which `kleene-jit` is not empty.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native)");
    // `cfg!` would describe the machine that runs this script, not the target.
    let is = |key: &str, value: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|actual| actual == value);
    let supported =
        is("POINTER_WIDTH", "64") && (is("ARCH", "x86_64") || is("ARCH", "aarch64") && is("ENDIAN", "little"));
    if supported && env::var_os("CARGO_FEATURE_JIT").is_some() {
        println!("cargo::rustc-cfg=native");
    }
}
