//! Sets `cfg(native)` where searches can run generated code: with the `jit` feature, on a target that has Cranelift.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native)");
    let is = |key: &str, value: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|found| found == value);
    let target = is("POINTER_WIDTH", "64") && (is("ARCH", "x86_64") || is("ARCH", "aarch64") && is("ENDIAN", "little"));
    if target && env::var_os("CARGO_FEATURE_JIT").is_some() {
        println!("cargo::rustc-cfg=native");
    }
}
