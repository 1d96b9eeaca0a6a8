//! What a program that uses `kleene` has to build, on each kind of target.
//!
//! `cargo tree` needs no standard library for a target, but it does need the sources of the packages that it lists. These
//! targets have none that a build of the workspace lacks. Those of macOS and Windows do, and would need the network.

use std::process::Command;

#[test]
fn cranelift_is_a_dependency_only_where_it_can_generate_code() {
    for (target, expected) in [
        ("x86_64-unknown-linux-gnu", true),
        ("aarch64-unknown-linux-gnu", true),
        ("wasm32-unknown-unknown", false),
        ("i686-unknown-linux-gnu", false),
        ("riscv64gc-unknown-linux-gnu", false),
        ("s390x-unknown-linux-gnu", false),
        // The right architectures, with the wrong size of pointer or order of bytes.
        ("x86_64-unknown-linux-gnux32", false),
        ("aarch64-unknown-linux-gnu_ilp32", false),
        ("aarch64_be-unknown-linux-gnu", false),
    ] {
        let packages = packages(target);
        assert_eq!(packages.lines().any(|line| line.starts_with("cranelift")), expected, "{target}:\n{packages}");
    }
}

/// Any Cranelift crate that asked for its default features would turn `timing` on for all.
#[test]
fn cranelift_keeps_no_timings_in_thread_locals() {
    let packages = packages("x86_64-unknown-linux-gnu");
    let codegen = packages.lines().find(|line| line.starts_with("cranelift-codegen ")).unwrap();
    assert!(codegen.contains("host-arch") && !codegen.contains("timing"), "{codegen}");
}

/// A line for each package that `kleene` builds for `target`, with its name, version and features.
fn packages(target: &str) -> String {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--frozen", "--package", "kleene", "--edges", "no-dev", "--target", target])
        .args(["--prefix", "none", "--format", "{p} {f}"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{target}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
